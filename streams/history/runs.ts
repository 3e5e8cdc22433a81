// A file's lines as an immutable, randomly balanced tree of runs. An edit costs the logarithm of
// the file's size wherever it falls, and a copy of a file shares the whole tree.
import type { RevisionSummary } from './events.js';

/** Neighbouring lines of which the same is known. */
export interface Run {
  readonly length: number;
  /** The first line's index in the version where the replay began; undefined if it came later. */
  readonly origin: number | undefined;
  /** Known once a diff has shown the line, which is then a run of its own. */
  readonly text: string | undefined;
  readonly revision: RevisionSummary | null;
}

interface Node {
  readonly before: Runs;
  readonly run: Run;
  readonly after: Runs;
  readonly runCount: number;
  readonly lineCount: number;
}

export type Runs = Node | undefined;

export function lineCountOf(runs: Runs): number {
  return runs?.lineCount ?? 0;
}

export function fromArray(runs: readonly Run[], from = 0, to = runs.length): Runs {
  const middle = (from + to) >>> 1;
  const run = from < to ? runs[middle] : undefined;
  return run && node(fromArray(runs, from, middle), run, fromArray(runs, middle + 1, to));
}

export function toArray(runs: Runs, array: Run[] = []): Run[] {
  if (runs) {
    toArray(runs.before, array).push(runs.run);
    toArray(runs.after, array);
  }
  return array;
}

/** Puts what `replace` makes of `count` lines from index `start` in their place. */
export function splice(
  runs: Runs,
  start: number,
  count: number,
  replace: (removed: Run[]) => Run[],
): Runs {
  const { head: before, tail: rest } = split(runs, start);
  const { head: removed, tail: after } = split(rest, count);
  return join(join(before, fromArray(replace(toArray(removed)))), after);
}

/** Part of a run. */
export function cut(run: Run, start: number, length: number, text = run.text): Run {
  const origin = run.origin === undefined ? undefined : run.origin + start;
  return { length, origin, text, revision: run.revision };
}

function node(before: Runs, run: Run, after: Runs): Node {
  const runCount = (before?.runCount ?? 0) + 1 + (after?.runCount ?? 0);
  const lineCount = lineCountOf(before) + run.length + lineCountOf(after);
  return { before, run, after, runCount, lineCount };
}

function split(runs: Runs, at: number): { head: Runs; tail: Runs } {
  if (!runs || at === 0) return { head: undefined, tail: runs };
  const { before, run, after } = runs;
  const inRun = at - lineCountOf(before);
  if (inRun <= 0) {
    const { head, tail } = split(before, at);
    return { head, tail: node(tail, run, after) };
  }
  if (inRun >= run.length) {
    const { head, tail } = split(after, inRun - run.length);
    return { head: node(before, run, head), tail };
  }
  return {
    head: node(before, cut(run, 0, inRun), undefined),
    tail: node(undefined, cut(run, inRun, run.length - inRun), after),
  };
}

/** Choosing the root with odds in proportion to size keeps the tree shallow for any input. */
function join(head: Runs, tail: Runs): Runs {
  if (!head || !tail) return head ?? tail;
  return Math.random() * (head.runCount + tail.runCount) < head.runCount
    ? node(head.before, head.run, join(head.after, tail))
    : node(join(head, tail.before), tail.run, tail.after);
}
