// All that the lexer carries from one line to the next.
import { RevstreamError } from '../core/error.js';
import type { Delimiters } from './delimiters.js';
import type { FeatureScope } from './features.js';

/** What perl would take next. It decides what `/`, `<`, `%`, `{` and a word mean. */
export type Expect =
  | 'statement'
  | 'term'
  /** A term, but `//` is an operator: after `shift`. */
  | 'optional-term'
  /** A term, but `{` opens a block: after `map` or `else`. */
  | 'block'
  /** Like `block`, but the block has a value: after `do`. */
  | 'value-block'
  /** Like `block`, but a file handle or a sub may come first: after `print` or `sort`. */
  | 'handle'
  | 'operator'
  /** An operator, but a bracket opens a subscript. */
  | 'subscript'
  | 'hash-key'
  | 'method'
  | 'label'
  | 'package'
  /** What `use constant` defines. */
  | 'constant'
  /** The name of a variable whose sigil stands apart. */
  | 'variable-name'
  | 'sub-name'
  /** A prototype, a signature, attributes or the body. */
  | 'sub-head'
  | 'anonymous-head'
  | 'parameter'
  /** The rest of a prototype that began on an earlier line. */
  | 'prototype'
  /** A format's name and `=`. */
  | 'format-head'
  /** What `my` declares. */
  | 'declaration'
  /** An operator, but `:` starts attributes. */
  | 'declared'
  | 'attribute';

/** An open bracket, named for what it holds. */
export type Bracket =
  | '{block'
  | '{value'
  | '{subscript'
  | '{constants'
  | '[list'
  | '(list'
  | '(subscript'
  | '(declaration'
  | '(signature'
  | '(anonymous-signature';

/** A kind of quoted text. */
export type Construct =
  | "'"
  | '"'
  | '`'
  | 'q'
  | 'qq'
  | 'qw'
  | 'qx'
  | 'm'
  | 'qr'
  | 's'
  | 'tr'
  | 'glob'
  | 'handle'
  | 'attribute';

/** What is special in quoted text. A `literal` can escape only a backslash and its delimiters. */
export type Syntax = 'verbatim' | 'literal' | 'escapes' | 'interpolated' | 'pattern' | 'code';

interface FrameBase {
  /** How many brackets were open when it began. */
  base: number;
  /** How many frames hold it. Heredocs that wait their turn do not count. */
  level: number;
  /** Whether it stands inside a string. */
  inString: boolean;
}

export interface QuoteFrame extends FrameBase, Delimiters {
  type: 'quote';
  construct: Construct;
  syntax: Syntax;
  /** The parts still to close: 2 in the first part of `s` and `tr`. */
  parts: number;
  /** Whether the replacement is code: `/e`. */
  evaluates: boolean;
  /** What is expected once it has closed. */
  after: Expect;
  /** Heredocs opened in the first of two parts. Their bodies wait until the second has closed. */
  heredocs: readonly Readonly<Body>[] | null;
  // The rest is for patterns.
  isExtended: boolean;
  inClass: boolean;
  /** Between `\Q` and `\E`. */
  isQuoted: boolean;
  groups: number;
  /** The group at whose end an inline `(?x)` or `(?-x)` stops counting, or -1. */
  modifiedGroup: number;
}

export interface HeredocFrame extends FrameBase {
  type: 'heredoc';
  terminator: string;
  isIndented: boolean;
  syntax: 'verbatim' | 'interpolated';
  after: Expect;
}

export interface FormatFrame extends FrameBase {
  type: 'format';
  wantsArguments: boolean;
  after: Expect;
}

/** What starts on the line after the one that announces it. */
export type Body = HeredocFrame | FormatFrame;

/** Code within quoted text. */
export interface CodeFrame extends FrameBase {
  type: 'code';
  endsWith: 'bracket' | 'quote' | 'line';
}

export type Frame = QuoteFrame | HeredocFrame | FormatFrame | CodeFrame;

/**
 * The tokenizer's state between two lines: plain data that survives JSON and is never changed.
 * The fields that are not documented are the tokenizer's own.
 */
export interface PerlState {
  /** How many lines lie before this point. */
  readonly line: number;
  /** How many lines after this point were read to tokenize those before it. */
  readonly lookAhead: number;
  readonly inPod: boolean;
  /** Whether the last line was POD. */
  readonly wasPod: boolean;
  /** The word that ended the code, if one has. */
  readonly codeTerm: '' | '__END__' | '__DATA__';
  readonly expect: Expect;
  /** The sub being declared, or the sigil that waits for its name. */
  readonly subject: string;
  readonly brackets: readonly Bracket[];
  readonly frames: readonly Readonly<Frame>[];
  readonly subs: string;
  readonly scopes?: readonly FeatureScope[];
}

export const START_STATE: PerlState = {
  line: 0,
  lookAhead: 0,
  inPod: false,
  wasPod: false,
  codeTerm: '',
  expect: 'statement',
  subject: '',
  brackets: [],
  frames: [],
  subs: '',
};

/** Whether the same lines would give the same tokens after both states, their numbers aside. */
export function isSamePerlState(one: PerlState, other: PerlState): boolean {
  const isState = (state?: PerlState): boolean => Array.isArray(state?.brackets);
  if (!isState(one) || !isState(other))
    throw new RevstreamError('BAD_OPTION', 'isSamePerlState takes two states of the tokenizer');
  return (
    // Only the first line can be a `#!` line.
    (one.line === 0) === (other.line === 0) &&
    one.lookAhead === other.lookAhead &&
    one.inPod === other.inPod &&
    one.codeTerm === other.codeTerm &&
    one.expect === other.expect &&
    one.subject === other.subject &&
    one.subs === other.subs &&
    one.brackets.join() === other.brackets.join() &&
    JSON.stringify([one.frames, one.scopes ?? []]) ===
      JSON.stringify([other.frames, other.scopes ?? []])
  );
}

export function expectsOperator(expect: Expect): boolean {
  return (
    expect === 'operator' ||
    expect === 'subscript' ||
    expect === 'declared' ||
    expect === 'attribute'
  );
}
