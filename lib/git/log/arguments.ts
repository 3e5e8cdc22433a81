// From options to the arguments of `git log` and `git rev-list`.
import { RevstreamError } from '../../../streams/core/error.js';
import { countOption, type ParseOptions } from '../../../streams/core/options.js';
import type { TableOptions } from '../../../streams/log/checkpoint.js';
import { periodOf } from '../../../streams/log/period.js';
import { checkPicking, type PickOptions } from '../../../streams/log/picking.js';
import { DIFF_FLAGS } from '../run.js';

export interface GitLogChoices extends ParseOptions, PickOptions {
  /** Only what touches these files or folders: literal names, relative to the given folder. */
  paths?: readonly string[] | undefined;
  /** Git: follows the one file in `paths` back through its renames. */
  followRenames?: boolean | undefined;
  /** Git: fills each revision's `paths`. */
  changedPaths?: boolean | undefined;
  /** Gives each revision's diff after it. */
  diffs?: boolean | undefined;
  /** False leaves out the diffs' `hunk` events. */
  hunks?: boolean | undefined;
  /** False leaves the hunks' `lines` empty. */
  lines?: boolean | undefined;
  /** Git: unchanged lines around each change; 3 by default. */
  context?: number | undefined;
}

export interface GitLogRequest extends GitLogChoices, TableOptions {}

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

/** The raw format, cut down to what a row of a file holds. It is a third of the bytes. */
const ROW_FORMAT = '--format=format:commit %H%d%nauthor %an <%ae> %at%n';

const LARGEST_COUNT = 1 << 29;

/** Picks the commits and prints them. `since` is left to listing.ts, here and below. */
export function logArguments(options: GitLogRequest, flags: readonly string[] = []): string[] {
  checkPicking(options);
  const picking = pickArguments(options, revisionsOf(options));
  return ['log', ...printFlags(options), ...flags, ...picking];
}

/** Gives the hashes of the same commits, in the same order. */
export function listArguments(options: GitLogRequest): string[] {
  const revisions = revisionsOf(options);
  const isNamed = revisions.length > 0 || options.all;
  return ['rev-list', ...pickArguments(options, isNamed ? revisions : ['HEAD'])];
}

/** The same for the revisions on its input, in place of those that the options name. */
export function listFromInputArguments(options: GitLogRequest, flags: readonly string[]): string[] {
  return ['rev-list', '--stdin', ...flags, ...pickArguments({ ...options, all: false }, [])];
}

/** Prints just the commits on its input, as `logArguments` would. */
export function printArguments(options: GitLogRequest): string[] {
  // The last two keep git from judging again whether a commit touches the paths.
  const flags = ['--stdin', '--no-walk=unsorted', '--sparse', '--full-history'];
  return ['log', ...printFlags(options), ...flags, '--', ...pathsOf(options)];
}

function printFlags(options: GitLogRequest): string[] {
  const { firstParent, changedPaths, counts, messages, diffs } = options;
  const context = countOption('context', options.context, 3, 0);
  const flags = [...FORMAT_FLAGS, ...DIFF_FLAGS];
  if (firstParent && (diffs || changedPaths)) flags.push('--first-parent', '-m');
  if (changedPaths) flags.push('--raw');
  if (counts) flags.push('--numstat');
  if (counts && !messages) flags.push(ROW_FORMAT);
  if (diffs) flags.push(`--unified=${Math.min(context, LARGEST_COUNT)}`);
  return flags;
}

function pickArguments(options: GitLogRequest, revisions: readonly string[]): string[] {
  const { all, oldestFirst, firstParent, noMerges, followRenames, maxCount } = options;
  const until = periodOf(options)?.until;
  const paths = pathsOf(options);
  if (followRenames && (paths.length !== 1 || oldestFirst)) {
    const reason = 'following renames needs exactly one path, and newest first';
    throw new RevstreamError('BAD_OPTION', reason);
  }
  const flags: string[] = [];
  if (all) flags.push('--all');
  // Without --date-order, a wrong clock can put a child before its parent.
  if (oldestFirst) flags.push('--reverse', '--date-order');
  if (firstParent) flags.push('--first-parent');
  if (noMerges) flags.push('--no-merges');
  if (followRenames) flags.push('--follow');
  if (maxCount !== undefined) flags.push(`--max-count=${Math.min(maxCount, LARGEST_COUNT)}`);
  // Git knows no time before 1970.
  if (until !== undefined) flags.push(until < 0 ? '--max-count=0' : `--until=@${until} +0000`);
  return [...flags, '--end-of-options', ...revisions, '--', ...paths];
}

function pathsOf({ paths = [] }: GitLogRequest): string[] {
  return paths.map((path) => checkName('paths', path));
}

function revisionsOf({ revision, sinceRevision, all }: GitLogRequest): string[] {
  // Only when no revision is named does git tell an empty repository from a damaged one.
  const tip = revision ?? (all || sinceRevision === undefined ? undefined : 'HEAD');
  const revisions = tip === undefined ? [] : [checkRevision('revision', tip)];
  if (sinceRevision === undefined) return revisions;
  return [...revisions, `^${checkRevision('sinceRevision', sinceRevision)}`];
}

export function checkRevision(option: string, name: string): string {
  if (!checkName(option, name).startsWith('-')) return name;
  throw new RevstreamError('BAD_OPTION', `${option} may not start with "-", as ${name} does`);
}

function checkName(option: string, name: unknown): string {
  if (typeof name === 'string' && name !== '' && !name.includes('\0')) return name;
  throw new RevstreamError('BAD_OPTION', `${option} must be text that is not empty and has no NUL`);
}
