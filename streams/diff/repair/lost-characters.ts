// The characters that editors, mailers and `trim()` take from a hunk, put back.
import { count } from '../../core/strings.js';
import type { Repair } from '../read/header-reader.js';
import type { SavedLine } from '../read/saved-lines.js';
import { type Counts, countLines, isUnmarked } from './hunk-extent.js';

const USUAL_CONTEXT = 3;

/** A new file has no context, so an empty line in it is an added one. */
export function restoreBlankAdditions(body: SavedLine[], repair: Repair): void {
  for (const line of body) {
    if (line.text !== '') continue;
    line.text = '+';
    repair('read this empty line of a new file as an added one', line.line);
  }
}

/** Gives each line of context its space. */
export function restoreSpaces(body: SavedLine[], repair: Repair): void {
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
export function restoreEnd(body: SavedLine[], stated: Counts | undefined, repair: Repair): void {
  const last = body.at(-1);
  if (last?.eol !== '') return;
  const eol = (last.eol = body.at(-2)?.eol ?? '\n');
  repair('added the line feed that the last line lacks', last.line);
  if (!stated || !/^[-+]/.test(last.text)) return;
  const found = countLines(body.map(({ text }) => text));
  if (!isTrimmed(found, stated)) return;
  const missing = stated.oldLines - found.oldLines;
  for (let added = 0; added < missing; added++) body.push({ ...last, text: ' ', eol });
  repair(`added ${count(missing, 'blank line')} of context, lost to trimming`, last.line);
}

/** Whether all that a hunk lacks is as much context as may have been blank. */
export function isTrimmed(found: Counts, stated: Counts): boolean {
  const missing = stated.oldLines - found.oldLines;
  return missing > 0 && missing <= USUAL_CONTEXT && missing === stated.newLines - found.newLines;
}
