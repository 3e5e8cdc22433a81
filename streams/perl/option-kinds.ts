import { type OptionKinds, PARSE_OPTIONS } from '../core/arguments.js';
import type { PerlLexerOptions, PerlLimits, PerlOptions } from './options.js';

export const LIMIT_OPTIONS: OptionKinds<PerlLimits> = {
  maxLookAhead: 'other',
  maxNesting: 'other',
  maxLineTokens: 'other',
};

export const LEXER_OPTIONS: OptionKinds<PerlLexerOptions> = {
  ...LIMIT_OPTIONS,
  state: 'other',
  keywords: 'other',
  builtins: 'other',
  operators: 'other',
};

export const PERL_OPTIONS: OptionKinds<PerlOptions> = { ...PARSE_OPTIONS, ...LEXER_OPTIONS };
