import { createReadStream, type Stats, statSync } from 'node:fs';
import { RevstreamError, withPath } from '../../streams/core/error.js';
import { countOption } from '../../streams/core/options.js';
import { parseBatches } from '../../streams/core/run.js';
import type { NoticeEvent } from '../../streams/history/events.js';
import { openLogParser } from '../../streams/log/any-log.js';
import type { CheckpointEvent } from '../../streams/log/checkpoint.js';
import type { LogEvent } from '../../streams/log/events.js';
import { findRepository, type SystemOptions } from '../repository/find.js';
import type { RepositoryLogOptions } from '../repository/repository.js';
import { fileError } from '../system/files.js';
import type { SavedLogOptions } from './saved-log.js';

export interface ReadLogOptions extends SavedLogOptions, RepositoryLogOptions, SystemOptions {}

export type ReadLogEvent = LogEvent | NoticeEvent | CheckpointEvent;

/** Refuses what is wrong whatever the path proves to be. A parser checks its options as it opens. */
export function checkLogOptions(options: ReadLogOptions): void {
  openLogParser(() => undefined, options);
  countOption('settleMs', options.settleMs, 0, 0);
}

/** The events of a saved log, an Arch tree or archive, or a git repository. */
export async function* logBatches(
  path: string,
  options: ReadLogOptions = {},
): AsyncGenerator<ReadLogEvent[]> {
  checkLogOptions(options);
  const stats = statOf(path);
  if (stats.isDirectory()) {
    refuseFileOptions(options, 'a folder; there, ask for what is new since a revision');
    if (options.start !== undefined || options.end !== undefined) {
      throw new RevstreamError('BAD_OPTION', 'a byte range needs a saved log, not a folder');
    }
    yield* (await findRepository(path, 'log', options)).log(options);
  } else if (stats.isFile()) {
    refuseSinceRevision(options);
    const { savedLogBatches } = await import('./saved-log.js');
    yield* savedLogBatches(path, options);
  } else {
    yield* pipedLogBatches(path, createReadStream(path), options);
  }
}

/** The events of a log that can only be read straight through. */
export async function* pipedLogBatches(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  options: ReadLogOptions = {},
): AsyncGenerator<LogEvent[]> {
  refuseFileOptions(options, 'a pipe');
  refuseSinceRevision(options);
  try {
    yield* parseBatches((emit) => openLogParser(emit, options), chunks);
  } catch (error) {
    throw withPath(fileError(error, name), name);
  }
}

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw fileError(error, path);
  }
}

function refuseFileOptions({ follow, checkpoints, resume }: ReadLogOptions, what: string): void {
  if (!follow && !checkpoints && !resume) return;
  const feature = follow ? 'following' : 'a checkpoint';
  throw new RevstreamError('BAD_OPTION', `${feature} needs a log saved in a file, not ${what}`);
}

function refuseSinceRevision({ sinceRevision }: ReadLogOptions): void {
  if (sinceRevision === undefined) return;
  const reason =
    'a saved log cannot be read since a revision: use a checkpoint, or read the repository';
  throw new RevstreamError('BAD_OPTION', reason);
}
