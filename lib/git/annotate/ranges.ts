// Carries ranges of lines from one version of a file to an older one. Lines are counted from 0.

export interface Range {
  /** In the version that the range has reached. */
  start: number;
  length: number;
  /** The first line's place among all the lines that are being annotated. */
  place: number;
}

/** Lines that differ between two versions. The ends are exclusive. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

export function lengthOf(ranges: readonly Range[]): number {
  return ranges.reduce((count, { length }) => count + length, 0);
}

export function endOf(ranges: readonly Range[]): number {
  return ranges.reduce((end, { start, length }) => Math.max(end, start + length), 0);
}

/** Adds the lines outside the hunks to `older`, and gives those inside. It uses up `ranges`. */
export function passUnchanged(ranges: Range[], hunks: readonly Hunk[], older: Range[]): Range[] {
  const changed: Range[] = [];
  for (const range of ranges) {
    for (let at = countEndedBy(hunks, range.start); ;) {
      const hunk = hunks[at];
      const isChanged = hunk !== undefined && range.start >= hunk.newStart;
      const room = ((isChanged ? hunk.newEnd : hunk?.newStart) ?? Infinity) - range.start;
      const piece = room < range.length ? cutOff(range, room) : range;
      if (isChanged) {
        if (room > 0) changed.push(piece);
        at++;
      } else {
        const previous = at > 0 ? hunks[at - 1] : undefined;
        if (previous) piece.start += previous.oldEnd - previous.newEnd;
        older.push(piece);
      }
      if (piece === range) break;
    }
  }
  return changed;
}

/** Adds the lines that have a match in the older version to `older`, and gives the others. */
export function passMatched(
  ranges: readonly Range[],
  matches: ReadonlyMap<number, number>,
  older: Range[],
): Range[] {
  const unmatched: Range[] = [];
  for (const { start, length, place } of ranges) {
    for (let at = 0; at < length; at++) {
      const match = matches.get(start + at);
      const line = { start: match ?? start + at, length: 1, place: place + at };
      append(match === undefined ? unmatched : older, line);
    }
  }
  return unmatched;
}

function append(ranges: Range[], range: Range): void {
  const last = ranges.at(-1);
  const goesOn =
    last && last.start + last.length === range.start && last.place + last.length === range.place;
  if (goesOn) last.length += range.length;
  else ranges.push(range);
}

/** Takes the first lines out of a range. */
function cutOff(range: Range, length: number): Range {
  const { start, place } = range;
  range.start += length;
  range.place += length;
  range.length -= length;
  return { start, length, place };
}

function countEndedBy(hunks: readonly Hunk[], line: number): number {
  let low = 0;
  for (let high = hunks.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((hunks[middle]?.newEnd ?? 0) <= line) low = middle + 1;
    else high = middle;
  }
  return low;
}
