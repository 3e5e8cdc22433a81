// Compares two versions of a file where no tool has: Arch's working tree, and binary changes.
import { linesOf, rawLinesOf } from './file-text.js';
import { loadJsdiff } from './load-jsdiff.cjs';

/** Lines of an old version that a new one has replaced. */
export interface Edit {
  /** An index into the old lines. */
  start: number;
  removedCount: number;
  inserted: string[];
}

/** A line's index in the old and in the new version. */
type Match = [old: number, new: number];

/** Finding the fewest edits takes the square of their number, so past this it is given up. */
const MAX_EDITS = 2000;

export function editsBetween(before: Buffer, after: Buffer, encoding: string): Edit[] {
  if (before.equals(after)) return [];
  const [oldLines, newLines] = [rawLinesOf(before), rawLinesOf(after)];
  const texts = [...linesOf(after, encoding)];
  const edits: Edit[] = [];
  let [start, newStart] = [0, 0];
  const ends: Match = [oldLines.length, newLines.length];
  for (const [oldIndex, newIndex] of [...matchLines(oldLines, newLines), ends]) {
    if (oldIndex > start || newIndex > newStart) {
      edits.push({
        start,
        removedCount: oldIndex - start,
        inserted: texts.slice(newStart, newIndex),
      });
    }
    [start, newStart] = [oldIndex + 1, newIndex + 1];
  }
  return edits;
}

/** Where the closest match costs too much, the lines that are unique cut the work into pieces. */
function matchLines(oldLines: string[], newLines: string[]): Match[] {
  const closest = closestMatches(oldLines, newLines);
  if (closest) return closest;
  const matches: Match[] = [];
  let [oldStart, newStart] = [0, 0];
  const ends: Match = [oldLines.length, newLines.length];
  for (const anchor of [...uniqueMatches(oldLines, newLines), ends]) {
    const [oldEnd, newEnd] = anchor;
    while (oldStart < oldEnd && newStart < newEnd && oldLines[oldStart] === newLines[newStart]) {
      matches.push([oldStart++, newStart++]);
    }
    const piece = closestMatches(
      oldLines.slice(oldStart, oldEnd),
      newLines.slice(newStart, newEnd),
    );
    for (const [oldIndex, newIndex] of piece ?? [])
      matches.push([oldStart + oldIndex, newStart + newIndex]);
    if (anchor !== ends) matches.push(anchor);
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  }
  return matches;
}

/** The most lines that can be kept, unless that takes more than `MAX_EDITS`. */
function closestMatches(oldLines: string[], newLines: string[]): Match[] | undefined {
  // Lines that only one side has cannot match, and they are most of any edit.
  const [oldShared, newShared] = [
    sharedIndexes(oldLines, newLines),
    sharedIndexes(newLines, oldLines),
  ];
  if (oldShared.length === 0) return [];
  const changes = loadJsdiff().diffArrays(oldShared, newShared, {
    comparator: (oldIndex, newIndex) => oldLines[oldIndex] === newLines[newIndex],
    maxEditLength: MAX_EDITS,
  });
  let oldAt = 0;
  return changes?.flatMap(({ added, removed, value }) => {
    if (removed) oldAt += value.length;
    return added || removed
      ? []
      : value.map((newIndex): Match => [oldShared[oldAt++] ?? 0, newIndex]);
  });
}

function sharedIndexes(lines: string[], others: string[]): number[] {
  const known = new Set(others);
  return lines.flatMap((line, index) => (known.has(line) ? index : []));
}

/** The longest chain, in order on both sides, of lines that each side has exactly once. */
function uniqueMatches(oldLines: string[], newLines: string[]): Match[] {
  interface Chain {
    last: Match;
    before: Chain | undefined;
  }
  const [oldIndexes, newIndexes] = [uniqueIndexes(oldLines), uniqueIndexes(newLines)];
  /** For each length, the chain that ends earliest in the new version. */
  const chains: Chain[] = [];
  for (const [line, oldIndex] of oldIndexes) {
    const newIndex = newIndexes.get(line);
    if (oldIndex === undefined || newIndex === undefined) continue;
    let [low, high] = [0, chains.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((chains[middle]?.last[1] ?? 0) < newIndex) low = middle + 1;
      else high = middle;
    }
    chains[low] = { last: [oldIndex, newIndex], before: chains[low - 1] };
  }
  const matches: Match[] = [];
  for (let chain = chains.at(-1); chain; chain = chain.before) matches.push(chain.last);
  return matches.reverse();
}

/** Each line's index; undefined for one that is repeated. */
function uniqueIndexes(lines: string[]): Map<string, number | undefined> {
  const indexes = new Map<string, number | undefined>();
  lines.forEach((line, index) => indexes.set(line, indexes.has(line) ? undefined : index));
  return indexes;
}
