// A log file as batches of events: whole, a range of it, from a checkpoint, or as it grows.
import { type Core, type Emit, endingIn } from '../../streams/core/core.js';
import { RevstreamError, withPath } from '../../streams/core/error.js';
import type { Origin } from '../../streams/core/input/line-reader.js';
import { runBatches } from '../../streams/core/run.js';
import { openLogParser, rangeOf } from '../../streams/log/any-log.js';
import type { Checkpoint, CheckpointEvent } from '../../streams/log/checkpoint.js';
import type { LogEvent } from '../../streams/log/events.js';
import { fileError } from '../system/files.js';
import { checkCheckpoint } from './checkpoint.js';
import { markingCombined } from './combined-merges.js';
import { type FollowOptions, readGrowing, waitForGrowth } from './follow.js';
import { LogFile } from './log-file.js';
import { resumeOffset, seek } from './seek.js';

export interface SavedLogOptions extends FollowOptions {
  /** Gives a `checkpoint` event now and then, and one at the end. */
  checkpoints?: boolean | undefined;
  /** Goes on from this checkpoint. */
  resume?: Checkpoint | undefined;
}

/** The start of a record, among a pass's events. */
interface Boundary {
  type: 'boundary';
  offset: number;
}

export function savedLogBatches(
  path: string,
  options: SavedLogOptions,
): AsyncGenerator<(LogEvent | CheckpointEvent)[]> {
  const { encoding, timezone, pretty, oneline, maxLineLength, maxRecordLength, signal } = options;
  const reading = { encoding, timezone, pretty, oneline, maxLineLength, maxRecordLength, signal };
  return markingCombined(readFile(path, options), () =>
    readFile(path, { ...reading, diffs: false, onError: 'emit' }),
  );
}

async function* readFile(
  path: string,
  options: SavedLogOptions,
): AsyncGenerator<(LogEvent | CheckpointEvent)[]> {
  const range = rangeOf(options);
  let checkpoint = options.resume && checkCheckpoint(options.resume);
  if (checkpoint?.history) {
    const reason = `the checkpoint is of ${checkpoint.history.source}, not of a saved log`;
    throw new RevstreamError('BAD_CHECKPOINT', reason, { path });
  }
  let file: LogFile | undefined;
  try {
    file = await LogFile.open(path);
    if (checkpoint) file.checkContinues(checkpoint.input);
    do {
      const start = checkpoint ? await resumeOffset(file, checkpoint, options) : range.start;
      if (start === undefined) continue;
      if (start >= range.end) return;
      const reached = yield* readPass(file, { ...options, start: Math.max(start, range.start) });
      if (reached.offset >= range.end) return;
      if (options.follow) checkpoint = checkpointAt(file, reached);
    } while (options.follow && (await waitForGrowth(file, options.signal)));
    if (file.rotation) throw file.rotation;
  } catch (error) {
    throw withPath(fileError(error, path), path);
  } finally {
    await file?.close();
  }
}

type Reached = Pick<Checkpoint, 'offset' | 'lastRecord'>;

function checkpointAt(file: LogFile, reached: Reached): Checkpoint {
  return { format: 'revstream-checkpoint', version: 1, input: file.fingerprint, ...reached };
}

/** Reads from `start` to the end of the range or of the file. */
async function* readPass(
  file: LogFile,
  options: SavedLogOptions,
): AsyncGenerator<(LogEvent | CheckpointEvent)[], Reached> {
  const { start, end } = rangeOf(options);
  const within = await seek(file, start, options);
  const lines = new LineNumbers(file, within?.origin);
  const mark = (reached: Reached): CheckpointEvent[] =>
    options.checkpoints ? [{ type: 'checkpoint', checkpoint: checkpointAt(file, reached) }] : [];
  let position = within?.origin.offset ?? 0;
  let lastRecord = start;

  async function* chunks(): AsyncGenerator<Buffer[]> {
    const source = options.follow ? readGrowing(file, within, options) : file.read(position);
    for await (const chunk of source) {
      position += chunk.length;
      yield [chunk];
      if (lastRecord >= end) return;
    }
  }

  function open(emit: Emit<LogEvent | Boundary>): Core<Buffer, LogEvent | Boundary> {
    const onRecord = (offset: number): void => {
      if (offset < start || lastRecord >= end) return;
      lastRecord = offset;
      if (options.checkpoints) emit({ type: 'boundary', offset });
    };
    return endingIn(openLogParser(emit, options, { within, onRecord }), () => file.fault);
  }

  yield mark({ offset: start });
  try {
    for await (const batch of runBatches(open, chunks())) {
      // One checkpoint a batch is plenty.
      const newest = batch.findLast(({ type }) => type === 'boundary');
      const events: (LogEvent | CheckpointEvent)[] = [];
      for (const event of batch) {
        if (event.type === 'problem') event.line += await lines.before();
        if (event.type !== 'boundary') events.push(event);
        else if (event === newest) events.push(...mark({ offset: event.offset }));
      }
      yield events;
    }
  } catch (error) {
    // A record that rotation has cut in two is no damage of the log's.
    throw file.rotation ?? (await lines.correct(error));
  }
  if (lastRecord >= end) return { offset: lastRecord };
  const reached = { offset: Math.max(position, lastRecord), lastRecord };
  yield mark(reached);
  return reached;
}

/** A parser that starts midway counts lines from there. The rest are counted only for a fault. */
class LineNumbers {
  readonly #file: LogFile;
  readonly #origin: Origin | undefined;
  #before: number | undefined;

  constructor(file: LogFile, origin: Origin | undefined) {
    this.#file = file;
    this.#origin = origin;
  }

  async before(): Promise<number> {
    if (this.#before !== undefined || !this.#origin) return this.#before ?? 0;
    let count = 0;
    const { offset, layout } = this.#origin;
    for await (const ends of this.#file.lineEnds(0, offset, layout)) count += ends.length;
    return (this.#before = count);
  }

  async correct(error: unknown): Promise<unknown> {
    if (!(error instanceof RevstreamError) || error.line === undefined) return error;
    const { code, reason, line, offset } = error;
    return new RevstreamError(code, reason, { line: line + (await this.before()), offset });
  }
}
