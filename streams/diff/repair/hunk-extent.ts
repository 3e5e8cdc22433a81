// Where a hunk ends when its counts cannot be trusted. Lines are without their line ends.
import {
  TextAfterHunk,
  BODY_LINE,
  LIST_ITEM,
  RULE,
  SENTENCE_ITEM,
} from '../read/text-after-hunk.js';

export interface Counts {
  oldLines: number;
  newLines: number;
}

/** What comes after the lines: a hunk header, another sure sign of an end, or nothing. */
export type Boundary = 'hunk' | 'other' | 'end';

const isChange = (text: string): boolean => text.startsWith('+') || text.startsWith('-');
const isBlank = (text: string): boolean => text.trim() === '';

/** Prose, or a line of context that has lost its leading space. */
export const isUnmarked = (text: string): boolean => /^[^-+ \\]/.test(text);

/** How many of the lines below a hunk's header are the hunk's. */
export function extentOf(all: string[], stated: Counts | undefined, next: Boundary): number {
  const counted = stated && countedExtent(all, stated);
  const lines = all.slice(0, Math.min(labelsAt(all, counted, next), signatureAt(all, counted)));
  const isCountRight =
    counted !== undefined &&
    counted <= lines.length &&
    !endsInProse(lines.slice(0, counted)) &&
    !goesOn(lines.slice(counted));
  return isCountRight ? counted : apparentExtent(lines, next);
}

/** Whether the lines below a hunk whose counts are used up are more of it. */
export function goesOn(lines: string[]): boolean {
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

/** The next file's `---` and `+++` lines, or its `+++` alone. Counts that are too large run over them. */
function labelsAt(lines: string[], counted: number | undefined, next: Boundary): number {
  const last = lines.findLastIndex((text) => !isBlank(text));
  if (next !== 'hunk' || !lines[last]?.startsWith('+++ ')) return Infinity;
  // Only a diff without context has a hunk that ends in a change and is not the file's last.
  if (counted === last + 1 && !lines.some((text) => text.startsWith(' '))) return Infinity;
  return lines[last - 1]?.startsWith('--- ') ? last - 1 : last;
}

/** Whether these are a `---` and a `+++` line that name one file. */
export function areLabels(above = '', below = ''): boolean {
  if (!above.startsWith('--- ') || !below.startsWith('+++ ')) return false;
  const [from, to] = [above, below].map((text) => text.slice(4).split('\t')[0]?.split('/').at(-1));
  return from === to || from === 'null' || to === 'null';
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
function apparentExtent(lines: string[], next: Boundary): number {
  let end = 0;
  let hasProse = false;
  let hasGap = false;
  for (const [index, text] of lines.entries()) {
    let isOwn: boolean;
    if (isChange(text)) {
      const startsList = lines[index - 1] === '' && (SENTENCE_ITEM.test(text) || RULE.test(text));
      isOwn = !startsList && !(hasProse && hasGap && LIST_ITEM.test(text));
    } else {
      isOwn = /^[ \t\\]/.test(text) && !(hasProse && hasGap);
    }
    if (isOwn) [end, hasProse, hasGap] = [index + 1, false, false];
    else if (text === '') hasGap = true;
    else hasProse = true;
  }
  // Unmarked lines right below are context if others were, or if prose would not stand there.
  let runEnd = end;
  while (isUnmarked(lines[runEnd] ?? '') && !/^\.{3}/.test(lines[runEnd] ?? '')) runEnd++;
  const isEnclosed = next !== 'end' && lines.slice(runEnd).every(isBlank);
  return isEnclosed || lines.slice(0, end).some(isUnmarked) ? runEnd : end;
}
