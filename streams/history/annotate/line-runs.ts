// A file's lines as an immutable, randomly balanced tree of runs. An edit costs the logarithm of
// the file's size wherever it falls, and a copy of a file shares the whole tree.
import { detach } from '../../core/strings.js';
import type { RevisionSummary } from '../events.js';

/** Neighbouring lines of which the same is known. */
export interface Run {
  readonly length: number;
  /** The first line's index in the version where the replay began; undefined if it came later. */
  readonly origin: number | undefined;
  /** The lines, joined by line feeds, once a diff has shown them. */
  readonly text: string | undefined;
  readonly revision: RevisionSummary | null;
}

/** Cutting a run splits its text, so that is kept short. */
const MAX_TEXT_LENGTH = 2048;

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

/** A run's lines; none while they are unknown. */
export function textsOf({ text }: Run): string[] {
  return text?.split('\n') ?? [];
}

/** A run for each line. */
export function unpack(runs: readonly Run[]): Run[] {
  const lines: Run[] = [];
  for (const run of runs) {
    const texts = textsOf(run);
    for (let at = 0; at < run.length; at++) lines.push(part(run, at, 1, texts[at]));
  }
  return lines;
}

/** Joins lines whose text is known. A run for each takes four times the memory. */
export function pack(lines: readonly Run[]): Run[] {
  const runs: Run[] = [];
  for (let at = 0, first; (first = lines[at]);) {
    const texts: string[] = [];
    for (let size = 0, line; size < MAX_TEXT_LENGTH && (line = lines[at]); at++) {
      if (line.revision !== first.revision || line.origin !== originAt(first, texts.length)) break;
      texts.push(line.text ?? '');
      size += (line.text?.length ?? 0) + 1;
    }
    runs.push(part(first, 0, texts.length, joined(texts)));
  }
  return runs;
}

function cut(run: Run, start: number, length: number): Run {
  const text = run.text && joined(textsOf(run).slice(start, start + length));
  return part(run, start, length, text);
}

function part(run: Run, start: number, length: number, text: string | undefined): Run {
  return { length, origin: originAt(run, start), text, revision: run.revision };
}

function originAt({ origin }: Run, index: number): number | undefined {
  return origin === undefined ? undefined : origin + index;
}

/** Joining copies, except where there is only one text. */
function joined(texts: string[]): string {
  return texts.length === 1 ? detach(texts[0] ?? '') : texts.join('\n');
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
