// Lines in, `line` events out: what a line is by its place, and the loop that drives the steps.
import { RevstreamError } from '../core/error.js';
import type { Report } from '../core/problem.js';
import type { LineEvent, PerlTokenKind } from '../core/tokens.js';
import { lexCode } from './grammar/code.js';
import { enterBodies, lexFormatLine, lexTerminator } from './grammar/heredocs.js';
import { lexPattern } from './grammar/patterns.js';
import { cutAtCloser, lexCloser, lexOpener } from './grammar/quotes.js';
import { lexString } from './grammar/strings.js';
import type { Settings } from './options.js';
import { characterEnd, charAt, spaceEnd } from './scan/characters.js';
import { Cursor } from './scan/cursor.js';
import { LineQueue, type SourceLine, STARVED } from './scan/look-ahead.js';
import { type Body, expectsOperator, type Frame, type PerlState, START_STATE } from './state.js';

export type PerlLineEvent = LineEvent<PerlTokenKind>;

const POD_START = /^=[A-Za-z]/;
const POD_COMMAND = /^=(?:pod|head\d|over|item|back|begin|end|for|encoding|cut)(?:\s|$)/;
const POD_END = /^=cut(?![A-Za-z])/;

/** A step may only change the state. Text that no step will take must still not stop the lexer. */
const MAX_IDLE_STEPS = 100;

const throwProblem: Report = (code, reason, { line }) => {
  throw new RevstreamError(code, reason, { line });
};

export class PerlLexer {
  readonly #queue: LineQueue;
  readonly #report: Report;
  #cursor: Cursor;
  #lineCount: number;
  #inPod: boolean;
  #wasPod: boolean;
  /** The line that is half read, because it waits for a later one. */
  #line: SourceLine | undefined;

  constructor(settings: Settings, state: PerlState, report = throwProblem) {
    this.#queue = new LineQueue(settings.maxLookAhead);
    this.#queue.reach = state.lookAhead;
    this.#report = report;
    this.#cursor = new Cursor(state, settings, this.#queue);
    this.#lineCount = state.line;
    this.#inPod = state.inPod;
    this.#wasPod = state.wasPod;
  }

  /** The state after the line that `next` has just given. */
  get state(): PerlState {
    const { codeTerm, expect, subject, brackets, frames, subs, scopes } = this.#cursor;
    return {
      line: this.#lineCount,
      lookAhead: this.#queue.reach,
      inPod: this.#inPod,
      wasPod: this.#wasPod,
      codeTerm,
      expect,
      subject,
      brackets: [...brackets],
      frames: frames.map((frame) => ({ ...frame })),
      subs: subs.text,
      scopes: [...scopes],
    };
  }

  /** Whether the line that `next` has just given is POD that stands before the end of the code. */
  get wasInlinePod(): boolean {
    return this.#wasPod && this.#cursor.codeTerm === '';
  }

  add(text: string, eol: string, offset = 0): void {
    this.#queue.add({ text, eol, offset });
  }

  /** Counts a line that could not be read. */
  skipLine(): void {
    this.#lineCount++;
  }

  /** The next line, once it is complete. With `isFinal`, no line waits for more to be added. */
  next(isFinal: boolean): PerlLineEvent | undefined {
    this.#queue.isFinal = isFinal;
    for (let line; (line = this.#line ?? this.#queue.take());) {
      const cursor = this.#cursor;
      try {
        if (!this.#line) this.#beginLine(line);
        finishLine(cursor);
        this.#line = undefined;
        return { type: 'line', number: ++this.#lineCount, tokens: cursor.tokens, eol: line.eol };
      } catch (error) {
        if (error === STARVED) return undefined;
        if (!(error instanceof RevstreamError)) throw error;
        this.#line = undefined;
        this.#cursor = new Cursor(START_STATE, cursor.settings, this.#queue);
        this.#report(error.code, error.reason, { line: ++this.#lineCount, offset: line.offset });
      }
    }
    return undefined;
  }

  #beginLine(line: SourceLine): void {
    const cursor = this.#cursor;
    const { text } = line;
    this.#line = line;
    cursor.beginLine(text);
    const startsWithEquals = charAt(text, 0) === '=';
    this.#wasPod = this.#inPod || (startsWithEquals && startsPod(cursor));
    if (this.#wasPod) {
      // A `=cut` that ends nothing starts POD for perl, but not once the code has ended.
      const canEnd = this.#inPod || cursor.codeTerm !== '';
      this.#inPod = !(startsWithEquals && canEnd && POD_END.test(text));
      cursor.emit('Comment_POD', text.length);
    } else if (cursor.frame) {
      resumeFrames(cursor);
    } else if (cursor.codeTerm !== '') {
      cursor.emit('DATA', text.length);
    } else if (this.#lineCount === 0 && text.startsWith('#!')) {
      cursor.emit('Directive', text.length);
    }
  }
}

function startsPod({ text, frame, codeTerm, expect }: Cursor): boolean {
  if (frame || codeTerm === '__DATA__') return false;
  // Where an operator is expected, `=length` is an assignment.
  return (expectsOperator(expect) ? POD_COMMAND : POD_START).test(text);
}

/** A heredoc's or a format's body interrupts the frames below it. Those above it go on. */
function resumeFrames(cursor: Cursor): void {
  const { frames } = cursor;
  const bodyIndex = frames.findLastIndex(isBody);
  const body = bodyIndex < 0 ? undefined : frames[bodyIndex];
  if (body && isBody(body) && lexTerminator(cursor, body)) return;
  for (let index = bodyIndex + 1; index < frames.length; index++) {
    const frame = frames[index];
    if (frame?.type === 'quote' && frame.open !== '') cutAtCloser(cursor, frame);
  }
  if (cursor.frame?.type === 'format') lexFormatLine(cursor, cursor.frame);
}

function isBody(frame: Frame): frame is Body {
  return frame.type === 'heredoc' || frame.type === 'format';
}

function finishLine(cursor: Cursor): void {
  for (;;) {
    for (let idleSteps = 0; cursor.at < cursor.text.length;) {
      const { at } = cursor;
      step(cursor);
      idleSteps = cursor.at === at ? idleSteps + 1 : 0;
      if (idleSteps > MAX_IDLE_STEPS) cursor.emit('Symbol', characterEnd(cursor.text, at));
      cursor.checkTokenCount();
    }
    const cut = cursor.cuts.pop();
    if (!cut) break;
    cursor.text = cut.text;
    lexCloser(cursor, cut);
  }
  const { frame } = cursor;
  if (frame?.type === 'code' && frame.endsWith === 'line' && !cursor.bracket) cursor.leave();
  if (cursor.opened.length > 0) enterBodies(cursor);
}

function step(cursor: Cursor): void {
  const { frame } = cursor;
  if (!frame) {
    if (cursor.codeTerm === '') lexCode(cursor);
    else lexAfterCodeTerm(cursor);
  } else if (frame.type === 'quote') {
    if (frame.open === '') lexOpener(cursor, frame);
    else if (frame.syntax === 'pattern') lexPattern(cursor, frame);
    else lexString(cursor, frame);
  } else if (frame.type === 'heredoc') {
    lexString(cursor, frame);
  } else {
    lexCode(cursor);
  }
}

function lexAfterCodeTerm(cursor: Cursor): void {
  const { text } = cursor;
  cursor.emit('Whitespace', spaceEnd(text, cursor.at));
  cursor.emit(charAt(text, cursor.at) === '#' ? 'Comment_Normal' : 'DATA', text.length);
}
