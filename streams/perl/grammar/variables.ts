// Variables in code. A variable's kind is that of what it is read from: `$list[0]` is an array.
import type { PerlTokenKind } from '../../core/tokens.js';
import {
  charAt,
  digitsEnd,
  isDigit,
  isNameStart,
  isSpace,
  isWordStart,
  matchEnd,
  matchesAt,
} from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import { scoutPastName, scoutSymbol } from '../scan/look-ahead.js';
import { type Expect, expectsOperator } from '../state.js';
import { startsTerm } from './guess-by-spacing.js';
import { lexOperator } from './operators.js';

const BRACED_NAME = /\{\s*(?:\^?[\p{XID_Continue}:]{1,255}|[-+!@&/\\,;.])\s*\}/uy;
const BRACED_REFERENCE = /\{\s*\$+[\w:]+\s*\}\s*/y;
const POSTFIX_DEREFERENCE = /(?:\$#|[$@%&*])\*|[@%*](?=[[{])/y;
const SIGN = /\^[A-Z[\]\\^_?]|[!-/:-@[-^`|~]/y;

export function kindOfVariable(sigil: string, subscript: string): PerlTokenKind {
  if (sigil === '&') return 'Subroutine';
  if (sigil === '*') return 'Variable_Typeglob';
  if (subscript === '[') return 'Variable_Array';
  if (subscript === '{') return 'Variable_Hash';
  if (sigil === '$') return 'Variable_Scalar';
  return sigil === '%' ? 'Variable_Hash' : 'Variable_Array';
}

/** The sigil at `at`, where `$#` counts as one. */
export function sigilAt(text: string, at: number): string {
  const sigil = text.charAt(at);
  if (sigil !== '$' || charAt(text, at + 1) !== '#') return sigil;
  const next = charAt(text, at + 2);
  const isLastIndex = next === '{' || next === '$' || next === '-' || next === '+';
  return isLastIndex || isNameStart(text, at + 2) ? '$#' : sigil;
}

/** Past the `$` signs that dereference a name or a block. */
export function dereferencesEnd(text: string, from: number): number {
  let at = from;
  while (charAt(text, at) === '$') at++;
  return at;
}

/** Past a name, a number or a name in braces; `from` when there is none. */
export function identifierEnd(cursor: Cursor, from: number): number {
  const { text } = cursor;
  if (isNameStart(text, from)) return cursor.nameEnd(from);
  if (isDigit(text, from)) return digitsEnd(text, from);
  return charAt(text, from) === '{' ? matchEnd(BRACED_NAME, text, from) : from;
}

/** Past the name of a punctuation variable such as `$!`, `$^W` or `%+`. */
export function signEnd(sigil: string, text: string, from: number): number {
  return sigil === '&' ? from : matchEnd(SIGN, text, from);
}

/** The kind of the sigil before a block, such as that of `${$list}[0]`. */
export function kindBeforeBlock(sigil: string, text: string, brace: number): PerlTokenKind {
  const end = matchEnd(BRACED_REFERENCE, text, brace);
  return kindOfVariable(sigil, end > brace ? charAt(text, end) : '');
}

/** `%`, `&` and `*` are sigils only where a term may start. */
export function lexSigilOrOperator(cursor: Cursor): void {
  if (expectsOperator(cursor.expect)) lexOperator(cursor);
  else lexVariable(cursor);
}

export function lexVariable(cursor: Cursor): void {
  const { text, at } = cursor;
  if (isWordStart(text, at + 1)) acceptVariable(cursor, text.charAt(at), cursor.nameEnd(at + 1));
  else lexUnusualVariable(cursor);
}

function lexUnusualVariable(cursor: Cursor): void {
  const { text, at, expect } = cursor;
  const sigil = sigilAt(text, at);
  const afterSigil = at + sigil.length;
  if (expect === 'method' && matchesAt(POSTFIX_DEREFERENCE, text, at)) {
    lexPostfixDereference(cursor);
    return;
  }
  if (expect === 'parameter' && !isNameStart(text, afterSigil) && !isSpace(text, afterSigil)) {
    cursor.emit(kindOfVariable(sigil, ''), at + 1);
    return;
  }
  const nameAt = dereferencesEnd(text, afterSigil);
  let end = identifierEnd(cursor, nameAt);
  if (end === nameAt && charAt(text, nameAt) === '{') {
    cursor.accept(kindBeforeBlock(sigil, text, nameAt), nameAt, 'variable-name');
    return;
  }
  if (end === afterSigil) end = signEnd(sigil, text, afterSigil);
  if (end > afterSigil) acceptVariable(cursor, sigil, end);
  else lexLoneSigil(cursor, sigil);
}

export function acceptVariable(cursor: Cursor, sigil: string, end: number): void {
  const next = cursor.symbolAfter(end);
  const isDeclared = cursor.expect === 'declaration';
  let expect: Expect = 'operator';
  if (isDeclared) expect = 'declared';
  else if (next === '[' || next === '{') expect = 'subscript';
  else if (cursor.expect === 'handle' && sigil === '$' && startsTerm(cursor.text, end)) {
    expect = 'term';
  }
  cursor.accept(kindOfVariable(sigil, isDeclared ? '' : next), end, expect);
}

function lexPostfixDereference(cursor: Cursor): void {
  const { text, at } = cursor;
  const end = matchEnd(POSTFIX_DEREFERENCE, text, at);
  const isSlice = end === at + 1;
  const sigil = isSlice ? text.charAt(at) : text.slice(at, end - 1);
  cursor.accept(kindOfVariable(sigil, isSlice ? text.charAt(end) : ''), end, 'subscript');
}

/** Space, comments and line ends may stand between a sigil and its name. */
function lexLoneSigil(cursor: Cursor, sigil: string): void {
  const { text, at, expect } = cursor;
  const standsApart = at + 1 === text.length || isSpace(text, at + 1);
  const operand = standsApart ? scoutSymbol(text, at + 1) : '';
  const wantsTerm = expect === 'term' || expect === 'declaration' || startsStatement(cursor);
  const isReference = operand === '{' || (operand === '$' && wantsTerm);
  const isCertain = sigil === '$' || sigil === '@' || expect === 'parameter' || isReference;
  const next =
    (isCertain || wantsTerm) && standsApart
      ? cursor.search(scoutPastName(cursor.joinsAtApostrophe), at + 1)
      : '';
  if (next) {
    cursor.subject = sigil;
    cursor.accept(kindOfVariable(sigil, next), at + 1, 'variable-name');
  } else if (isCertain) {
    cursor.accept(kindOfVariable(sigil, ''), at + 1, 'variable-name');
  } else {
    lexOperator(cursor);
  }
}

/** Right after a block it may not: an imported `try { … }` has a value. */
function startsStatement({ expect, tokens }: Cursor): boolean {
  return (
    expect === 'statement' && tokens.findLast(({ kind }) => kind !== 'Whitespace')?.text !== '}'
  );
}
