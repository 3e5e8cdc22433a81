export * from '../core/public.js';
export type { LineEvent, PerlTokenKind, Token, TokenKind } from '../core/tokens.js';
