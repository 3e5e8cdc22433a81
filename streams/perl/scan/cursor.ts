// The lexer's place and memory. A step of the grammar takes the cursor and emits a token or a few.
// A step looks ahead at most once, and before it changes anything, since it may have to run again.
import { RevstreamError } from '../../core/error.js';
import type { PerlTokenKind, Token } from '../../core/tokens.js';
import { DEFAULT_FEATURES, type Feature, type FeatureScope } from '../features.js';
import type { Settings } from '../options.js';
import type { Body, Bracket, CodeFrame, Expect, Frame, PerlState, QuoteFrame } from '../state.js';
import { nameEnd } from './characters.js';
import { DeclaredSubs } from './declared-subs.js';
import { type LineQueue, type Scout, scoutSymbol } from './look-ahead.js';

/** Each level searches its text again for its end, so code deeper than this is left as text. */
const MAX_LEVEL = 32;

/** Quoted text that closes on this line, and the line as it stands outside that text. */
export interface Cut {
  frame: QuoteFrame;
  text: string;
  /** How many bodies the line had announced before that text. */
  openedBefore: number;
}

export class Cursor {
  /** The line, cut off where the innermost quoted text that closes on it does so. */
  text = '';
  at = 0;
  tokens: Token<PerlTokenKind>[] = [];
  readonly cuts: Cut[] = [];
  /** Bodies that begin after this line. */
  readonly opened: Body[] = [];
  /** Where a subscript could carry on a variable in a string. */
  subscriptAt = -1;
  /** Where an opening delimiter follows its word at once, and so may even be a `#`. */
  delimiterAt = -1;

  expect: Expect;
  subject: string;
  codeTerm: PerlState['codeTerm'];
  readonly brackets: Bracket[] = [];
  readonly frames: Frame[] = [];
  /** The last of `frames`. */
  frame: Frame | undefined;
  readonly subs: DeclaredSubs;
  readonly scopes: FeatureScope[];
  joinsAtApostrophe = true;

  readonly settings: Settings;
  readonly #queue: LineQueue;
  #base = 0;
  #inString = false;
  /** Whether a token needs no more than its kind and text. */
  #isPlain = true;

  constructor(state: PerlState, settings: Settings, queue: LineQueue) {
    this.expect = state.expect;
    this.subject = state.subject;
    this.codeTerm = state.codeTerm;
    for (const bracket of state.brackets) this.brackets.push(bracket);
    for (const frame of state.frames) this.frames.push({ ...frame });
    this.subs = new DeclaredSubs(state.subs);
    this.scopes = [...(state.scopes ?? [])];
    this.#noteFeatures();
    this.settings = settings;
    this.#queue = queue;
    this.#setFrame(this.frames.at(-1));
  }

  beginLine(text: string): void {
    this.text = text;
    this.at = 0;
    this.tokens = [];
    this.subscriptAt = -1;
    this.delimiterAt = -1;
  }

