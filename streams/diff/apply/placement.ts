// Where a hunk belongs whose line numbers are to be trusted, by GNU patch's rules. Lines count from 0.
import { type Change, insert, type Placed, placedAt } from './change.js';
import type { ContentLines } from './content-lines.js';
import { misfit } from './misfit.js';

export interface Leeway {
  fuzz: number;
  maxOffset: number;
}

interface Search {
  expected: number;
  /** The line after the previous hunk's last change. */
  floor: number;
  /** The range in which the hunk may start. */
  first: number;
  last: number;
  fuzz: number;
}

/** In the order of the content. Each hunk goes to the nearest place where it fits. */
export function placeByNumbers(content: ContentLines, changes: Change[], leeway: Leeway): Placed[] {
  const { fuzz, maxOffset } = leeway;
  const placed: Placed[] = [];
  let offset = 0;
  for (const change of changes.toSorted((a, b) => a.stated - b.stated)) {
    const { stated } = change;
    const floor = placed.at(-1)?.end ?? 0;
    const expected = stated + offset;
    const search = { expected, floor, first: stated - maxOffset, last: stated + maxOffset, fuzz };
    // Of a hunk that may not move, the amount of context says nothing.
    const exact = maxOffset === 0 ? findPart(content, change, search, 0, 0) : undefined;
    const at = exact ?? place(content, change, search);
    if (at === undefined || !insert(placed, placedAt(at, change))) {
      throw misfit(content, change, at ?? expected, floor);
    }
    offset = at - stated;
  }
  return placed;
}

/** The line at which the change's old side starts. */
function place(content: ContentLines, change: Change, search: Search): number | undefined {
  const { before, leading, trailing } = change;
  const { expected, floor } = search;
  // With nothing to look for, any other place would be a guess.
  if (before.length === 0) {
    return expected >= floor && content.reaches(expected) ? expected : undefined;
  }
  const context = Math.max(leading, trailing);
  for (let fuzz = 0; fuzz <= Math.min(search.fuzz, context); fuzz++) {
    const at = placeWithFuzz(content, change, search, context - fuzz);
    if (at !== undefined) return at;
  }
  return leading === trailing ? undefined : placeAwayFromEdge(content, change, search);
}

/** Compares `kept` lines of context on each side. A side with fewer was cut off by the file's edge. */
function placeWithFuzz(
  content: ContentLines,
  change: Change,
  search: Search,
  kept: number,
): number | undefined {
  const skipsAbove = Math.max(change.leading - kept, 0);
  const skipsBelow = Math.max(change.trailing - kept, 0);
  let edge: number | undefined;
  if (change.leading < kept && change.hunk.oldStart <= 1) edge = 0;
  else if (change.trailing < kept) edge = content.count - change.before.length;
  const range = edge === undefined ? search : only(edge, search);
  return findPart(content, change, range, skipsAbove, skipsBelow);
}

/** Hunks that were written or cut by hand have uneven context anywhere in a file. */
function placeAwayFromEdge(
  content: ContentLines,
  change: Change,
  search: Search,
): number | undefined {
  const { before, after, leading, trailing } = change;
  const appends = trailing === 0 && leading === before.length;
  const prepends = leading === 0 && trailing === before.length;
  if (!appends && !prepends) return findPart(content, change, search, 0, 0);
  // Its old side is still there once it has been applied, so it would fit again and again.
  const at = findPart(content, change, only(search.expected, search), 0, 0);
  return at === undefined || content.holds(after, at) ? undefined : at;
}

function only(line: number, search: Search): Search {
  return { ...search, first: Math.max(search.first, line), last: Math.min(search.last, line) };
}

function findPart(
  content: ContentLines,
  { before, leading }: Change,
  { expected, floor, first, last }: Search,
  skipsAbove: number,
  skipsBelow: number,
): number | undefined {
  // Context may overlap the previous hunk's changes only where the hunk itself says so.
  const lowest = Math.max(first, 0, Math.min(floor, Math.max(expected, floor - leading)));
  const at = content.findNearest(
    before.slice(skipsAbove, before.length - skipsBelow),
    expected + skipsAbove,
    lowest + skipsAbove,
    last + skipsAbove,
  );
  return at === undefined ? undefined : at - skipsAbove;
}
