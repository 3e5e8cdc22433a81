export * from '../core/public.js';
export type { LineEvent, PerlTokenKind, Token, TokenKind } from '../core/tokens.js';
export type { PerlLineEvent } from './lexer.js';
export type { PerlLexerOptions, PerlLimits, PerlOptions } from './options.js';
export { tokenizePerl } from './stages.js';
export { isSamePerlState, type PerlState } from './state.js';
export {
  type PerlEvent,
  type PerlLineWithState,
  tokenizePerlLines,
  tokenizePerlSync,
} from './tokenizer.js';
export { PERL_BUILTINS, PERL_KEYWORDS, PERL_OPERATORS, type PerlWordLists } from './vocabulary.js';
