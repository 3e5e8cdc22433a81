import { checkOptions } from '../../streams/core/arguments.js';
import type { Core, Emit } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { eventSource, type Source } from '../../streams/core/node/source.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import { parseBatches } from '../../streams/core/run.js';
import type { RevisionLists } from '../../streams/log/checkpoint.js';
import type { GitLogEvent } from '../../streams/log/events.js';
import { type GitLogPart, openGitLogParser } from '../../streams/log/git/parser.js';
import { checkPath } from '../system/files.js';
import type { TreePath } from '../system/place.js';
import { applyGrafts } from './grafts.js';
import { type GitLogChoices, type GitLogRequest, logArguments } from './log/arguments.js';
import { findBasis } from './log/basis.js';
import { CommitQueue } from './log/commit-queue.js';
import { handOver, type Parsed } from './log/hand-over.js';
import {
  commitBatches,
  eventsSince,
  listCommits,
  listUpToOldCommit,
  sinceOf,
} from './log/listing.js';
import { applyMailmap } from './log/mailmap.js';
import { GIT_OPTIONS } from './log/option-kinds.js';
import { findCut, withoutUnknownChanges } from './log/shallow.js';
import { jobsFor, printCommits } from './log/shares.js';
import { checkAncestry, findTips } from './log/tips.js';
import { type GitOptions, streamGit } from './run.js';

export interface ReadGitLogOptions extends Omit<GitLogChoices, 'followRenames'> {
  /** Follows the one file in `paths` back through its renames. */
  follow?: boolean | undefined;
}

/** `readLog` for git alone, with no `paths` in a revision unless `changedPaths` asks for them. */
export function readGitLog(folder = '.', options: ReadGitLogOptions = {}): Source<GitLogEvent> {
  folder = checkPath('the folder', folder);
  options = checkOptions('readGitLog', options, { ...GIT_OPTIONS, follow: 'other' });
  const request = { ...options, followRenames: options.follow };
  logArguments(request);
  return eventSource((signal) => pickedBatches(folder, { ...request, signal }), options);
}

const withPaths = (options: GitLogRequest): GitLogRequest => ({
  ...options,
  changedPaths: options.changedPaths ?? true,
});

/** The log as `readLog` gives it, with each commit's paths unless they are declined. */
export async function* logWithPaths(
  { path }: TreePath,
  request: GitLogRequest,
): AsyncGenerator<(GitLogEvent | NoticeEvent)[]> {
  const options = withPaths(request);
  logArguments(options);
  const notices = await checkAncestry(path, options);
  if (notices.length > 0) yield notices;
  let isEmpty = true;
  for await (const batch of withoutUnknownChanges(path, pickedBatches(path, options), options)) {
    isEmpty &&= batch.length === 0;
    yield batch;
  }
  // Git says the same of a new repository and of a HEAD whose branch is gone, which this refuses.
  if (isEmpty) await findTips(path, options);
}

export function gitLists({ path, root }: TreePath, request: GitLogRequest): RevisionLists {
  const options = withPaths(request);
  logArguments(options);
  return {
    source: 'git',
    findTips: () => findTips(path, options),
    findCut: (tips) => findCut(path, tips, options),
    findBasis: () => findBasis(root, options),
    notices: () => checkAncestry(path, options),
    list: (tips) => listCommits(path, tips, options),
    listAsBefore: (tips) => listUpToOldCommit(path, tips, options),
    read(ids, offset) {
      const output = printCommits(path, new CommitQueue(ids), options);
      return withoutUnknownChanges(path, eventsOf(path, output, options, { offset }), options);
    },
  };
}

async function* pickedBatches(
  folder: string,
  options: GitLogRequest,
): AsyncGenerator<GitLogEvent[]> {
  if (sinceOf(options) === undefined) {
    yield* gitLogBatches(folder, options);
  } else if (options.followRenames) {
    const whole = gitLogBatches(folder, { ...options, maxCount: undefined, messages: true });
    yield* eventsSince(whole, options);
  } else {
    const queue = new CommitQueue(commitBatches(folder, await findTips(folder, options), options));
    try {
      yield* eventsOf(folder, printCommits(folder, queue, options), options, {});
    } finally {
      await queue.close();
    }
  }
}

/** `flags` go to `git log` as they are, so never take them from a user. `input` is its `--stdin`. */
export async function* gitLogBatches(
  folder: string,
  options: GitLogRequest,
  flags: readonly string[] = [],
  input?: GitOptions['input'],
): AsyncGenerator<GitLogEvent[]> {
  const ownFlags = input === undefined ? flags : [...flags, '--stdin'];
  const whole = streamGit(folder, logArguments(options, ownFlags), {
    input,
    signal: options.signal,
  });
  const parsed: Parsed = { ids: undefined };
  const isShared = ownFlags.length === 0 && jobsFor(options) > 1;
  try {
    const output = isShared ? handOver(folder, whole, parsed, options) : whole;
    yield* eventsOf(folder, output, options, { parsed });
  } catch (error) {
    const stderr = error instanceof RevstreamError ? error.stderr : undefined;
    if (!stderr?.includes('does not have any commits yet')) throw error;
  }
}

interface Reading {
  /** Of the output's first byte, where it goes on from an earlier part. */
  offset?: number;
  parsed?: Parsed;
}

function eventsOf(
  folder: string,
  output: AsyncIterable<Buffer>,
  options: GitLogRequest,
  reading: Reading,
): AsyncGenerator<GitLogEvent[]> {
  const { signal, mailmap } = options;
  const parse = (log: AsyncIterable<Buffer>): AsyncGenerator<GitLogEvent[]> =>
    applyGrafts(folder, parseOwnLog(folder, log, options, reading), { signal });
  return mailmap ? applyMailmap(folder, output, parse, options) : parse(output);
}

/** The user never sees this output, so a fault in it names the commit and not a line. */
async function* parseOwnLog(
  folder: string,
  output: AsyncIterable<Buffer>,
  { encoding, onError, maxLineLength, hunks, lines, maxCommitLength }: GitLogRequest,
  { offset, parsed }: Reading,
): AsyncGenerator<GitLogEvent[]> {
  const maxRecordLength = maxCommitLength ?? Infinity;
  const options = { encoding, onError, maxLineLength, hunks, lines, maxRecordLength };
  const origin = offset ? ({ offset, line: 0, layout: 'bytes' } as const) : undefined;
  let commit: string | undefined;
  let linesBefore = 0;
  const inCommit = (reason: string): string => (commit ? `commit ${commit}: ${reason}` : reason);
  const part: GitLogPart = {
    isStored: true,
    enterRecord({ line }, _form, id) {
      linesBefore = line - 1;
      commit = id;
      parsed?.ids?.push(id);
      return true;
    },
  };
  const open = (emit: Emit<GitLogEvent>): Core<Buffer, GitLogEvent> => {
    const emitNamed: Emit<GitLogEvent> = (event) => {
      if (event.type !== 'problem') emit(event);
      // Counted from the commit's first line, it is the same wherever a job has resumed.
      else emit({ ...event, message: inCommit(event.message), line: event.line - linesBefore });
    };
    return openGitLogParser(emitNamed, options, origin, part);
  };
  try {
    yield* parseBatches(open, output);
  } catch (error) {
    if (!(error instanceof RevstreamError) || error.line === undefined) throw error;
    throw new RevstreamError(error.code, inCommit(error.reason), { path: folder });
  }
}
