// What stands inside a regular expression.
import { charAt, matchEnd, matchesAt } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import type { QuoteFrame } from '../state.js';
import { escapeEnd, lexInterpolation, lexSubscript } from './strings.js';

const PLAIN_TEXT = /[^\\$@#[\]().^|*+?{-]+/y;
const NAMED_ESCAPE = /\\(?:[pPgkbB]\{[^\\{}]*\}|[pP][A-Z]|g-?\d+|k<\w+>|k'\w+')/y;
const QUANTIFIER = /(?:[*+?]|\{ *(?:\d+ *(?:, *\d* *)?|, *\d+ *)\})[?+]?/y;
const POSIX_CLASS = /\[:\^?[a-z]+:\]/y;
const CODE_GROUP = /\((?:\?\??|\*)(?=\{)/y;
const MODIFIERS = /\(\?(\^?)([a-z]*)(?:-([a-z]*))?[:)]/y;
/** Groups that are whole in one token: recursion, references and verbs. */
const CLOSED_GROUP = /\(\?(?:R|[-+]?\d+|(?:&|P[=>])\w+)\)|\(\*[A-Z]*(?::\w*)?\)/y;
const GROUP_OPENER = /\((?:\?(?:<?[=!]|[>|]|P?<\w+>|'\w+'|\([\w<>'&]+\))?|\*[a-z_]+:)?/y;

/** Reads plain text up to the next special thing, and that thing. */
export function lexPattern(cursor: Cursor, frame: QuoteFrame): void {
  if (cursor.subscriptAt === cursor.at && lexSubscript(cursor, true)) return;
  const { text } = cursor;
  const interpolates = frame.open !== "'";
  for (let at = cursor.at; (at = matchEnd(PLAIN_TEXT, text, at)) < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\\') {
      lexEscape(cursor, frame, at);
      return;
    }
    const isSigil = character === '$' || character === '@';
    if (isSigil && interpolates && lexInterpolation(cursor, at, true)) return;
    if (frame.isQuoted) continue;
    if (frame.inClass ? lexInClass(cursor, frame, at) : lexOutsideClass(cursor, frame, at)) return;
  }
  cursor.emit('String', text.length);
}

function lexEscape(cursor: Cursor, frame: QuoteFrame, at: number): void {
  const { text } = cursor;
  const letter = charAt(text, at + 1);
  if (letter === 'Q' || letter === 'E') frame.isQuoted = letter === 'Q';
  cursor.emit('String', at);
  cursor.emitInString('Character', Math.max(matchEnd(NAMED_ESCAPE, text, at), escapeEnd(text, at)));
}

/** Emits the text before `at`, and a metacharacter up to `end`, if there is one. */
function emitMeta(cursor: Cursor, at: number, end: number): boolean {
  if (end === at) return false;
  cursor.emit('String', at);
  cursor.emitInString('Regex', end);
  return true;
}

function lexInClass(cursor: Cursor, frame: QuoteFrame, at: number): boolean {
  const { text } = cursor;
  const previous = at === cursor.at ? cursor.tokens.at(-1) : undefined;
  const isFirst = previous?.kind === 'Regex' && (previous.text === '[' || previous.text === '[^');
  switch (text.charAt(at)) {
    case ']':
      frame.inClass = isFirst;
      return !isFirst && emitMeta(cursor, at, at + 1);
    case '-':
      return !isFirst && charAt(text, at + 1) !== ']' && emitMeta(cursor, at, at + 1);
    default:
      return emitMeta(cursor, at, matchEnd(POSIX_CLASS, text, at));
  }
}

function lexOutsideClass(cursor: Cursor, frame: QuoteFrame, at: number): boolean {
  const { text } = cursor;
  switch (text.charAt(at)) {
    case '#':
      if (frame.isExtended) emitComment(cursor, at, text.length);
      return frame.isExtended;
    case '[':
      frame.inClass = true;
      return emitMeta(cursor, at, at + (charAt(text, at + 1) === '^' ? 2 : 1));
    case '(':
      lexGroup(cursor, frame, at);
      return true;
    case ')':
      if (frame.groups === frame.modifiedGroup) switchExtended(frame, -1);
      if (frame.groups > 0) frame.groups--;
      return emitMeta(cursor, at, at + 1);
    case '.':
    case '^':
    case '$':
    case '|':
      return emitMeta(cursor, at, at + 1);
    default:
      return emitMeta(cursor, at, matchEnd(QUANTIFIER, text, at));
  }
}

function emitComment(cursor: Cursor, at: number, end: number): void {
  cursor.emit('String', at);
  cursor.emitInString('Comment_Normal', end);
}

function lexGroup(cursor: Cursor, frame: QuoteFrame, at: number): void {
  const { text } = cursor;
  if (text.startsWith('(?#', at)) {
    emitComment(cursor, at, text.indexOf(')', at) + 1 || text.length);
    return;
  }
  if (emitMeta(cursor, at, matchEnd(CLOSED_GROUP, text, at))) return;
  MODIFIERS.lastIndex = at;
  const modifiers = MODIFIERS.exec(text);
  if (modifiers) {
    const [whole, caret, on = '', off = ''] = modifiers;
    if (whole.endsWith(':')) frame.groups++;
    const isExtended = on.includes('x') || (frame.isExtended && !caret && !off.includes('x'));
    if (isExtended !== frame.isExtended && frame.modifiedGroup < 0) {
      switchExtended(frame, frame.groups);
    }
    emitMeta(cursor, at, at + whole.length);
    return;
  }
  frame.groups++;
  const isCode = matchesAt(CODE_GROUP, text, at);
  emitMeta(cursor, at, matchEnd(isCode ? CODE_GROUP : GROUP_OPENER, text, at));
  if (isCode && cursor.canEnterCode) cursor.enterCode('bracket', 'value-block');
}

function switchExtended(frame: QuoteFrame, untilGroup: number): void {
  frame.isExtended = !frame.isExtended;
  frame.modifiedGroup = untilGroup;
}
