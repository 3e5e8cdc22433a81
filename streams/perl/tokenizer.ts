// The core over bytes, and the faces that need no stream.
import { checkArgument, checkOptions } from '../core/arguments.js';
import type { Core, Emit } from '../core/core.js';
import { LineReader } from '../core/input/line-reader.js';
import type { ParseOptions } from '../core/options.js';
import { createReport, type ProblemEvent, type Report } from '../core/problem.js';
import { parseAll } from '../core/run.js';
import { PerlLexer, type PerlLineEvent } from './lexer.js';
import { LEXER_OPTIONS, PERL_OPTIONS } from './option-kinds.js';
import {
  checkState,
  type GroupOf,
  type PerlLexerOptions,
  type PerlOptions,
  settingsOf,
} from './options.js';
import type { PerlState } from './state.js';

export type PerlEvent = PerlLineEvent | ProblemEvent;

export function openPerlTokenizer(
  emit: Emit<PerlEvent>,
  options: PerlOptions = {},
  groupOf?: GroupOf,
): Core<Buffer, PerlEvent> {
  const report = createReport(emit, options);
  const lexer = new PerlLexer(settingsOf(options, groupOf), checkState(options.state), report);
  return feedLexer(lexer, emit, report, options);
}

/** Gives a lexer the lines of one input, and emits what it makes of them. */
export function feedLexer(
  lexer: PerlLexer,
  emit: Emit<PerlLineEvent>,
  report: Report,
  options: ParseOptions,
): Core<Buffer, PerlEvent> {
  const emitLines = (isFinal: boolean): void => {
    for (let event; (event = lexer.next(isFinal));) emit(event);
  };
  const reportAfterHeldLines: Report = (code, reason, at) => {
    emitLines(true);
    report(code, reason, at);
  };
  return new LineReader(
    {
      line(line) {
        // With the whole block queued, a look at the next line seldom has to wait for it.
        do lexer.add(line.text(), line.eol, line.offset);
        while (line.next());
        emitLines(false);
      },
      end: () => emitLines(true),
      lineLost: () => lexer.skipLine(),
    },
    reportAfterHeldLines,
    options,
  );
}

/** Tokenizes a whole source. */
export function tokenizePerlSync(
  input: Uint8Array | string,
  options?: PerlOptions & { onError?: 'throw' | undefined },
): PerlLineEvent[];
export function tokenizePerlSync(input: Uint8Array | string, options: PerlOptions): PerlEvent[];
export function tokenizePerlSync(input: Uint8Array | string, options?: PerlOptions): PerlEvent[] {
  options = checkOptions('tokenizePerlSync', options, PERL_OPTIONS);
  return parseAll((emit) => openPerlTokenizer(emit, options), input);
}

export interface PerlLineWithState extends PerlLineEvent {
  /** The state after this line. */
  state: PerlState;
}

/** Tokenizes lines, with or without their ends, taking no more of them than each result needs. */
export function tokenizePerlLines(
  lines: Iterable<string>,
  options: PerlLexerOptions = {},
): Generator<PerlLineWithState, void> {
  options = checkOptions('tokenizePerlLines', options, LEXER_OPTIONS);
  return lexLines(new PerlLexer(settingsOf(options), checkState(options.state)), lines);
}

export const BYTE_ORDER_MARK = '\ufeff';

/** A byte-order mark before the source's first line is dropped, and `onMark` is told. */
export function* lexLines(
  lexer: PerlLexer,
  lines: Iterable<string>,
  onMark?: () => void,
): Generator<PerlLineWithState, void> {
  checkArgument('the lines', lines, 'iterable');
  function* ready(isFinal: boolean): Generator<PerlLineWithState> {
    for (let event; (event = lexer.next(isFinal));) yield { ...event, state: lexer.state };
  }
  let isFirst = lexer.state.line === 0;
  // A string is iterable too, but by its characters.
  for (const line of typeof lines === 'string' ? lines.split(/(?<=\n)/) : lines) {
    checkArgument('each line', line, 'string');
    const eol = ['\r\n', '\n'].find((ending) => line.endsWith(ending)) ?? '';
    const hasMark = isFirst && line.startsWith(BYTE_ORDER_MARK);
    isFirst = false;
    if (hasMark) onMark?.();
    lexer.add(line.slice(hasMark ? 1 : 0, line.length - eol.length), eol);
    yield* ready(false);
  }
  yield* ready(true);
}
