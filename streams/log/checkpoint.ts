/** Identifies the first `size` bytes of a file, however much is appended later. */
export interface Fingerprint {
  size: number;
  /** Of all those bytes up to 1 MiB; beyond that, of 16 evenly spread samples of 64 KiB. */
  sha256: string;
}

/** Where a reader of a saved log has got to. It is plain JSON: store it anywhere, and hand it back. */
export interface Checkpoint {
  format: 'revstream-checkpoint';
  version: 1;
  /** The log as it was, by which a replaced or truncated one is noticed. */
  input: Fingerprint;
  /** Every record that starts before this byte has been given. */
  offset: number;
  /** Set at the end of the log: the start of its last record, which may yet prove unfinished. */
  lastRecord?: number;
  /** Set by `exportLog` and `revstream log`. */
  job?: JobState;
}

export interface JobState {
  /** The options that shape the output. A job cannot go on under others. */
  settings: string;
  /** Problems that were written, but that no finished run has counted yet. */
  problems: number;
  /** The output file up to `offset`. */
  output?: Fingerprint;
  /** Its size up to `lastRecord`. */
  outputBeforeLastRecord?: number;
}

/** All events before this one are whole records. Once they are stored, so may the checkpoint be. */
export interface CheckpointEvent {
  type: 'checkpoint';
  checkpoint: Checkpoint;
}
