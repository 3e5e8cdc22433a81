import type { Core, Emit } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { countOption, type ParseOptions } from '../../streams/core/options.js';
import { parseBatches } from '../../streams/core/run.js';
import { eventSource, type Source } from '../../streams/core/source.js';
import type { GitLogEvent } from '../../streams/log/events.js';
import { type GitLogPart, openGitLogParser } from '../../streams/log/git-log.js';
import type { TreePath } from '../system/place.js';
import { applyGrafts } from './grafts.js';
import { DIFF_FLAGS, type GitOptions, streamGit } from './run.js';

export interface ReadGitLogOptions extends ParseOptions {
  /** A revision or a range, such as `v1.0..main`; `HEAD` by default. */
  revision?: string | undefined;
  /** Leaves out this revision and all its ancestors. */
  sinceRevision?: string | undefined;
  /** Parents come before their children. The default is newest first. */
  oldestFirst?: boolean | undefined;
  /** Follows only the first parent of a merge, and gives the merge's changes against it. */
  firstParent?: boolean | undefined;
  /** Only what touches these files or folders: literal names, relative to the given folder. */
  paths?: readonly string[] | undefined;
  /** Follows the one file in `paths` back through its renames. */
  follow?: boolean | undefined;
  /** Fills each revision's `paths`. */
  changedPaths?: boolean | undefined;
  /** Gives each revision's diff after it. */
  diffs?: boolean | undefined;
  /** False leaves out the diffs' `hunk` events. */
  hunks?: boolean | undefined;
  /** False leaves the hunks' `lines` empty. */
  lines?: boolean | undefined;
  /** Unchanged lines around each change; 3 by default. */
  context?: number | undefined;
}

/** The raw format has no date style, mailmap or abbreviation for a setting to change. */
const FORMAT_FLAGS = [
  '--format=raw',
  '--encoding=UTF-8',
  '--no-abbrev',
  '--no-abbrev-commit',
  '--no-color',
  // No ref passes this filter, which leaves only the `grafted` that marks a shallow clone's end.
  '--decorate=short',
  '--decorate-refs=refs/revstream/none',
  '--no-notes',
  '--no-show-signature',
  '--no-use-mailmap',
];

/** The revisions of the git repository that holds `folder`, each followed by its diff if asked. */
export function readGitLog(folder = '.', options: ReadGitLogOptions = {}): Source<GitLogEvent> {
  logArguments(options);
  return eventSource((signal) => gitLogBatches(folder, { ...options, signal }), options);
}

/** The log as `readLog` gives it, with each commit's paths unless they are declined. */
export function logWithPaths(
  { path }: TreePath,
  options: ReadGitLogOptions,
): AsyncGenerator<GitLogEvent[]> {
  return gitLogBatches(path, { ...options, changedPaths: options.changedPaths ?? true });
}

/**
 * The same in batches. `flags` go to `git log` as they are, so never take them from a user, and
 * `input` goes to its `--stdin`.
 */
export async function* gitLogBatches(
  folder: string,
  options: ReadGitLogOptions,
  flags: readonly string[] = [],
  input?: GitOptions['input'],
): AsyncGenerator<GitLogEvent[]> {
  const { signal } = options;
  const args = logArguments(options, input === undefined ? flags : [...flags, '--stdin']);
  try {
    const batches = parseOwnLog(folder, streamGit(folder, args, { input, signal }), options);
    yield* applyGrafts(folder, batches, { signal });
  } catch (error) {
    const stderr = error instanceof RevstreamError ? error.stderr : undefined;
    if (!stderr?.includes('does not have any commits yet')) throw error;
  }
}

/** The user never sees this output, so a fault in it names the commit and not a line. */
async function* parseOwnLog(
  folder: string,
  output: AsyncIterable<Buffer>,
  { encoding, onError, maxLineLength, hunks, lines }: ReadGitLogOptions,
): AsyncGenerator<GitLogEvent[]> {
  const options = { encoding, onError, maxLineLength, hunks, lines, maxRecordLength: Infinity };
  let commit: string | undefined;
  const inCommit = (reason: string): string => (commit ? `commit ${commit}: ${reason}` : reason);
  const part: GitLogPart = {
    isStored: true,
    enterRecord(_at, _form, id) {
      commit = id;
      return true;
    },
  };
  const open = (emit: Emit<GitLogEvent>): Core<Buffer, GitLogEvent> => {
    const emitNamed: Emit<GitLogEvent> = (event) => {
      emit(event.type === 'problem' ? { ...event, message: inCommit(event.message) } : event);
    };
    return openGitLogParser(emitNamed, options, undefined, part);
  };
  try {
    yield* parseBatches(open, output);
  } catch (error) {
    if (!(error instanceof RevstreamError) || error.line === undefined) throw error;
    throw new RevstreamError(error.code, inCommit(error.reason), { path: folder });
  }
}

function logArguments(options: ReadGitLogOptions, flags: readonly string[] = []): string[] {
  const { oldestFirst, firstParent, paths = [], follow, changedPaths, diffs } = options;
  const context = countOption('context', options.context, 3, 0);
  if (follow && (paths.length !== 1 || oldestFirst)) {
    throw new RevstreamError('BAD_OPTION', 'follow needs exactly one path, and newest first');
  }
  const args = ['log', ...FORMAT_FLAGS, ...DIFF_FLAGS, ...flags];
  // Without --date-order, a wrong clock can put a child before its parent.
  if (oldestFirst) args.push('--reverse', '--date-order');
  if (firstParent) args.push('--first-parent');
  if (firstParent && (diffs || changedPaths)) args.push('-m');
  if (follow) args.push('--follow');
  if (changedPaths) args.push('--raw');
  if (diffs) args.push(`--unified=${Math.min(context, 1 << 29)}`);
  args.push('--end-of-options', ...revisionArguments(options), '--');
  return [...args, ...paths.map((path) => checkName('paths', path))];
}

function revisionArguments({ revision, sinceRevision }: ReadGitLogOptions): string[] {
  // Only when no revision is named does git tell an empty repository from a damaged one.
  if (revision === undefined && sinceRevision === undefined) return [];
  const tip = checkRevision('revision', revision ?? 'HEAD');
  if (sinceRevision === undefined) return [tip];
  return [tip, `^${checkRevision('sinceRevision', sinceRevision)}`];
}

export function checkRevision(option: string, name: string): string {
  if (!name.startsWith('-')) return checkName(option, name);
  throw new RevstreamError('BAD_OPTION', `${option} may not start with "-", as ${name} does`);
}

function checkName(option: string, name: string): string {
  if (name !== '' && !name.includes('\0')) return name;
  throw new RevstreamError('BAD_OPTION', `${option} may not be empty or hold a NUL`);
}
