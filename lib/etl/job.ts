// Writes a log's events out, so that a job that is killed and run again writes the same bytes.
import { fstatSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import type { Checkpoint, JobState } from '../../streams/log/checkpoint.js';
import { draftOf, loadCheckpoint, saveCheckpoint } from './checkpoint.js';
import { OutputFile } from './output-file.js';
import type { ReadLogEvent, ReadLogOptions } from './read-log.js';

export interface JobOptions extends Omit<ReadLogOptions, 'checkpoints' | 'resume'> {
  output?: string | undefined;
  /** The file that keeps the job's place. It is made on the first run. */
  checkpoint?: string | undefined;
}

export interface JobResult {
  /** Written by this run. */
  revisions: number;
  /** Written since the last run that finished. */
  problems: number;
}

export type JobEvent = Exclude<ReadLogEvent, { type: 'checkpoint' }>;

export interface Job {
  /** The log's path or descriptor. */
  input: string | number;
  read(options: ReadLogOptions): AsyncIterable<ReadLogEvent[]>;
  /** Names the output's format in the checkpoint. */
  format: string;
  /** The bytes for these events, valid until the next call. They depend on no earlier record. */
  encode(events: JobEvent[]): Uint8Array;
  /** Takes the bytes when there is no output file. */
  print?(bytes: Uint8Array): Promise<void>;
}

const SAVE_INTERVAL_MS = 200;
const NEAR_THE_END = 1024 * 1024;

export async function runJob(job: Job, options: JobOptions): Promise<JobResult> {
  refuseSharedFiles(job.input, options);
  const settings = settingsOf(job.format, options);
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
    run.finish();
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
  #nextSave = 0;

  constructor(job: Job, options: JobOptions, settings: string, resume: Checkpoint | undefined) {
    this.#job = job;
    this.#options = options;
    this.#settings = settings;
    this.#resumed = resume?.job;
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
    let events: JobEvent[] = [];
    for (const event of batch) {
      if (event.type === 'checkpoint') {
        await this.#writeEvents(events);
        events = [];
        this.#reach(event.checkpoint);
        continue;
      }
      if (event.type === 'revision') this.result.revisions++;
      else if (event.type === 'problem') this.result.problems++;
      events.push(event);
    }
    await this.#writeEvents(events);
  }

  finish(): void {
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

  async #writeEvents(events: JobEvent[]): Promise<void> {
    if (events.length === 0) return;
    const bytes = this.#job.encode(events);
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

/** Limits and `onError` are left out, so that a job that stopped at a fault can be helped past it. */
function settingsOf(format: string, options: JobOptions): string {
  const { start, end, encoding, timezone, paths } = options;
  const omitted = (['diffs', 'hunks', 'lines'] as const).filter((part) => options[part] === false);
  const target = options.output === undefined ? 'stdout' : 'file';
  return JSON.stringify({ format, target, start, end, encoding, timezone, paths, omitted });
}

function refuseSharedFiles(input: Job['input'], { output, checkpoint }: JobOptions): void {
  const draft = checkpoint && draftOf(checkpoint);
  const identities = [input, output, checkpoint, draft].flatMap((path) =>
    path === undefined ? [] : [identify(path)],
  );
  if (new Set(identities).size === identities.length) return;
  throw new RevstreamError(
    'BAD_OPTION',
    'the log, the output, the checkpoint and its .new draft must be different files',
  );
}

function identify(file: string | number): string {
  const isPath = typeof file === 'string';
  try {
    const stats = isPath ? statSync(file, { bigint: true }) : fstatSync(file, { bigint: true });
    if (stats.isFile()) return `${String(stats.dev)}:${String(stats.ino)}`;
  } catch {
    // Opening the file will tell what is wrong with it, if anything.
  }
  return isPath ? resolve(file) : String(file);
}
