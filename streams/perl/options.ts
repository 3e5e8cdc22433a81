import { RevstreamError } from '../core/error.js';
import { countOption, type ParseOptions } from '../core/options.js';
import type { PerlTokenKind, Token } from '../core/tokens.js';
import { type Expect, type Frame, type PerlState, START_STATE } from './state.js';
import { type PerlWordLists, type Vocabulary, vocabularyOf } from './vocabulary.js';

export interface PerlLimits {
  /** How many characters of later lines are read to decide a token; 262,144 by default. */
  maxLookAhead?: number | undefined;
  /** The most brackets, or heredocs, that may be open at once; 1,000,000 by default. */
  maxNesting?: number | undefined;
  /** The most tokens on one line; 1,000,000 by default. */
  maxLineTokens?: number | undefined;
}

export interface PerlLexerOptions extends PerlWordLists, PerlLimits {
  /** Where to resume. */
  state?: PerlState | undefined;
}

export interface PerlOptions extends ParseOptions, PerlLexerOptions {}

/** Gives a token its `group`, from the state in which it is read. */
export type GroupOf = (
  token: Token<PerlTokenKind>,
  place: { readonly expect: Expect; readonly frames: readonly Frame[] },
) => string;

export interface Settings {
  vocabulary: Vocabulary;
  maxLookAhead: number;
  maxNesting: number;
  maxLineTokens: number;
  groupOf: GroupOf | undefined;
}

export function settingsOf(options: PerlLexerOptions, groupOf?: GroupOf): Settings {
  return {
    vocabulary: vocabularyOf(options),
    maxLookAhead: countOption('maxLookAhead', options.maxLookAhead, 256 * 1024, 0),
    maxNesting: countOption('maxNesting', options.maxNesting, 1_000_000),
    maxLineTokens: countOption('maxLineTokens', options.maxLineTokens, 1_000_000),
    groupOf,
  };
}

export function checkState(state: PerlState | undefined): PerlState {
  if (state === undefined) return START_STATE;
  const shapeOf = (value: unknown): string => (Array.isArray(value) ? 'array' : typeof value);
  const fields: Record<string, unknown> = { ...state };
  if (Object.entries(START_STATE).every(([key, v]) => shapeOf(fields[key]) === shapeOf(v))) {
    return state;
  }
  throw new RevstreamError('BAD_OPTION', 'state must be a state that the Perl tokenizer gave');
}