  /** Makes a token of the text up to `end`, if there is any. */
  emit(kind: PerlTokenKind, end: number): void {
    if (end === this.at) return;
    // The usual case stands alone, because V8 compiles a copy of it into every step.
    const { tokens } = this;
    if (this.#isPlain) tokens[tokens.length] = { kind, text: this.text.slice(this.at, end) };
    else this.#addMarked(kind, end, this.#inString);
    this.at = end;
  }

  emitInString(kind: PerlTokenKind, end: number): void {
    this.#addMarked(kind, end, true);
    this.at = end;
  }

  /** Emits a token, and says what is expected after it. */
  accept(kind: PerlTokenKind, end: number, expect: Expect): void {
    this.emit(kind, end);
    this.expect = expect;
  }

  /** The next symbol after `from`, which may be on a later line; empty if there is none. */
  symbolAfter(from: number): string {
    return scoutSymbol(this.text, from) ?? this.search(scoutSymbol, from) ?? '';
  }

  search(scout: Scout, from: number): string | undefined {
    const { frame } = this;
    const endsOnThisLine =
      this.cuts.length > 0 || (frame?.type === 'code' && frame.endsWith === 'line');
    if (endsOnThisLine || this.opened.length > 0) return scout(this.text, from);
    return this.#queue.search(scout, this.text, from);
  }

  nameEnd(from: number): number {
    return nameEnd(this.text, from, this.joinsAtApostrophe);
  }

  get features(): readonly Feature[] {
    return this.scopes.at(-1)?.features ?? DEFAULT_FEATURES;
  }

  /** They hold to the end of the block. */
  set features(features: readonly Feature[]) {
    if (features.join() === this.features.join()) return;
    const depth = this.brackets.length;
    if (this.scopes.at(-1)?.depth === depth) this.scopes.pop();
    this.scopes.push({ depth, features });
    this.#noteFeatures();
  }

  /** The innermost open bracket of the current frame. */
  get bracket(): Bracket | undefined {
    const { brackets } = this;
    return brackets.length > this.#base ? brackets[brackets.length - 1] : undefined;
  }

  openBracket(bracket: Bracket, inside: Expect): void {
    this.#checkNesting(this.brackets.push(bracket));
    this.accept('Symbol', this.at + 1, inside);
  }

  dropBracket(): void {
    const { brackets, scopes } = this;
    if (scopes.at(-1)?.depth === brackets.length) {
      scopes.pop();
      this.#noteFeatures();
    }
    brackets.pop();
  }

  /** The level of a frame that begins here. */
  get nextLevel(): number {
    return (this.frame?.level ?? 0) + 1;
  }

  get canEnterCode(): boolean {
    return this.nextLevel <= MAX_LEVEL;
  }

  enterCode(endsWith: CodeFrame['endsWith'], expect: Expect): void {
    const inString = endsWith === 'bracket' || this.#inString;
    const base = this.brackets.length;
    this.enter({ type: 'code', base, level: this.nextLevel, inString, endsWith });
    this.expect = expect;
  }

  enter(frame: Frame): void {
    this.#checkNesting(this.frames.push(frame));
    this.#setFrame(frame);
  }

  leave(): void {
    this.frames.pop();
    this.#setFrame(this.frames.at(-1));
  }

  /** Drops whatever is still open inside `frame`, so that a mistake there ends with it. */
  returnTo(frame: Frame): void {
    while (this.frame !== frame) this.leave();
    while (this.brackets.length > frame.base) this.dropBracket();
  }

  /** Called after every step. */
  checkTokenCount(): void {
    const { maxLineTokens } = this.settings;
    if (this.tokens.length > maxLineTokens) {
      refuse(`the line has more than ${maxLineTokens} tokens (maxLineTokens)`);
    }
  }

  #addMarked(kind: PerlTokenKind, end: number, inString: boolean): void {
    const text = this.text.slice(this.at, end);
    const token: Token<PerlTokenKind> = inString ? { kind, text, inString } : { kind, text };
    const { groupOf } = this.settings;
    if (groupOf) token.group = groupOf(token, this);
    this.tokens.push(token);
  }

  #setFrame(frame: Frame | undefined): void {
    this.frame = frame;
    this.#base = frame?.base ?? 0;
    this.#inString = frame?.inString ?? false;
    this.#isPlain = !this.#inString && !this.settings.groupOf;
  }

  #noteFeatures(): void {
    this.joinsAtApostrophe = this.features.includes('apostrophe_as_package_separator');
  }

  #checkNesting(depth: number): void {
    const { maxNesting } = this.settings;
    if (depth > maxNesting) {
      refuse(`more than ${maxNesting} brackets or heredocs are open (maxNesting)`);
    }
  }
}

function refuse(reason: string): never {
  throw new RevstreamError('LIMIT_EXCEEDED', reason);
}
