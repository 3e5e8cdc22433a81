/** The format types of Syntax::Highlight::Perl, with `Regex` and `Format` added. */
export type PerlTokenKind =
  | 'Bareword'
  | 'Builtin_Function'
  | 'Builtin_Operator'
  | 'Character'
  | 'CodeTerm'
  | 'Comment_Normal'
  | 'Comment_POD'
  | 'DATA'
  | 'Directive'
  | 'Format'
  | 'Keyword'
  | 'Label'
  | 'Number'
  | 'Operator'
  | 'Package'
  | 'Quote'
  | 'Regex'
  | 'String'
  | 'Subroutine'
  | 'Symbol'
  | 'Variable_Array'
  | 'Variable_Hash'
  | 'Variable_Scalar'
  | 'Variable_Typeglob'
  | 'Whitespace';

/** Other engines add `Type`, `Constant` and `Text`, which is anything they leave plain. */
export type TokenKind = PerlTokenKind | 'Constant' | 'Text' | 'Type';

export interface Token<Kind extends TokenKind = TokenKind> {
  kind: Kind;
  /** Never empty, and never holds the line's end. */
  text: string;
  /** Set on a variable, escape or metacharacter that stands inside a string or a pattern. */
  inString?: true;
  /** An engine's own, finer name for the token. */
  group?: string;
}

/** One line of source. Its tokens' texts and its `eol` join back into that line. */
export interface LineEvent<Kind extends TokenKind = TokenKind> {
  type: 'line';
  /** Counted from 1. */
  number: number;
  tokens: Token<Kind>[];
  /** Empty on an unended last line. */
  eol: string;
}
