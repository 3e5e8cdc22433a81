import type { Line } from '../../core/input/line.js';
import { codeAt } from '../../core/strings.js';
import type { HunkEvent, LineRange } from '../events.js';

const SPACE = 32;
const COMMA = 44;
const ZERO = 48;

// Exactly what git writes. Any other spelling takes the slower way, and is kept in the event.
const USUAL_HEADER =
  /@@ -(?:0|[1-9]\d{0,14})(?:,(?:0|[2-9]|[1-9]\d{1,14}))? \+(?:0|[1-9]\d{0,14})(?:,(?:0|[2-9]|[1-9]\d{1,14}))? @@/y;
const ANY_HEADER =
  /^(@{2,1000})((?: +-\d{1,15}(?:,\d{1,15})?){1,999} +\+\d{1,15}(?:,\d{1,15})?) *\1(?!@)/;

/** The hunk that this line opens, without its lines; undefined if it is no hunk header. */
export function parseHunkHeader(line: Line, onlyRanges = false): HunkEvent | undefined {
  const hunk = parseUsualHeader(line, onlyRanges) ?? parseAnyHeader(line.copy());
  return hunk && !onlyRanges ? withSpelling(hunk, line) : hunk;
}

/** Notes in the hunk how its header's line was saved. */
export function withSpelling(
  hunk: HunkEvent,
  { encoding, eol }: { encoding: string | undefined; eol: string },
): HunkEvent {
  if (encoding !== undefined) hunk.encoding = encoding;
  if (eol === '\r\n') hunk.crlf = true;
  return hunk;
}

function parseUsualHeader(line: Line, onlyRanges: boolean): HunkEvent | undefined {
  const { view, start } = line;
  USUAL_HEADER.lastIndex = start;
  if (!USUAL_HEADER.test(view)) return undefined;
  const rangesEnd = USUAL_HEADER.lastIndex;
  const end = line.contentEnd;
  if (end > rangesEnd && (end === rangesEnd + 1 || codeAt(view, rangesEnd) !== SPACE))
    return undefined;
  const hunk: HunkEvent = {
    type: 'hunk',
    oldStart: 0,
    oldLines: 1,
    newStart: 0,
    newLines: 1,
    heading: onlyRanges || end === rangesEnd ? '' : line.copy(rangesEnd + 1, end),
    lines: [],
  };
  // Reading the digits in place spares five strings for each hunk.
  let at = start + '@@ -'.length;
  const readNumber = (): number => {
    let value = 0;
    for (let code; (code = codeAt(view, at++)) >= ZERO;) value = value * 10 + code - ZERO;
    return value;
  };
  hunk.oldStart = readNumber();
  if (codeAt(view, at - 1) === COMMA) hunk.oldLines = readNumber();
  at += '+'.length;
  hunk.newStart = readNumber();
  if (codeAt(view, at - 1) === COMMA) hunk.newLines = readNumber();
  return hunk;
}

export function parseAnyHeader(text: string): HunkEvent | undefined {
  const [whole, fence, rangesText] = ANY_HEADER.exec(text) ?? [];
  if (!whole || !fence || !rangesText) return undefined;
  const parents = rangesText.trim().split(/ +/).map(parseRange);
  const result = parents.pop();
  const [first] = parents;
  if (!first || !result || parents.length !== fence.length - 1) return undefined;
  const hunk: HunkEvent = {
    type: 'hunk',
    oldStart: first.start,
    oldLines: first.lines,
    newStart: result.start,
    newLines: result.lines,
    heading: text.slice(whole.length).replace(/^ /, ''),
    lines: [],
  };
  if (parents.length > 1) hunk.parents = parents;
  if (formatHunkHeader(hunk) !== text) hunk.header = text;
  return hunk;
}

function parseRange(text: string): LineRange {
  const [start, lines = 1] = text.slice(1).split(',');
  return { start: Number(start), lines: Number(lines) };
}

/** The `@@` line as git writes it, without a line end. */
export function formatHunkHeader(hunk: HunkEvent): string {
  const { parents, heading } = hunk;
  const range = (start: number, lines: number): string =>
    lines === 1 && !parents ? `${start}` : `${start},${lines}`;
  const before = parents
    ? parents.map(({ start, lines }) => range(start, lines)).join(' -')
    : range(hunk.oldStart, hunk.oldLines);
  const fence = '@'.repeat((parents?.length ?? 1) + 1);
  const ranges = `${fence} -${before} +${range(hunk.newStart, hunk.newLines)} ${fence}`;
  return heading ? `${ranges} ${heading}` : ranges;
}

/** The `@@` line without its heading, to name a hunk in a message. */
export function formatRanges(hunk: HunkEvent): string {
  return formatHunkHeader({ ...hunk, heading: '' });
}

/** How many lines come before a range. An empty range is numbered by the line above it. */
export function linesAbove(start: number, lines: number): number {
  return lines === 0 ? start : Math.max(start - 1, 0);
}

export const NO_NEWLINE_NOTICE = '\\ No newline at end of file';
