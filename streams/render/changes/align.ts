// Matches the items of two sequences in order, in time that is near linear: lines, or their words.

/** An item's index in the old and in the new sequence. */
export type Match = [old: number, new: number];

/** What matching two items is worth; 0 forbids it. */
type Score = (oldIndex: number, newIndex: number) => number;

/** Indexes; `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}

/** Every pair is tried only where that takes no more than this many tries for each item. */
const TRIES_PER_ITEM = 24;

/** How many old items are looked for among all the new, to find where to cut the work in two. */
const PIVOTS = 3;

export function align(oldCount: number, newCount: number, score: Score): Match[] {
  const matches: Match[] = [];
  const solve = (old: Range, fresh: Range): void => {
    const [height, width] = [old.end - old.start, fresh.end - fresh.start];
    if (height * width <= TRIES_PER_ITEM * (height + width)) {
      addBestMatches(old, fresh, score, matches);
      return;
    }
    const [oldCut, newCut] = findCut(old, fresh, score);
    solve({ start: old.start, end: oldCut }, { start: fresh.start, end: newCut });
    solve({ start: oldCut, end: old.end }, { start: newCut, end: fresh.end });
  };
  solve({ start: 0, end: oldCount }, { start: 0, end: newCount });
  return matches;
}

/** The best match of an item in the middle. Distance from the other middle counts against one. */
function findCut(old: Range, fresh: Range, score: Score): Match {
  const [oldMiddle, newMiddle] = [(old.start + old.end) >>> 1, (fresh.start + fresh.end) >>> 1];
  let cut: Match = [oldMiddle, newMiddle];
  let best = 0;
  for (let pivot = 0; pivot < PIVOTS; pivot++) {
    for (let at = fresh.start; at < fresh.end; at++) {
      const distance = Math.abs(at - newMiddle - pivot) / (fresh.end - fresh.start);
      const worth = score(oldMiddle + pivot, at) * (1 - distance) ** 2;
      if (worth > best) [best, cut] = [worth, [oldMiddle + pivot, at]];
    }
  }
  return cut;
}

function addBestMatches(old: Range, fresh: Range, score: Score, matches: Match[]): void {
  const [height, width] = [old.end - old.start, fresh.end - fresh.start];
  if (height === 0 || width === 0) return;
  // Each cell holds the most that the items from its row and column on are worth.
  const totals = new Array<number>((height + 1) * (width + 1)).fill(0);
  const total = (row: number, column: number): number => totals[row * (width + 1) + column] ?? 0;
  const ifMatched = (row: number, column: number): number => {
    const worth = score(old.start + row, fresh.start + column);
    return worth > 0 ? worth + total(row + 1, column + 1) : -1;
  };
  for (let row = height - 1; row >= 0; row--) {
    for (let column = width - 1; column >= 0; column--) {
      const ifSkipped = Math.max(total(row + 1, column), total(row, column + 1));
      totals[row * (width + 1) + column] = Math.max(ifSkipped, ifMatched(row, column));
    }
  }
  for (let row = 0, column = 0; row < height && column < width;) {
    const best = total(row, column);
    if (best === ifMatched(row, column)) matches.push([old.start + row++, fresh.start + column++]);
    else if (best === total(row + 1, column)) row++;
    else column++;
  }
}
