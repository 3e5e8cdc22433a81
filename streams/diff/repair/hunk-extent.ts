// Where a hunk ends when its counts cannot be trusted. Lines are without their line ends.
import {
  TextAfterHunk,
  BODY_LINE,
  BOUNDARY,
  LIST_ITEM,
  RULE,
  SENTENCE_ITEM,
} from '../read/text-after-hunk.js';
import { findLabels, isLabel } from './labels.js';

export interface Counts {
  oldLines: number;
  newLines: number;
}

/** What comes after the lines: a hunk header, another sure sign of an end, nothing, or too many more. */
export type Boundary = 'hunk' | 'other' | 'end' | 'more';

/** What is known of a hunk beside its lines. */
export interface Setting {
  /** As its header states them. */
  counts: Counts | undefined;
  next: Boundary;
  isNewFile: boolean;
  /** The format has nothing between hunks. */
  hasNoProse?: boolean;
}

const SENTENCE = /^[*#>`\d. ]*[A-Z][\w'’]*([ ,].*[.:!?*]|[.:!]\**)$|^#+ [A-Z]|^\.{3}/;

export const isChange = (text: string): boolean => text.startsWith('+') || text.startsWith('-');
export const isBlank = (text: string): boolean => text.trim() === '';

/** Prose, or a line of context that has lost its leading space. */
export const isUnmarked = (text: string): boolean => /^[^-+ \\]/.test(text);

/** Whether a hunk that uses up its counts at `extent` ends there, and not on a signature or labels. */
export function isSound(lines: string[], extent: number): boolean {
  const last = lines[extent - 1] ?? '';
  if (last.startsWith('+++ ') || last === '-- ' || last === '--') return false;
  const firstChange = lines.findIndex(isChange);
  return firstChange >= 0 && firstChange < extent && !goesOn(lines.slice(extent));
}

/** How many of the lines below a hunk's header are the hunk's. */
export function extentOf(all: string[], setting: Setting): number {
  const { counts, next } = setting;
  const counted = counts && countedExtent(all, counts);
  const labelsStart = next === 'hunk' ? labelsAt(all, counted) : Infinity;
  if (setting.hasNoProse && next !== 'end') {
    return all.slice(0, labelsStart).findLastIndex((text) => text !== '') + 1;
  }
  const above = all.slice(0, Math.min(labelsStart, signatureAt(all, counted)));
  const lines = above.slice(0, boundaryAt(above, counted));
  const isCountRight =
    counted !== undefined &&
    counted <= lines.length &&
    !endsInProse(lines.slice(0, counted)) &&
    !goesOn(lines.slice(counted));
  if (isCountRight) return counted;
  const isEnclosed = next !== 'end' || lines.length < above.length;
  const end = unmarkedRunEnd(lines, markedExtent(lines, isEnclosed), isEnclosed);
  return countedLinesEnd(lines, end, setting);
}

/** Whether the lines below a hunk whose counts are used up are more of it. */
function goesOn(lines: string[]): boolean {
  const textAfterHunk = new TextAfterHunk();
  return (
    BODY_LINE.test(lines[0] ?? '') ||
    lines.some((text, index) => textAfterHunk.continuesHunk(text, lines[index + 1]))
  );
}

export function countLines(lines: string[]): Counts {
  const lacking = (marker: string): number =>
    lines.filter((text) => !text.startsWith(marker) && !text.startsWith('\\')).length;
  return { oldLines: lacking('+'), newLines: lacking('-') };
}

/** Where both counts are used up together, if they ever are. */
function countedExtent(lines: string[], { oldLines, newLines }: Counts): number | undefined {
  for (let index = 0; index <= lines.length; index++) {
    const marker = lines[index]?.[0];
    if (marker === '\\') continue;
    if (oldLines === 0 && newLines === 0) return index;
    if (marker !== '+') oldLines--;
    if (marker !== '-') newLines--;
  }
  return undefined;
}

/** Where the next file's labels start. Counts that are too large run over them. */
function labelsAt(lines: string[], counted: number | undefined): number {
  const labels = findLabels(lines);
  if (!labels) return Infinity;
  const { first, last } = labels;
  // Only a diff without context has a hunk that ends in a change and is not the file's last.
  if (counted === last + 1 && !lines.some((text) => text.startsWith(' '))) return Infinity;
  // Alone, a `---` line may as well delete a comment of SQL.
  const isDeletion = first === last && /^--- (?!a\/)/.test(lines[last] ?? '');
  return isDeletion && counted !== first ? Infinity : first;
}

/**
 * The first fence or other boundary that ends the hunk. One with more of the hunk below it is
 * context that has lost its space, which is safe to assume, because context must match the file.
 */
function boundaryAt(lines: string[], counted: number | undefined): number {
  for (let at = 0; at < lines.length; at++) {
    if (!BOUNDARY.test(lines[at] ?? '')) continue;
    if (counted !== undefined && counted <= at && !goesOn(lines.slice(counted, at))) return at;
    const more = moreBelow(lines, at);
    if (more === undefined) return at;
    at = more;
  }
  return lines.length;
}

/** The first line below a boundary that can hardly be anything but a hunk's. */
function moreBelow(lines: string[], boundary: number): number | undefined {
  const mayCloseFence = /^(```|~~~)[`~]* *$/.test(lines[boundary] ?? '');
  let hasGap = false;
  for (let at = boundary + 1; at < lines.length; at++) {
    const text = lines[at] ?? '';
    const isMarked = isChange(text) || (at === boundary + 1 && BODY_LINE.test(text));
    if (isMarked && !LIST_ITEM.test(text) && !RULE.test(text) && !isLabel(text)) return at;
    // A paragraph and then another block, such as one that explains the change.
    if (hasGap && mayCloseFence && BOUNDARY.test(text)) return undefined;
    hasGap ||= text === '';
  }
  return undefined;
}

function signatureAt(lines: string[], counted = 0): number {
  const at = lines.findIndex((text, index) => {
    const below = lines[index + 1] ?? '';
    if (/^-- ?$/.test(text) && /^\d+\.\d+/.test(below)) return true;
    return text === '-- ' && index >= counted && !/^[-+ ]/.test(below);
  });
  return at < 0 ? Infinity : at;
}

/** Counts that are too large can be used up by chance, on a paragraph below the hunk. */
function endsInProse(lines: string[]): boolean {
  const lastChange = lines.findLastIndex(isChange);
  const first = lines.findIndex((text) => isUnmarked(text) && !text.startsWith('\t'));
  return (
    first > lastChange && lines[first - 1] === '' && lines.some((text) => text.startsWith(' '))
  );
}

/** Up to the last line that looks like a hunk's, leaving out paragraphs and lists below it. */
function markedExtent(lines: string[], isEnclosed: boolean): number {
  let end = 0;
  let hasProse = false;
  let hasGap = false;
  for (const [index, text] of lines.entries()) {
    let isOwn: boolean;
    if (isChange(text)) {
      const isItem = !isEnclosed && SENTENCE_ITEM.test(text);
      const startsList = lines[index - 1] === '' && (isItem || RULE.test(text));
      isOwn = !startsList && !(hasProse && hasGap && LIST_ITEM.test(text));
    } else {
      isOwn = /^[ \t\\]/.test(text) && !(hasProse && hasGap);
    }
    if (isOwn) [end, hasProse, hasGap] = [index + 1, false, false];
    else if (text === '') hasGap = true;
    else hasProse = true;
  }
  return end;
}

/** Unmarked lines right below are context if others were, or if prose would not stand there. */
function unmarkedRunEnd(lines: string[], end: number, isEnclosed: boolean): number {
  let runEnd = end;
  while (isUnmarked(lines[runEnd] ?? '') && !/^\.{3}/.test(lines[runEnd] ?? '')) runEnd++;
  const fillsEnclosure = isEnclosed && lines.slice(runEnd).every(isBlank);
  return fillsEnclosure || lines.slice(0, end).some(isUnmarked) ? runEnd : end;
}

/** Lines that the counts still call for may have lost their markers, unless they read as prose. */
function countedLinesEnd(lines: string[], start: number, { counts, isNewFile }: Setting): number {
  const found = countLines(lines.slice(0, start));
  const stated = counts ?? (isNewFile ? { oldLines: 0, newLines: Infinity } : found);
  const oldLeft = Math.max(stated.oldLines - found.oldLines, 0);
  const newLeft = Math.max(stated.newLines - found.newLines, 0);
  const last = lines.findLastIndex((text) => !isBlank(text));
  if (isNewFile && start + newLeft === last + 1) return last + 1;
  let end = start;
  for (let at = start; at <= last && at < start + oldLeft + newLeft; at++) {
    const text = lines[at] ?? '';
    if (isBlank(text)) continue;
    const mayBeProse = at > end || oldLeft === newLeft;
    if (isChange(text) || (mayBeProse && SENTENCE.test(text))) break;
    end = at + 1;
  }
  return end;
}
