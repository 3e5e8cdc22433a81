import type { HunkLine } from '../diff/events.js';

/** A stretch of a line's text; `end` is exclusive. */
export interface Part {
  start: number;
  end: number;
}

/** With less than this share in common, two lines are not an edit of each other. */
const LEAST_SHARED = 0.3;

/**
 * What was edited within lines. Where deleted lines are followed by as many added ones, they are
 * paired in order, and each pair's common start and end are taken off.
 */
export function changedParts(lines: readonly HunkLine[]): Map<HunkLine, Part> {
  const parts = new Map<HunkLine, Part>();
  const runEnd = (from: number, kind: HunkLine['kind']): number => {
    let end = from;
    while (lines[end]?.kind === kind) end++;
    return end;
  };
  for (let at = 0; at < lines.length;) {
    const firstAdded = runEnd(at, 'delete');
    const end = runEnd(firstAdded, 'add');
    if (end - firstAdded === firstAdded - at) {
      lines.slice(at, firstAdded).forEach((deleted, index) => {
        const added = lines[firstAdded + index];
        if (added) comparePair(deleted, added, parts);
      });
    }
    at = Math.max(end, at + 1);
  }
  return parts;
}

function comparePair(deleted: HunkLine, added: HunkLine, parts: Map<HunkLine, Part>): void {
  const [before, after] = [deleted.text, added.text];
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  while (head > 0 && (splitsWord(before, head) || splitsWord(after, head))) head--;
  const tailSplitsWord = (text: string): boolean => splitsWord(text, text.length - tail);
  while (tail > 0 && (tailSplitsWord(before) || tailSplitsWord(after))) tail--;
  const indent = head - before.slice(0, head).trimStart().length;
  if (head + tail - indent < (shorter - indent) * LEAST_SHARED) return;
  for (const line of [deleted, added]) {
    const end = line.text.length - tail;
    if (end > head) parts.set(line, { start: head, end });
  }
}

/** All that is not ASCII counts as a letter, so no character is ever cut in two. */
function splitsWord(text: string, at: number): boolean {
  return /^[\w\x80-\uffff]{2}$/.test(text.slice(at - 1, at + 1));
}
