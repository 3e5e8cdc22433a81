import type { Token } from '../../core/tokens.js';

/** What a reader sees a token as. Every built-in colouring is by role. */
export type Role =
  | 'builtin'
  | 'comment'
  | 'constant'
  | 'funcdef'
  | 'keyword'
  | 'special'
  | 'string'
  | 'variable'
  | 'vartype';

/** Undefined for plain text. The commonest kinds come first. */
export function roleOf(token: Token): Role | undefined {
  switch (token.kind) {
    case 'Whitespace':
    case 'Symbol':
    case 'Operator':
      return undefined;
    case 'Quote':
    case 'String':
    case 'Format':
      return 'string';
    case 'Variable_Scalar':
    case 'Variable_Array':
    case 'Variable_Hash':
    case 'Variable_Typeglob':
      return 'variable';
    case 'Comment_POD':
    case 'Comment_Normal':
    case 'DATA':
      return 'comment';
    case 'Keyword':
    case 'CodeTerm':
      return 'keyword';
    case 'Number':
    case 'Constant':
      return 'constant';
    case 'Subroutine':
      return 'funcdef';
    case 'Builtin_Function':
    case 'Builtin_Operator':
      return 'builtin';
    case 'Character':
    case 'Regex':
    case 'Directive':
    case 'Label':
      return 'special';
    case 'Package':
    case 'Type':
      return 'vartype';
    case 'Bareword':
    case 'Text':
      return undefined;
  }
}

/** Each role's colour on a light and on a dark ground, and its SGR code for a terminal. */
export const PALETTE: Record<Role, { light: string; dark: string; sgr: string }> = {
  builtin: { light: '#0b6b9e', dark: '#6cc5f5', sgr: '36' },
  comment: { light: '#656d76', dark: '#9ea8b4', sgr: '90' },
  constant: { light: '#a8460b', dark: '#f5a869', sgr: '31' },
  funcdef: { light: '#2a4fc7', dark: '#93b1ff', sgr: '1;34' },
  keyword: { light: '#8a32b8', dark: '#d3a0f7', sgr: '35' },
  special: { light: '#ba2460', dark: '#ff8fb6', sgr: '1;31' },
  string: { light: '#1a7034', dark: '#8fd694', sgr: '32' },
  variable: { light: '#7d5700', dark: '#e6cb87', sgr: '33' },
  vartype: { light: '#09716e', dark: '#63d3c6', sgr: '1;36' },
};
