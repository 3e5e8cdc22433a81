import type { NoticeEvent } from '../core/notice.js';
import type { LogEvent } from './events.js';

/** Identifies the first `size` bytes of a file, however much is appended later. */
export interface Fingerprint {
  size: number;
  /** Of all those bytes up to 1 MiB; beyond that, of 16 evenly spread samples of 64 KiB. */
  sha256: string;
}

/** Where a reader of a log has got to. It is plain JSON: store it anywhere, and hand it back. */
export interface Checkpoint {
  format: 'revstream-checkpoint';
  version: 1;
  /** The log as it was, or the ids that `history.tips` reach, by which a change is noticed. */
  input: Fingerprint;
  /** Every record that starts before this byte has been given. */
  offset: number;
  /** Set at the end of the log: the start of its last record, which may yet prove unfinished. */
  lastRecord?: number;
  /** Set for a repository, a tree or an archive. */
  history?: HistoryState;
  /** Set by `exportLog` and `revstream log`. */
  job?: JobState;
}

export interface HistoryState {
  /** `git`, or which Arch archive. */
  source: string;
  /** All that these reach has been given, and whatever else was given has been dropped. */
  tips: string[];
  /** The ends of a shallow clone among them. Version 1.1 wrote none, not even an empty list. */
  cut?: string[];
  /** A run that is under way, from `tips` to newer ones. */
  run?: {
    tips: string[];
    cut?: string[];
    /** The ids that it drops and then those that it gives. */
    steps: Fingerprint;
    /** How many of them are behind it. */
    done: number;
  };
}

/** What a table asks of a system, beside the options of a log. */
export interface TableOptions {
  /** Gives each of a revision's `paths` its counts of lines. Of the rest, just its author is sure. */
  counts?: boolean | undefined;
  /** With `counts`, gives the whole revision even so. */
  messages?: boolean | undefined;
  /** `all` means branches, tags and remotes, and no notes or stashes. */
  publicRefs?: boolean | undefined;
  /** What `maxRecordLength` is to a saved log. By default a commit may have any size. */
  maxCommitLength?: number | undefined;
}

/** Where a shallow clone ends. */
export interface Cut {
  /** The revisions whose parents are missing, each with those parents. */
  ends: Map<string, string[]>;
  /** If there are any: every revision up to them, whether it is picked or not. */
  reached: string[];
}

/** What a system answers, so that a table of its history can be kept up to date. */
export interface RevisionLists {
  source: string;
  /** It has no counts of lines to give, whatever is asked. */
  lacksCounts?: boolean;
  /** A few lines that stand for the revisions picked now. */
  findTips(): Promise<string[]>;
  findCut?(tips: readonly string[]): Promise<Cut>;
  /** Texts that change whenever the same revisions would be read differently. */
  findBasis?(): Promise<string[]>;
  notices(): Promise<NoticeEvent[]>;
  /** The ids that such lines stand for, in the log's order, however the history has moved on. */
  list(tips: readonly string[]): Promise<string[]>;
  /** The same by the rules of version 1.1, where those differ. */
  listAsBefore?(tips: readonly string[]): Promise<string[]>;
  /** The events of these revisions, the first of which has this `offset`. */
  read(ids: readonly string[], offset: number): AsyncIterable<(LogEvent | NoticeEvent)[]>;
}

export function cutNotice(id: string): NoticeEvent {
  const message = `what ${id} changed is unknown, because this shallow clone lacks its parents`;
  return { type: 'notice', code: 'HISTORY_CUT', message };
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

/** A revision that was given before the checkpoint, and that the log no longer reaches. */
export interface RevisionDroppedEvent {
  type: 'revision-dropped';
  id: string;
}
