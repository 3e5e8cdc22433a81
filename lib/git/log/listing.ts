// The commits that a request picks. Git's own `--since` stops at the first commit that is too old,
// so one wrong clock hides all behind it, and `--since-as-filter` needs git 2.37. So git walks the
// whole history, and the dates are compared here.
import { RevstreamError } from '../../../streams/core/error.js';
import type { GitLogEvent } from '../../../streams/log/events.js';
import { periodOf } from '../../../streams/log/period.js';
import { linesOf } from '../output-lines.js';
import { streamGit } from '../run.js';
import { type GitLogRequest, listFromInputArguments } from './arguments.js';

/** A commit's hash, with `^` before it if its ancestry is left out. */
export const TIP = /^\^?[\da-f]{40,64}$/;

/** A listed hash takes half of this, and whoever asks for the list needs the rest. */
const HEAP_BYTES_PER_COMMIT = 192;

/** Undefined where no commit can be too old: git knows no time before 1970. */
export function sinceOf(options: GitLogRequest): number | undefined {
  const since = periodOf(options)?.since ?? 0;
  return since > 0 ? since : undefined;
}

/** The commits that the request picks when it has these tips. */
export function listCommits(
  folder: string,
  tips: readonly string[],
  options: GitLogRequest,
): Promise<string[]> {
  return gather(commitBatches(folder, tips, options));
}

/** The same as git's own `--since` picks them, which the checkpoints of version 1.1 rest on. */
export function listUpToOldCommit(
  folder: string,
  tips: readonly string[],
  options: GitLogRequest,
): Promise<string[]> {
  const since = sinceOf(options);
  return gather(revList(folder, tips, options, since ? [`--since=@${since} +0000`] : []));
}

export async function* commitBatches(
  folder: string,
  tips: readonly string[],
  options: GitLogRequest,
): AsyncGenerator<string[]> {
  const since = sinceOf(options);
  if (since === undefined) yield* revList(folder, tips, options, []);
  else if (!options.oldestFirst) yield* newestSince(folder, tips, options, since);
  else yield (await gather(newestSince(folder, tips, options, since))).reverse();
}

async function* newestSince(
  folder: string,
  tips: readonly string[],
  { oldestFirst, maxCount = Infinity, ...options }: GitLogRequest,
  since: number,
): AsyncGenerator<string[]> {
  const flags = oldestFirst ? ['--timestamp', '--date-order'] : ['--timestamp'];
  let left = maxCount;
  for await (const lines of revList(folder, tips, options, flags)) {
    const recent = lines.filter((line) => parseInt(line) >= since).slice(0, left);
    yield recent.map((line) => line.slice(line.indexOf(' ') + 1));
    if ((left -= recent.length) === 0) return;
  }
}

/** For a log that follows renames, whose commits only `git log` itself can pick. */
export async function* eventsSince(
  batches: AsyncIterable<GitLogEvent[]>,
  options: GitLogRequest,
): AsyncGenerator<GitLogEvent[]> {
  const period = periodOf(options);
  let left = options.maxCount ?? Infinity;
  let isPicked = false;
  for await (const batch of batches) {
    yield batch.filter((event) => {
      if (event.type !== 'revision') return isPicked;
      isPicked = period?.includes(event.committer?.date ?? null) !== false && left-- > 0;
      return isPicked;
    });
    if (left < 0) return;
  }
}

async function* revList(
  folder: string,
  tips: readonly string[],
  options: GitLogRequest,
  flags: readonly string[],
): AsyncGenerator<string[]> {
  if (!tips.every((tip) => TIP.test(tip))) {
    throw new RevstreamError('BAD_CHECKPOINT', 'this checkpoint is damaged');
  }
  if (tips.length === 0) return;
  const input = `${tips.join('\n')}\n`;
  const args = listFromInputArguments(options, flags);
  yield* linesOf(streamGit(folder, args, { input, signal: options.signal }));
}

async function gather(batches: AsyncIterable<string[]>): Promise<string[]> {
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  const most = Math.floor(heap / HEAP_BYTES_PER_COMMIT);
  const ids: string[] = [];
  for await (const batch of batches) {
    for (const id of batch) ids.push(id);
    if (ids.length <= most) continue;
    const reason = `more than ${most} commits are too many to list in this heap (--max-old-space-size)`;
    throw new RevstreamError('LIMIT_EXCEEDED', reason);
  }
  return ids;
}
