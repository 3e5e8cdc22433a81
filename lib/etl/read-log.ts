import { createReadStream, type Stats, statSync } from 'node:fs';
import { RevstreamError, withPath } from '../../streams/core/error.js';
import { fileChoiceOf, sharingFileChoice } from '../../streams/core/file-choice.js';
import { countOption } from '../../streams/core/options.js';
import { parseBatches } from '../../streams/core/run.js';
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import { openLogParser } from '../../streams/log/any-log.js';
import type { TableOptions } from '../../streams/log/checkpoint.js';
import type { LogEvent } from '../../streams/log/events.js';
import { periodOf } from '../../streams/log/period.js';
import { checkPicking, GIT_ONLY, refuseOptions } from '../../streams/log/picking.js';
import { rowsOption } from '../../streams/render/data/csv-writer.js';
import { findRepository, type SystemOptions } from '../repository/find.js';
import type { Repository, RepositoryLogOptions } from '../repository/repository.js';
import { fileError } from '../system/files.js';
import { checkCheckpoint } from './checkpoint.js';
import { markingCombined } from './combined-merges.js';
import { ChosenFiles, hasPatterns } from './chosen-files.js';
import type { FormatOptions } from './formats.js';
import { pickSaved } from './pick-saved.js';
import { type Batches, hintingAtFlags, shape } from './rows.js';
import type { SavedLogOptions } from './saved-log.js';

export interface ReadLogOptions
  extends SavedLogOptions, RepositoryLogOptions, SystemOptions, FormatOptions {}

export interface LogRequest extends ReadLogOptions, TableOptions {
  /** Hears of what is allowed but likely a mistake, such as a pattern that matched no file. */
  onWarning?: ((message: string) => void) | undefined;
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
export async function* logBatches(path: string, options: LogRequest = {}): Batches {
  checkLogOptions(options);
  const stats = statOf(path);
  if (stats.isDirectory()) {
    yield* shape(folderBatches(path, options), options);
  } else if (stats.isFile()) {
    const { savedLogBatches } = await import('./saved-log.js');
    // A follower's rows wait for the end of their record, which a checkpoint tells.
    const checkpoints = options.follow ? true : options.checkpoints;
    yield* readSaved((lean) => savedLogBatches(path, { ...lean, checkpoints }), options);
  } else {
    yield* pipedLogBatches(path, createReadStream(path), options);
  }
}

/** The events of a log that can only be read straight through. */
export async function* pipedLogBatches(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  options: LogRequest = {},
): Batches {
  checkLogOptions(options);
  const { follow, checkpoints, resume } = options;
  if (follow || checkpoints || resume)
    throw needsFile(follow ? 'following' : 'a checkpoint', 'a pipe');
  const parse = (lean: ReadLogOptions): Batches =>
    markingCombined(parseBatches<LogEvent>((emit) => openLogParser(emit, lean), chunks));
  try {
    yield* readSaved(parse, options);
  } catch (error) {
    throw withPath(fileError(error, name), name);
  }
}

async function* readSaved(parse: (lean: ReadLogOptions) => Batches, options: LogRequest): Batches {
  refuseForSaved(options);
  const lean = sharingFileChoice(leanSaved(options));
  yield* shape(pickSaved(hintingAtFlags(parse(lean), options), options), options);
  if (!namesNoFiles(options)) warnOfUnmatched(fileChoiceOf(lean)?.warnings() ?? [], options);
  else if (fileChoiceOf(lean)) options.onWarning?.(NO_FILES_TO_CHOOSE);
}

function leanSaved(options: ReadLogOptions): ReadLogOptions {
  if (options.rows === 'files') return { ...options, hunks: false };
  return options.format === 'csv' ? { ...options, diffs: false } : options;
}

async function* folderBatches(path: string, options: LogRequest): Batches {
  const { checkpoints, resume, rows, format, paths } = options;
  // Git is spared whatever the table has no column for.
  const counts = rows === 'files';
  const changedPaths = counts || paths !== undefined;
  const lean = counts || format === 'csv' ? { diffs: false, changedPaths } : {};
  const { repository, request, files } = await openFolder(path, { ...options, ...lean, counts });
  if (!checkpoints && !resume) {
    yield* files.choose(repository.log(request));
  } else {
    const { historyBatches } = await import('./history-log.js');
    try {
      yield* files.choose(
        historyBatches(repository.lists(request), resume && checkCheckpoint(resume)),
      );
    } catch (error) {
      throw withPath(error, path);
    }
  }
  if (namesNoFiles(options) && hasPatterns(options)) options.onWarning?.(NO_FILES_TO_CHOOSE);
  else warnOfUnmatched(files.warnings(), options);
}

export interface OpenFolder {
  repository: Pick<Repository, 'log' | 'lists'>;
  /** What to ask of it. */
  request: LogRequest & { counts: boolean };
  /** What to pass its answer through. */
  files: ChosenFiles;
}

export async function openFolder(
  path: string,
  options: OpenFolder['request'],
): Promise<OpenFolder> {
  const { follow, start, end, paths, onWarning } = options;
  if (follow)
    throw needsFile('following', 'a folder; for the renames of a path, use followRenames');
  if ((start ?? end) !== undefined) throw needsFile('a byte range', 'a folder');
  refuseOptions(options, ['pretty'], 'a repository or an archive: it describes a saved log');
  const repository = await findRepository<'log' | 'lists'>(path, 'log', options);
  if (repository.scope !== '' && !paths) {
    onWarning?.(
      `${path} is only a part of the repository, all of which is read: choose with --path`,
    );
  }
  const request = { ...options, include: undefined, exclude: undefined };
  return { repository, request, files: new ChosenFiles(options, repository.scope) };
}

const NO_FILES_TO_CHOOSE = 'a table of revisions has no files to choose among: add --rows files';

const namesNoFiles = ({ format, rows }: FormatOptions): boolean =>
  format === 'csv' && rows !== 'files';

/** What matches nothing in a part of a log may well match in the rest. */
function warnOfUnmatched(warnings: string[], { resume, start, end, onWarning }: LogRequest): void {
  if ((resume ?? start ?? end) === undefined) for (const warning of warnings) onWarning?.(warning);
}

export function statOf(path: string): Stats {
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
