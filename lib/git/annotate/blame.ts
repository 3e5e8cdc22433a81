// Asks `git blame` about each file, on every core. For a few files that is faster than a pass over
// the history, since it skips every branch that leaves its one file alone. And only it follows
// lines that were moved or copied.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { inScratchFolder } from '../../system/scratch.js';
import { argumentFor } from '../snapshot.js';
import { endOf } from './ranges.js';
import { type Start, type Tracing, Writers } from './writers.js';

/** Each is an argument, and a command's length is limited. */
const MAX_IGNORED = 500;
const MAX_RANGES = 100;
/** Each git may hold hundreds of megabytes. */
const MAX_AT_ONCE = 16;

export const BLAMES_AT_ONCE = Math.min(availableParallelism(), MAX_AT_ONCE);

export function canBlame({ name }: Start): boolean {
  return argumentFor(name) !== undefined;
}

export async function blameEach(tracing: Tracing, starts: readonly Start[]): Promise<void> {
  const { firstParent, ignoreWhitespace, ignored, moves } = tracing.rules;
  const flags = [
    ...(firstParent ? ['--first-parent'] : []),
    ...(ignoreWhitespace ? ['-w'] : []),
    ...moves,
  ];
  if (ignored.size <= MAX_IGNORED) {
    const ignoring = [...ignored].map((commit) => `--ignore-rev=${commit}`);
    return blameAll(tracing, starts, [...flags, ...ignoring]);
  }
  return inScratchFolder((folder) => {
    const list = join(folder, 'ignored');
    writeFileSync(list, [...ignored].join('\n'));
    return blameAll(tracing, starts, [...flags, `--ignore-revs-file=${list}`]);
  });
}

async function blameAll(
  tracing: Tracing,
  starts: readonly Start[],
  flags: string[],
): Promise<void> {
  // The longest go first, so that no core is left with one at the end.
  const waiting = starts.toSorted((a, b) => endOf(a.ranges) - endOf(b.ranges));
  const work = async (): Promise<void> => {
    try {
      for (let start; (start = waiting.pop());) await blame(tracing, start, flags);
    } finally {
      waiting.length = 0;
    }
  };
  const workers = Array.from({ length: BLAMES_AT_ONCE }, work);
  await Promise.allSettled(workers);
  await Promise.all(workers);
}

async function blame(
  { snapshot, writers, onCommit }: Tracing,
  { commit, name, ranges, isWorking }: Start,
  flags: string[],
): Promise<void> {
  const limits = ranges.map(({ start, length }) => `-L${start + 1},+${length}`);
  const args = [
    ...['-c', 'diff.algorithm=myers', '-c', 'diff.indentHeuristic=true'],
    ...['blame', '--incremental', '--no-textconv', '--no-ignore-revs-file', ...flags],
    ...(limits.length > MAX_RANGES ? [] : limits),
    ...(isWorking ? [] : [commit]),
    ...['--', argumentFor(name) ?? ''],
  ];
  const found = new Writers(endOf(ranges));
  for await (const lines of snapshot.lines(args)) {
    for (const line of lines) {
      // A commit is described only the first time that it is named.
      if (line.startsWith('author ')) onCommit();
      const [, writer, first, count] = /^([\da-f]{40,64}) \d+ (\d+) (\d+)$/.exec(line) ?? [];
      if (writer) found.fill(writer, Number(first) - 1, Number(count));
    }
  }
  writers.copy(ranges, found);
}
