// Vim's ten preferred highlight groups, which are text-vimcolor's vocabulary.
import type { Token, TokenKind } from '../../core/tokens.js';
import { type Role, roleOf } from './roles.js';

export const VIM_NAMESPACE = 'http://ns.laxan.com/text-vimcolor/1';

/** The nearest kind of token for each group. */
export const KIND_OF_VIM_GROUP = new Map<string, TokenKind>([
  ['Comment', 'Comment_Normal'],
  ['Constant', 'Constant'],
  ['Identifier', 'Variable_Scalar'],
  ['Statement', 'Keyword'],
  ['PreProc', 'Directive'],
  ['Type', 'Type'],
  ['Special', 'Character'],
  ['Underlined', 'Label'],
  ['Error', 'Text'],
  ['Todo', 'Comment_Normal'],
]);

const GROUP_OF_ROLE: Record<Role, string> = {
  builtin: 'Statement',
  comment: 'Comment',
  constant: 'Constant',
  funcdef: 'Identifier',
  keyword: 'Statement',
  special: 'Special',
  string: 'Constant',
  variable: 'Identifier',
  vartype: 'Type',
};

/** The group that Vim gave a token or, for another engine's token, the nearest one. */
export function vimGroupOf(token: Token): string | undefined {
  if (token.group !== undefined && KIND_OF_VIM_GROUP.has(token.group)) return token.group;
  if (token.kind === 'Directive') return 'PreProc';
  const role = roleOf(token);
  return role && GROUP_OF_ROLE[role];
}
