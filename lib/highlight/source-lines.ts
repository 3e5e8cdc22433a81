// What the engines that are not the Perl tokenizer share: plain lines in, line events out.
import type { Core, Emit } from '../../streams/core/core.js';
import type { Line } from '../../streams/core/input/line.js';
import { LineReader } from '../../streams/core/input/line-reader.js';
import type { ParseOptions } from '../../streams/core/options.js';
import type { ProblemEvent, Report } from '../../streams/core/problem.js';
import type { LineEvent, Token } from '../../streams/core/tokens.js';
import { plainTokens } from '../../streams/render/text/painter.js';

/** What every engine gives. */
export type SourceEvent = LineEvent | ProblemEvent;

export type Style = Pick<Token, 'kind' | 'group'>;

/** A stretch of a line that an engine gave one style. */
export interface Run {
  style: Style;
  length: number;
}

export const PLAIN: Style = { kind: 'Text' };

/** Vim and highlight.js take quadratic time over a line, so they get none longer than this. */
export const MAX_HIGHLIGHTED_LINE = 5000;

export const textOf = ({ tokens }: LineEvent): string => tokens.map(({ text }) => text).join('');

/** The engine that highlights nothing. The others start from its lines. */
export function openPlainEngine(
  emit: Emit<LineEvent>,
  report: Report,
  options: ParseOptions,
): Core<Buffer, never> {
  const line = (each: Line): void =>
    emit({ type: 'line', number: each.line, tokens: plainTokens(each.text()), eol: each.eol });
  return new LineReader({ line, end: () => undefined }, report, options);
}

/** Adds to a line's runs, joining neighbours of one style. */
export function addRun(runs: Run[], style: Style, length: number): void {
  const last = runs.at(-1);
  if (last?.style === style) last.length += length;
  else if (length > 0) runs.push({ style, length });
}

/**
 * Cuts a line at an engine's runs. The text always comes from the line itself, so no engine can
 * lose or change any; what the runs do not reach is plain.
 */
export function cutText(text: string, runs: readonly Run[]): Token[] {
  const tokens: Token[] = [];
  let [from, to] = [0, 0];
  for (const { style, length } of runs) {
    to += length;
    const end = isLowSurrogate(text.charCodeAt(to)) ? to + 1 : to;
    if (end > from && from < text.length) tokens.push(tokenOf(style, text.slice(from, end)));
    from = end;
  }
  return from < text.length ? [...tokens, ...plainTokens(text.slice(from))] : tokens;
}

/** The lines of a tool's output, which as one string might not fit the heap. */
export function* linesOf(output: Buffer, encoding: BufferEncoding): Generator<string, undefined> {
  for (let from = 0, to; from < output.length; from = to + 1) {
    to = output.indexOf('\n', from);
    if (to < 0) to = output.length;
    yield output.toString(encoding, from, to);
  }
}

/** The same as `cutText`, line after line, for a tool that counts the bytes of UTF-8. */
export function* cutLines(
  lines: readonly string[],
  nextRuns: () => readonly Run[],
): Generator<Token[]> {
  for (const line of lines) yield cutBytes(line, nextRuns());
}

/** A run may end inside a character. */
function cutBytes(text: string, runs: readonly Run[]): Token[] {
  if (Buffer.byteLength(text) === text.length) return cutText(text, runs);
  const bytes = Buffer.from(text);
  let [from, to] = [0, 0];
  const inCharacters = runs.map(({ style, length }) => {
    const start = from;
    to += length;
    from = Math.max(from, to);
    while (isContinuation(bytes[from])) from++;
    return { style, length: bytes.toString('utf8', start, from).length };
  });
  return cutText(text, inCharacters);
}

function tokenOf({ kind, group }: Style, text: string): Token {
  return group === undefined ? { kind, text } : { kind, text, group };
}

const isLowSurrogate = (code: number): boolean => (code & 0xfc00) === 0xdc00;

const isContinuation = (byte = 0): boolean => (byte & 0xc0) === 0x80;
