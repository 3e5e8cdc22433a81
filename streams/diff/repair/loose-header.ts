// A hunk's `@@` line, as far as it says anything, and the ranges that are made of it.
import { detach } from '../../core/strings.js';
import type { HunkEvent } from '../events.js';
import type { SavedLine } from '../read/saved-lines.js';
import { linesAbove, parseAnyHeader, withSpelling } from '../syntax/hunk-header.js';
import type { Counts } from './hunk-extent.js';

interface Starts {
  oldStart: number;
  newStart: number;
}

export interface LooseHeader {
  starts?: Starts;
  counts?: Counts;
  heading: string;
  /** The heading has no closing `@@` before it, and so must be a line of the file. */
  isScope?: boolean;
}

const RANGES = /^[-+ @]{0,4}? *-(\d{1,15})(?:, ?([^ ]+))? +\+(\d{1,15})(?:, ?([^ @]+))?/;
/** `...`, `-X,Y +A,B`, `line 12` and the like. */
const STAND_IN = /^([^\p{L}]*|-\S* \+.*|lines? [-\d]+)$/iu;
/** Git ties a hunk that starts at line 1 to the top of the file, and looks for any other. */
const FIRST_GUESS = 2;

/** The hunk that a valid header opens. */
export function readHunkHeader(line: SavedLine): HunkEvent | undefined {
  const hunk = line.text.startsWith('@@') ? parseAnyHeader(detach(line.text)) : undefined;
  return hunk && withSpelling(hunk, line);
}

/** Reads `@@ -1,2 +1,3`, `@@ -1,? +1,? @@`, `@@ ... @@`, `@@ def f():` and the like. */
export function readLooseHeader(text: string): LooseHeader {
  const inner = text.replace(/^@+/, '');
  const closing = inner.search(/ @@+( |$)/);
  const heading = closing < 0 ? '' : detach(inner.slice(closing).replace(/^ @+ ?/, ''));
  const [, oldStart, oldLines = '1', newStart, newLines = '1'] = RANGES.exec(text) ?? [];
  if (oldStart === undefined) {
    const words = (closing < 0 ? inner : inner.slice(0, closing)).trim();
    if (heading !== '' || STAND_IN.test(words)) return { heading };
    return { heading: detach(words), isScope: closing < 0 };
  }
  const starts = { oldStart: Number(oldStart), newStart: Number(newStart) };
  const counts = { oldLines: Number(oldLines), newLines: Number(newLines) };
  const hasCounts = Number.isSafeInteger(counts.oldLines + counts.newLines);
  return hasCounts ? { starts, counts, heading } : { starts, heading };
}

/** The hunk with these counts. Without starts of its own, it is put right below the hunk `above`. */
export function recountedHunk(
  { starts, counts: stated, heading }: LooseHeader,
  counts: Counts,
  above: HunkEvent | undefined,
): HunkEvent {
  const { oldStart, newStart } = starts ?? guessStarts(counts, above);
  return {
    type: 'hunk',
    oldStart: recountedStart(oldStart, stated?.oldLines, counts.oldLines),
    oldLines: counts.oldLines,
    newStart: recountedStart(newStart, stated?.newLines, counts.newLines),
    newLines: counts.newLines,
    heading,
    lines: [],
  };
}

function guessStarts({ oldLines, newLines }: Counts, above: HunkEvent | undefined): Starts {
  if (!above) {
    const start = oldLines === 0 || newLines === 0 ? 1 : FIRST_GUESS;
    return { oldStart: start, newStart: start };
  }
  return {
    oldStart: linesAbove(above.oldStart, above.oldLines) + above.oldLines + 1,
    newStart: linesAbove(above.newStart, above.newLines) + above.newLines + 1,
  };
}

/** The start of a side that has `lines` lines, not the `stated` number. */
function recountedStart(start: number, stated: number | undefined, lines: number): number {
  if (lines > 0) return Math.max(start, 1);
  return stated === 0 ? start : Math.max(start - 1, 0);
}
