// The lines that `-L` chooses, read as `git blame` reads numbers there.
import { quote, RevstreamError } from '../../core/error.js';

/** Counted from 0. The end is exclusive, and may be Infinity. */
export interface LineSpan {
  start: number;
  end: number;
}

export const ALL_LINES: readonly LineSpan[] = [{ start: 0, end: Infinity }];

/** In order, with those that touch joined. */
export function parseLineSpans(ranges: string | readonly string[] = []): readonly LineSpan[] {
  const spans: LineSpan[] = [];
  const given = [ranges].flat().map(parseSpan);
  for (const span of given.sort((a, b) => a.start - b.start)) {
    const last = spans.at(-1);
    if (last && span.start <= last.end) last.end = Math.max(last.end, span.end);
    else spans.push(span);
  }
  return spans.length > 0 ? spans : ALL_LINES;
}

function parseSpan(range: string): LineSpan {
  const form = /^(?=.*\d)(0*[1-9]\d*)?(?:,(?:([+-]?)(0*[1-9]\d*))?)?$/.exec(range);
  if (!form) {
    const reason = `a range of lines must be like 40,60 or 40,+21, not ${quote(range)}`;
    throw new RevstreamError('BAD_OPTION', reason);
  }
  const [first, sign, second] = [Number(form[1] ?? 1), form[2], Number(form[3] ?? Infinity)];
  if (sign === '+') return { start: first - 1, end: first - 1 + second };
  if (sign === '-') return { start: Math.max(first - second, 0), end: first };
  return { start: Math.min(first, second) - 1, end: Math.max(first, second) };
}

/** Cuts the spans to a file's length. */
export function spansWithin(spans: readonly LineSpan[], lineCount: number): LineSpan[] {
  return spans
    .filter(({ start }) => start < lineCount)
    .map(({ start, end }) => ({ start, end: Math.min(end, lineCount) }));
}
