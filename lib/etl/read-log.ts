import { createReadStream, type Stats, statSync } from 'node:fs';
import { RevstreamError, withPath } from '../../streams/core/error.js';
import { countOption } from '../../streams/core/options.js';
import { parseBatches } from '../../streams/core/run.js';
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import { openLogParser } from '../../streams/log/any-log.js';
import type { LogEvent } from '../../streams/log/events.js';
import { periodOf } from '../../streams/log/period.js';
import { checkPicking, GIT_ONLY, refuseOptions } from '../../streams/log/picking.js';
import { type Rows, rowsOption } from '../../streams/render/data/csv-writer.js';
import { findRepository, type SystemOptions } from '../repository/find.js';
import type { RepositoryLogOptions } from '../repository/repository.js';
import { fileError } from '../system/files.js';
import { checkCheckpoint } from './checkpoint.js';
import type { LogFormat } from './formats.js';
import { pickSaved } from './pick-saved.js';
import { type Batches, hintingAtFlags, shape } from './rows.js';
import type { SavedLogOptions } from './saved-log.js';

export interface ReadLogOptions extends SavedLogOptions, RepositoryLogOptions, SystemOptions {
  /** `files` gives a `file-change` for each file of each revision, in place of the log's events. */
  rows?: Rows | undefined;
  /** Gives text in this format. `exportLog` writes `ndjson` by default. */
  format?: LogFormat | undefined;
  pretty?: string | undefined;
}

export type ReadLogEvent = FileChangesInput;

/** Refuses what is wrong whatever the path proves to be. A parser checks its options as it opens. */
export function checkLogOptions(options: ReadLogOptions): void {
  openLogParser(() => undefined, options);
  countOption('settleMs', options.settleMs, 0, 0);
  checkPicking(options);
  rowsOption(options.rows);
  if (!options.checkpoints && !options.resume) return;
  // What these pick shifts from run to run.
  refuseOptions(options, ['maxCount', 'followRenames'], 'a checkpoint');
  if (periodOf(options)?.isMoving) {
    const reason = 'with a checkpoint, --since and --until must be fixed dates';
    throw new RevstreamError('BAD_OPTION', reason);
  }
}

/** The events of a saved log, an Arch tree or archive, or a git repository. */
export async function* logBatches(path: string, options: ReadLogOptions = {}): Batches {
  checkLogOptions(options);
  const stats = statOf(path);
  if (stats.isDirectory()) {
    yield* shape(folderBatches(path, options), options);
  } else if (stats.isFile()) {
    refuseForSaved(options);
    const { savedLogBatches } = await import('./saved-log.js');
    // A follower's rows wait for the end of their record, which a checkpoint tells.
    const checkpoints = options.follow ? true : options.checkpoints;
    const batches = savedLogBatches(path, { ...leanSaved(options), checkpoints });
    yield* shape(pickSaved(hintingAtFlags(batches, options), options), options);
  } else {
    yield* pipedLogBatches(path, createReadStream(path), options);
  }
}

/** The events of a log that can only be read straight through. */
export async function* pipedLogBatches(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  options: ReadLogOptions = {},
): Batches {
  checkLogOptions(options);
  const { follow, checkpoints, resume } = options;
  if (follow || checkpoints || resume)
    throw needsFile(follow ? 'following' : 'a checkpoint', 'a pipe');
  refuseForSaved(options);
  try {
    const lean = leanSaved(options);
    const batches = parseBatches<LogEvent>((emit) => openLogParser(emit, lean), chunks);
    yield* shape(pickSaved(hintingAtFlags(batches, options), options), options);
  } catch (error) {
    throw withPath(fileError(error, name), name);
  }
}

async function* folderBatches(path: string, options: ReadLogOptions): Batches {
  const { follow, start, end, checkpoints, resume, rows, format } = options;
  if (follow)
    throw needsFile('following', 'a folder; for the renames of a path, use followRenames');
  if ((start ?? end) !== undefined) throw needsFile('a byte range', 'a folder');
  refuseOptions(options, ['pretty'], 'a folder: it describes a saved log');
  // Git is spared whatever the table has no column for.
  const counts = rows === 'files';
  const lean = counts || format === 'csv' ? { diffs: false, changedPaths: counts } : {};
  const request = { ...options, ...lean, counts };
  if (!checkpoints && !resume) {
    yield* (await findRepository(path, 'log', options)).log(request);
    return;
  }
  const repository = await findRepository(path, 'lists', options);
  const { historyBatches } = await import('./history-log.js');
  try {
    yield* historyBatches(repository.lists(request), resume && checkCheckpoint(resume));
  } catch (error) {
    throw withPath(error, path);
  }
}

function leanSaved(options: ReadLogOptions): ReadLogOptions {
  if (options.rows === 'files') return { ...options, hunks: false };
  return options.format === 'csv' ? { ...options, diffs: false } : options;
}

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw fileError(error, path);
  }
}

function needsFile(feature: string, source: string): RevstreamError {
  return new RevstreamError('BAD_OPTION', `${feature} needs a log saved in a file, not ${source}`);
}

function refuseForSaved(options: ReadLogOptions): void {
  const names = [...GIT_ONLY, 'revision', 'all', 'oldestFirst', 'context'];
  refuseOptions(options, names, 'a saved log');
  refuseOptions(
    options,
    ['sinceRevision'],
    'a saved log: use a checkpoint, or read the repository',
  );
}
