// Damage that no repair can undo, because some of a hunk's changes are lost or in doubt.
import { quote } from '../../core/error.js';
import { count } from '../../core/strings.js';
import { CHANGED_WORDS, type Fault } from '../read/hunk-faults.js';
import type { SavedLine } from '../read/saved-lines.js';
import { LINE_COST, MAX_HELD_LENGTH } from '../syntax/held-length.js';
import { type Counts, countLines, isChange, isUnmarked, type Setting } from './hunk-extent.js';
import { isTrimmed } from './lost-characters.js';

export const NO_PLACE: Fault = {
  code: 'BAD_HUNK',
  reason: 'this hunk has neither line numbers nor context to tell where it belongs',
};

export const TOO_LARGE: Fault = {
  code: 'LIMIT_EXCEEDED',
  reason: `this hunk needs repair, but is too large to hold: over ${MAX_HELD_LENGTH / 2 ** 20} MiB, or about ${count(MAX_HELD_LENGTH / LINE_COST, 'line')}`,
};

const USUAL_MISCOUNT = 3;

const badHunk = (reason: string): Fault => ({ code: 'BAD_HUNK', reason });

/** Why the hunk with this body, above the lines of `rest`, must be refused. */
export function lossIn(body: SavedLine[], rest: SavedLine[], setting: Setting): Fault | undefined {
  const { counts, next, isNewFile } = setting;
  const texts = body.map(({ text }) => text);
  const hasChanges = texts.some(isChange);
  if (!hasChanges && [...body, ...rest].some(({ text }) => CHANGED_WORDS.test(text))) {
    return badHunk('a --word-diff cannot be read');
  }
  if (counts && next === 'end' && rest.length === 0) {
    const cut = cutIn(body, countLines(texts), counts, hasChanges);
    if (cut) return { code: 'TRUNCATED', reason: `the input ends ${cut}` };
  }
  if (!hasChanges && counts && (counts.oldLines === 0) !== (counts.newLines === 0)) {
    return badHunk('the lines that this hunk adds or deletes are missing, or have no markers');
  }
  const unmarked = isNewFile ? texts.find((text) => /^[^+\\]/.test(text)) : undefined;
  if (unmarked !== undefined && !isChange(unmarked)) {
    return badHunk(`a new file has only added lines, but ${quote(unmarked)} has no + before it`);
  }
  const lost = counts ? lostChange(texts, counts, hasChanges) : oddLineOut(texts, hasChanges);
  if (lost === undefined) return undefined;
  return badHunk(`in this hunk, ${quote(lost)} or a line near it seems to have lost a + or -`);
}

function cutIn(
  body: SavedLine[],
  found: Counts,
  stated: Counts,
  hasChanges: boolean,
): string | undefined {
  const left = [stated.oldLines - found.oldLines, stated.newLines - found.newLines];
  const lacking = Math.max(...left);
  if (lacking <= 0) return undefined;
  if (!hasChanges) return 'before the hunk changes anything';
  const last = body.at(-1);
  if (last?.eol !== '' || !isChange(last.text) || isTrimmed(found, stated)) return undefined;
  // Counts that one side has overrun are wrong anyway, and say nothing by a line or two.
  if (Math.min(...left) < 0 && lacking <= USUAL_MISCOUNT) return undefined;
  const short = `${count(lacking, 'line')} short of the hunk's counts`;
  return `within a changed line, ${short}; if it is whole, end it with a line feed`;
}

/** A line without a marker among context that has its own, in a hunk that would change nothing. */
function oddLineOut(texts: string[], hasChanges: boolean): string | undefined {
  return !hasChanges && texts[0]?.startsWith(' ') ? texts.find(isUnmarked) : undefined;
}

/** A line that would be read as context, though the counts come out exactly if it is a change. */
function lostChange(texts: string[], stated: Counts, hasChanges: boolean): string | undefined {
  const found = countLines(texts);
  // A change that is read as context gives one side a line too many.
  const [added, deleted] = [found.oldLines - stated.oldLines, found.newLines - stated.newLines];
  if (added < 0 || deleted < 0 || added + deleted === 0) return undefined;
  const unmarked = texts.filter(isUnmarked);
  const isExplained = unmarked.length === added + deleted;
  return isExplained || (!hasChanges && added !== deleted && added * deleted === 0)
    ? (unmarked[0] ?? texts[0])
    : undefined;
}
