// Guesses which old line each line of an ignored commit was, so as to agree with `git blame`.
//
// Two lines are as alike as the pairs of neighbouring characters that they share. Within a hunk,
// the clearest match is fixed first, and the lines on either side of it must keep their order. A
// line that finds nothing in its hunk may match any line of the old file that is enough like it.
import type { Hunk } from './ranges.js';

/** A line's pairs of characters, sorted, with repeats. */
type Pairs = Uint16Array;

/** A new line's two best matches, and how clear the choice is; 0 if nothing is like it. */
interface Choice {
  best: number;
  second: number;
  clarity: number;
}

/** How far a match may be from the line's own relative position in the hunk. */
const REACH = 10;
/** A shared pair outweighs any distance, which only breaks ties. */
const PAIR_WEIGHT = 1000;
const LEAST_PAIRS_OUTSIDE_HUNK = 10;
const NO_PAIRS: Pairs = new Uint16Array(0);

/** The old line for each new line in the hunks that has one. Lines have a character for each byte. */
export function matchSimilarLines(
  oldLines: readonly string[],
  newLines: readonly string[],
  hunks: readonly Hunk[],
): Map<number, number> {
  const [olds, news] = [oldLines.map(pairsOf), newLines.map(pairsOf)];
  const matches = new Map<number, number>();
  for (const hunk of hunks) {
    if (hunk.oldEnd > hunk.oldStart) matchInOrder(olds, news, hunk, matches);
    for (let line = hunk.newStart; line < hunk.newEnd; line++) {
      const match = matches.get(line) ?? matchAnywhere(olds, news[line] ?? NO_PAIRS, line);
      if (match !== undefined) matches.set(line, match);
    }
  }
  return matches;
}

/** An old line loses the pairs that a match takes, so the rest of a split line can still find it. */
function matchInOrder(
  olds: Pairs[],
  news: Pairs[],
  hunk: Hunk,
  matches: Map<number, number>,
): void {
  const [oldCount, newCount] = [hunk.oldEnd - hunk.oldStart, hunk.newEnd - hunk.newStart];
  const reach = Math.min(REACH, oldCount - 1);
  /** How far apart two new lines can be that reach the same old one. */
  const rivalry = Math.floor(((2 * reach + 1) * newCount - 1) / oldCount);
  const choices = new Array<Choice | undefined>(newCount).fill(undefined);

  const choose = (line: number, { oldStart, oldEnd }: Hunk): Choice => {
    const level = hunk.oldStart + Math.floor(((line - hunk.newStart + 0.5) * oldCount) / newCount);
    let [best, second, bestScore, secondScore] = [oldStart, oldStart, 0, 0];
    const end = Math.min(level + reach + 1, oldEnd);
    for (let old = Math.max(level - reach, oldStart); old < end; old++) {
      const shared = countShared(olds[old] ?? NO_PAIRS, news[line] ?? NO_PAIRS);
      const score = shared * (PAIR_WEIGHT - Math.abs(old - level));
      if (score > bestScore) [second, secondScore, best, bestScore] = [best, bestScore, old, score];
      else if (score > secondScore) [second, secondScore] = [old, score];
    }
    return { best, second, clarity: 2 * bestScore - secondScore };
  };

  const parts = [hunk];
  for (let part; (part = parts.pop());) {
    let [line, old, clearest] = [0, 0, 0];
    for (let at = part.newStart; at < part.newEnd; at++) {
      const { best, clarity } = (choices[at - hunk.newStart] ??= choose(at, part));
      if (clarity > clearest) [line, old, clearest] = [at, best, clarity];
    }
    if (clearest === 0) continue;
    matches.set(line, old);
    olds[old] = without(olds[old] ?? NO_PAIRS, news[line] ?? NO_PAIRS);
    const end = Math.min(line + rivalry + 1, part.newEnd);
    for (let at = Math.max(line - rivalry, part.newStart); at < end; at++) {
      const choice = choices[at - hunk.newStart];
      if (!choice?.clarity) continue;
      const { best, second } = choice;
      const crosses = at < line ? Math.max(best, second) >= old : Math.min(best, second) <= old;
      if (crosses) choices[at - hunk.newStart] = undefined;
    }
    parts.push(
      { ...part, oldStart: old, newStart: line + 1 },
      { ...part, oldEnd: old + 1, newEnd: line },
    );
  }
}

/** Of equal matches, the nearest to `line`, and then the later. */
function matchAnywhere(olds: readonly Pairs[], pairs: Pairs, line: number): number | undefined {
  let match: number | undefined;
  let most = LEAST_PAIRS_OUTSIDE_HUNK;
  if (pairs.length < most) return undefined;
  olds.forEach((candidate, old) => {
    const shared = candidate.length < most ? 0 : countShared(candidate, pairs);
    const isNearer = match === undefined || Math.abs(old - line) <= Math.abs(match - line);
    if (shared > most || (shared === most && isNearer)) [match, most] = [old, shared];
  });
  return match;
}

/** Case does not count, and any run of white space, or an end of the line, is one blank. */
function pairsOf(line: string): Pairs {
  const text = `\0${line}\0`
    .replace(/[\0\t\n\r ]+/g, '\0')
    .replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  const pairs = new Uint16Array(text.length - 1);
  for (let at = 0; at < pairs.length; at++) {
    pairs[at] = (text.charCodeAt(at) << 8) | text.charCodeAt(at + 1);
  }
  return pairs.sort();
}

function countShared(one: Pairs, other: Pairs): number {
  let count = 0;
  for (let at = 0, otherAt = 0; at < one.length && otherAt < other.length;) {
    const order = (one[at] ?? 0) - (other[otherAt] ?? 0);
    if (order === 0) count++;
    if (order <= 0) at++;
    if (order >= 0) otherAt++;
  }
  return count;
}

function without(pairs: Pairs, taken: Pairs): Pairs {
  let at = 0;
  return pairs.filter((pair) => {
    while ((taken[at] ?? Infinity) < pair) at++;
    if (taken[at] !== pair) return true;
    at++;
    return false;
  });
}
