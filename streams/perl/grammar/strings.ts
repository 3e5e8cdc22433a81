// What stands inside quotes and heredocs: text, escapes and interpolated variables.
import { codeAt } from '../../core/strings.js';
import { charAt, characterEnd, isNameStart, matchEnd, matchesAt } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import type { HeredocFrame, QuoteFrame } from '../state.js';
import {
  dereferencesEnd,
  identifierEnd,
  kindBeforeBlock,
  kindOfVariable,
  sigilAt,
  signEnd,
} from './variables.js';

const LONG_ESCAPE = /\\(?:[xoN]\{[^\\{}]*\}|x[\da-fA-F]{0,2}|[0-7]{1,3}|c[ -~])/y;
const SUBSCRIPT = /(?:->)?[[{]/y;
/** In a pattern, `{2}` is a quantifier and `[a-z]` a class. */
const PATTERN_SUBSCRIPT =
  /->[[{]|\{(?!\d*,?\d*\})|\[(?:-?\d{1,2}|\$#?\w+(?:\s*[-+]\s*\d+)?|-\$\w+)\]/y;
const POSTFIX_DEREFERENCE = /->(?:\$#?|@)\*/y;
const POSTFIX_SLICE = /->@[[{]/y;
const PATTERN_SIGN = /[&+!]|\^[A-Z]/y;
const ELEMENT_IN_BRACES = /\{\s*\^?\w+(?=[[{])/y;

const BACKSLASH = 0x5c;
const DOLLAR = 0x24;
const AT_SIGN = 0x40;

export function lexString(cursor: Cursor, frame: QuoteFrame | HeredocFrame): void {
  const { syntax } = frame;
  if (syntax === 'interpolated') lexInterpolated(cursor);
  else if (syntax === 'literal') lexLiteral(cursor, frame);
  else if (syntax === 'escapes') lexEscapes(cursor);
  else if (frame.type === 'quote' && frame.construct === 'handle') {
    cursor.emit('Bareword', cursor.text.length);
  } else cursor.emit('String', cursor.text.length);
}

function lexLiteral(cursor: Cursor, { open, close }: QuoteFrame): void {
  const { text } = cursor;
  for (let at = cursor.at; (at = text.indexOf('\\', at)) >= 0; at += 2) {
    const escaped = charAt(text, at + 1);
    if (escaped !== '\\' && escaped !== open && escaped !== close) continue;
    cursor.emit('String', at);
    cursor.emitInString('Character', at + 2);
    return;
  }
  cursor.emit('String', text.length);
}

function lexEscapes(cursor: Cursor): void {
  const { text } = cursor;
  const at = text.indexOf('\\', cursor.at);
  cursor.emit('String', at < 0 ? text.length : at);
  if (at >= 0) cursor.emitInString('Character', escapeEnd(text, at));
}

export function escapeEnd(text: string, at: number): number {
  const end = matchEnd(LONG_ESCAPE, text, at);
  return end > at ? end : Math.min(characterEnd(text, at + 1), text.length);
}

function lexInterpolated(cursor: Cursor): void {
  if (cursor.subscriptAt === cursor.at && lexSubscript(cursor, false)) return;
  const { text } = cursor;
  for (let at = cursor.at, { length } = text; at < length; at++) {
    const code = codeAt(text, at);
    if (code === BACKSLASH) {
      cursor.emit('String', at);
      cursor.emitInString('Character', escapeEnd(text, at));
      return;
    }
    if ((code === DOLLAR || code === AT_SIGN) && lexInterpolation(cursor, at, false)) return;
  }
  cursor.emit('String', text.length);
}

/** Reads the text up to the sigil at `at`, and its variable, if it does start one. */
export function lexInterpolation(cursor: Cursor, at: number, inPattern: boolean): boolean {
  const { text } = cursor;
  const sigil = sigilAt(text, at);
  const afterSigil = at + sigil.length;
  const nameAt = dereferencesEnd(text, afterSigil);
  const isBraced = charAt(text, nameAt) === '{';
  let end = identifierEnd(cursor, nameAt);
  if (end === nameAt && isBraced) return lexBlock(cursor, sigil, at, nameAt);
  if (sigil === '@' && !isBraced && !isNameStart(text, nameAt)) return false;
  if (end === afterSigil) {
    end = inPattern ? matchEnd(PATTERN_SIGN, text, end) : signEnd(sigil, text, end);
    // "$\n" is more often a dollar sign before an escape than the variable `$\`.
    if (end === afterSigil || text.charAt(afterSigil) === '\\') return false;
  }
  // Braces end the variable: "${name}[0]" is no element.
  const hasSubscript = !isBraced && matchesAt(inPattern ? PATTERN_SUBSCRIPT : SUBSCRIPT, text, end);
  cursor.emit('String', at);
  cursor.emitInString(kindOfVariable(sigil, hasSubscript ? text.charAt(end) : ''), end);
  if (!isBraced) cursor.subscriptAt = end;
  return true;
}

/** `@{[ … ]}`, `${\ … }`, or an element in braces: `${list[0]}`. */
function lexBlock(cursor: Cursor, sigil: string, at: number, brace: number): boolean {
  const { text } = cursor;
  cursor.emit('String', at);
  const elementEnd = matchEnd(ELEMENT_IN_BRACES, text, brace);
  const isElement = elementEnd > brace;
  const kind = isElement
    ? kindOfVariable(sigil, text.charAt(elementEnd))
    : kindBeforeBlock(sigil, text, brace);
  cursor.emitInString(kind, brace);
  if (!cursor.canEnterCode) return true;
  cursor.enterCode('bracket', 'term');
  cursor.openBracket('{subscript', 'term');
  if (isElement) cursor.accept(kind, elementEnd, 'subscript');
  return true;
}

/** Reads on into a subscript, if one follows the variable. */
export function lexSubscript(cursor: Cursor, inPattern: boolean): boolean {
  const { text, at } = cursor;
  cursor.subscriptAt = -1;
  const end = matchEnd(POSTFIX_DEREFERENCE, text, at);
  const isSlice = matchesAt(POSTFIX_SLICE, text, at);
  const isSubscript = isSlice || matchesAt(inPattern ? PATTERN_SUBSCRIPT : SUBSCRIPT, text, at);
  if (end === at && !(isSubscript && cursor.canEnterCode)) return false;
  if (text.charAt(at) === '-') cursor.emitInString('Operator', at + 2);
  if (isSlice) cursor.emitInString(kindOfVariable('@', text.charAt(at + 3)), at + 3);
  if (isSubscript) cursor.enterCode('bracket', 'subscript');
  else cursor.emitInString(kindOfVariable(text.slice(at + 2, end - 1), ''), end);
  return true;
}
