// A hunk's text made regular. All text here has one character for each byte.
import { count } from '../../core/strings.js';
import type { Repair } from '../read/header-reader.js';
import { type Counts, countLines, isUnmarked } from './hunk-extent.js';
import type { RawLine } from './raw-line.js';

/** What a hunk's header says, as far as it says anything. */
export interface StatedRanges {
  starts?: { oldStart: number; newStart: number };
  counts?: Counts;
}

const USUAL_CONTEXT = 3;

/** Reads `@@ -1,2 +1,3`, `@@ -1,? +1,? @@`, `@@ ... @@` and the like. */
export function readLooseRanges(text: string): StatedRanges {
  const [, oldStart, oldLines = '1', newStart, newLines = '1'] =
    /^@+ *-(\d{1,15})(?:, ?([^ ]+))? +\+(\d{1,15})(?:, ?([^ @]+))?/.exec(text) ?? [];
  if (oldStart === undefined) return {};
  const starts = { oldStart: Number(oldStart), newStart: Number(newStart) };
  const counts = { oldLines: Number(oldLines), newLines: Number(newLines) };
  return Number.isInteger(counts.oldLines + counts.newLines) ? { starts, counts } : { starts };
}

/** Gives each line of context its space. */
export function restoreSpaces(body: RawLine[], repair: Repair): void {
  const isLost = haveAllLostSpaces(body.map(({ text }) => text)) ? /^[^-+\\]/ : /^[^-+ \\]/;
  for (const line of body) {
    if (!isLost.test(line.text)) continue;
    line.text = ` ${line.text}`;
    repair('read this line as context that has lost its leading space', line.line);
  }
}

/** Indented context shows its loss too: with its marker, it would be indented by an odd number. */
function haveAllLostSpaces(lines: string[]): boolean {
  const isEven = (text: string): boolean => text.trim() === '' || /^( {2})*[^ ]/.test(text);
  return (
    lines.some((text) => isUnmarked(text) && !text.startsWith('\t')) &&
    !lines.includes(' ') &&
    lines.every((text) => isEven(text.replace(/^[-+]/, '')))
  );
}

/** Undoes `trim()`: the last line end, and blank context if none is left below the last change. */
export function restoreEnd(body: RawLine[], stated: Counts | undefined, repair: Repair): void {
  const last = body.at(-1);
  if (last?.eol !== '') return;
  const eol = (last.eol = body.at(-2)?.eol ?? '\n');
  repair('added the line feed that the last line lacks', last.line);
  if (!stated || !/^[-+]/.test(last.text)) return;
  const { oldLines, newLines } = countLines(body.map(({ text }) => text));
  const missing = stated.oldLines - oldLines;
  if (missing < 1 || missing > USUAL_CONTEXT || missing !== stated.newLines - newLines) return;
  for (let added = 0; added < missing; added++) body.push({ ...last, text: ' ', eol });
  repair(`added ${count(missing, 'blank line')} of context, lost to trimming`, last.line);
}

/** The start of a side that has `lines` lines, not the `stated` number. */
export function recountedStart(start: number, stated: number | undefined, lines: number): number {
  if (lines > 0) return Math.max(start, 1);
  return stated === 0 ? start : Math.max(start - 1, 0);
}
