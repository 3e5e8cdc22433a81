// Where hunks belong whose line numbers are guesses, or may be made up. The nearest place would be
// one more guess, so each hunk must have one place only, given its heading and the order of all.
import { type Change, insert, type Placed, placedAt } from './change.js';
import type { ContentLines } from './content-lines.js';
import { Fits } from './fits.js';
import { misfit, refusal } from './misfit.js';
import type { Leeway } from './placement.js';

/** In the order of the content. */
export function placeByContent(content: ContentLines, changes: Change[], leeway: Leeway): Placed[] {
  const fits = fitsOf(content, changes, leeway);
  const highest = highestInOrder(fits);
  const lowest = highest && lowestInOrder(fits);
  const placed: Placed[] = [];
  for (const [index, each] of fits.entries()) {
    const { change } = each;
    // Where no order works, the hunks are out of order, and each must stand on its own.
    const at = highest?.[index] ?? each.from(0) ?? 0;
    if ((lowest?.[index] ?? each.upTo(Infinity)) !== at) {
      const lines = [at, each.from(at + 1) ?? at].map((line) => line + 1).join(' and at line ');
      throw refusal(change, `it fits both at line ${lines}; more context would tell which`, at);
    }
    checkNotApplied(content, change, at);
    const isTwin = !highest && placed.some((other) => other.at === at);
    if (isTwin || !insert(placed, placedAt(at, change))) {
      throw refusal(change, 'it overlaps another hunk', at);
    }
  }
  return placed;
}

/** A hunk that fits at its own line stays there, as does one that has moved as far as the last. */
function fitsOf(content: ContentLines, changes: Change[], leeway: Leeway): Fits[] {
  let offset = 0;
  return changes.map((change) => {
    const { hunk, before, stated } = change;
    const lines = hunk.guessed ? [] : [stated + offset, stated];
    const exact = lines.find((line) => content.holds(before, line));
    const fits = new Fits(content, change, leeway, exact);
    const at = fits.from(0);
    if (!hunk.guessed && at !== undefined && at === fits.upTo(Infinity)) offset = at - stated;
    return fits;
  });
}

/** How far below one hunk's start the next must start. Context may overlap, but changes may not. */
function leastStep({ before, trailing }: Change, next: Change): number {
  return Math.max(before.length - trailing - next.leading, Math.sign(before.length));
}

/** Each hunk as far up as it can go below the one before it; undefined if one then has no place. */
function highestInOrder(fits: Fits[]): number[] | undefined {
  const places: number[] = [];
  for (const [index, each] of fits.entries()) {
    const above = fits[index - 1];
    const at = each.from(above ? (places.at(-1) ?? 0) + leastStep(above.change, each.change) : 0);
    if (at === undefined) return undefined;
    places.push(at);
  }
  return places;
}

function lowestInOrder(fits: Fits[]): number[] {
  const places: number[] = [];
  let below: Fits | undefined;
  for (const each of fits.toReversed()) {
    const limit = below ? (places.at(-1) ?? 0) - leastStep(each.change, below.change) : Infinity;
    places.push(each.upTo(limit) ?? 0);
    below = each;
  }
  return places.reverse();
}

/** The old side of a hunk that only adds lines at one end is still there once it has been applied. */
function checkNotApplied(content: ContentLines, change: Change, at: number): void {
  const { before, after, leading, trailing, hunk } = change;
  const growth = after.length - before.length;
  if (growth <= 0) return;
  // A hunk that needed no repair shows by its context at which end it adds, if at any.
  const starts = [];
  if (hunk.repaired ?? trailing < leading) starts.push(at);
  if (hunk.repaired ?? leading < trailing) starts.push(at - growth);
  const line = starts.find((start) => content.holds(after, start));
  if (line !== undefined) throw misfit(content, change, line);
}
