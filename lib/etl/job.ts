// Writes a log's events out, so that a job that is killed and run again writes the same bytes.
import { RevstreamError } from '../../streams/core/error.js';
import type { Checkpoint, JobState } from '../../streams/log/checkpoint.js';
import { loadCheckpoint, saveCheckpoint } from './checkpoint.js';
import type { Encoder } from './formats.js';
import { type JobInput, type JobOptions, refuseSharedFiles, settingsOf } from './job-settings.js';
import { OutputFile } from './output-file.js';
import type { ReadLogEvent, ReadLogOptions } from './read-log.js';

export interface JobResult {
  /** Written by this run; with `rows: 'files'`, those that had a row. */
  revisions: number;
  /** Written since the last run that finished. */
  problems: number;
}

export interface Job extends Encoder {
  input: JobInput;
  read(options: ReadLogOptions): AsyncIterable<ReadLogEvent[]>;
  /** Takes the bytes when there is no output file. */
  print?(bytes: Buffer): Promise<void>;
}

const SAVE_INTERVAL_MS = 200;
const NEAR_THE_END = 1024 * 1024;

export async function runJob(job: Job, options: JobOptions): Promise<JobResult> {
  refuseSharedFiles(job.input, options);
  const { checkpoint, output } = options;
  if (checkpoint === undefined) return runAlone(job, options);
  const { whileLocked } = await import('./lock.js');
  const files = output === undefined ? [checkpoint] : [checkpoint, output];
  return whileLocked(files, () => runAlone(job, options));
}

async function runAlone(job: Job, options: JobOptions): Promise<JobResult> {
  const settings = settingsOf(job.input, job.format, options);
  const resume = options.checkpoint === undefined ? undefined : loadCheckpoint(options.checkpoint);
  if (resume && resume.job?.settings !== settings) {
    const reason = `the checkpoint is of a job with other options (${resume.job?.settings ?? 'none'}): use those, or remove it`;
    throw new RevstreamError('BAD_CHECKPOINT', reason, { path: options.checkpoint });
  }
  const run = new JobRun(job, options, settings, resume);
  try {
    const checkpoints = options.checkpoint !== undefined;
    for await (const batch of job.read({ ...options, checkpoints, resume })) {
      options.signal?.throwIfAborted();
      await run.write(batch);
    }
    await run.finish();
  } catch (error) {
    run.keepProgress();
    throw error;
  } finally {
    run.close();
  }
  return run.result;
}

/** A checkpoint whose records are in the output, with the output's size at that point. */
interface Place {
  checkpoint: Checkpoint;
  outputSize: number;
  outputBeforeLastRecord: number | undefined;
  problems: number;
}

class JobRun {
  readonly result: JobResult;
  readonly #job: Job;
  readonly #options: JobOptions;
  readonly #settings: string;
  readonly #resumed: JobState | undefined;
  #output: OutputFile | undefined;
  #place: Place | undefined;
  #isSaved = true;
  #needsHeader: boolean;
  #latestId: string | undefined;
  #nextSave = 0;

  constructor(job: Job, options: JobOptions, settings: string, resume: Checkpoint | undefined) {
    this.#job = job;
    this.#options = options;
    this.#settings = settings;
    this.#resumed = resume?.job;
    this.#needsHeader = !resume && job.header.length > 0;
    const { problems = 0, output, outputBeforeLastRecord } = this.#resumed ?? {};
    this.result = { revisions: 0, problems };
    this.#place = resume && {
      checkpoint: resume,
      outputSize: output?.size ?? 0,
      outputBeforeLastRecord,
      problems,
    };
  }

  async write(batch: ReadLogEvent[]): Promise<void> {
    await this.#writeHeader();
    let events: ReadLogEvent[] = [];
    for (const event of batch) {
      if (event.type === 'checkpoint') {
        await this.#writeEvents(events);
        events = [];
        this.#reach(event.checkpoint);
        continue;
      }
      if (event.type === 'revision') this.result.revisions++;
      else if (event.type === 'problem') this.result.problems++;
      else if (event.type === 'file-change' && event.id !== this.#latestId) {
        this.#latestId = event.id;
        this.result.revisions++;
      }
      events.push(event);
    }
    await this.#writeEvents(events);
  }

  async finish(): Promise<void> {
    await this.#writeHeader();
    this.#openOutput();
    if (this.#place?.problems) this.#isSaved = false;
    if (this.#place) this.#place.problems = 0;
    this.#save();
  }

  /** After a failure. If the place cannot be saved either, the first error is the one to tell. */
  keepProgress(): void {
    try {
      this.#save();
    } catch {
      // The checkpoint before it still holds.
    }
  }

  close(): void {
    this.#output?.close();
  }

  /** The output is opened late, so that a job that cannot start leaves it as it was. */
  #openOutput(): OutputFile | undefined {
    const { output } = this.#options;
    if (output !== undefined) this.#output ??= new OutputFile(output, this.#resumed?.output);
    return this.#output;
  }

  async #writeEvents(events: ReadLogEvent[]): Promise<void> {
    if (events.length > 0) await this.#writeBytes(this.#job.encode(events));
  }

  async #writeHeader(): Promise<void> {
    if (this.#needsHeader) await this.#writeBytes(this.#job.header);
    this.#needsHeader = false;
  }

  async #writeBytes(bytes: Buffer): Promise<void> {
    const output = this.#openOutput();
    if (output) output.write(bytes);
    else await this.#job.print?.(bytes);
  }

  #reach(checkpoint: Checkpoint): void {
    const output = this.#openOutput();
    const previous = this.#place;
    const goesBack =
      previous?.checkpoint.lastRecord !== undefined &&
      checkpoint.offset <= previous.checkpoint.lastRecord;
    const outputSize = (goesBack ? previous.outputBeforeLastRecord : output?.size) ?? 0;
    const outputBeforeLastRecord =
      checkpoint.lastRecord === undefined ? undefined : previous?.outputSize;
    this.#place = {
      checkpoint,
      outputSize,
      outputBeforeLastRecord,
      problems: this.result.problems,
    };
    this.#isSaved = false;
    // A follower that has caught up may wait a long time for its next checkpoint.
    const mayWait =
      this.#options.follow && checkpoint.input.size - checkpoint.offset < NEAR_THE_END;
    if (goesBack || mayWait || performance.now() >= this.#nextSave) this.#save();
    // Only now: a kill before the save would leave a checkpoint that vouches for what is cut here.
    if (goesBack) output?.cutTo(outputSize);
  }

  #save(): void {
    const path = this.#options.checkpoint;
    if (path === undefined || !this.#place || this.#isSaved) return;
    const { checkpoint, outputSize, outputBeforeLastRecord, problems } = this.#place;
    const job: JobState = { settings: this.#settings, problems };
    if (this.#output) {
      job.output = this.#output.commit(outputSize);
      if (outputBeforeLastRecord !== undefined) job.outputBeforeLastRecord = outputBeforeLastRecord;
    }
    saveCheckpoint(path, { ...checkpoint, job });
    this.#isSaved = true;
    this.#nextSave = performance.now() + SAVE_INTERVAL_MS;
  }
}
