// One step in code: the first character chooses the rule.
import { codeAt } from '../../core/strings.js';
import {
  charAt,
  isDigit,
  isDigitCode,
  isLetterCode,
  isWordStart,
  matchesAt,
  spaceEnd,
} from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import { expectsOperator } from '../state.js';
import { closeBracket, lexPrototype, openBrace, openParenthesis } from './brackets.js';
import { lexHeredocOpener } from './heredocs.js';
import { lexNumber } from './numbers.js';
import { lexColon, lexComma, lexEquals, lexOperator, lexPlusOrMinus } from './operators.js';
import { beginQuote, lexQuoteMark } from './quotes.js';
import { lexSigilOrOperator, lexVariable } from './variables.js';
import { lexWord } from './words.js';

const LINE_DIRECTIVE = /#\s*line\s+\d+(?:\s*"[^"]*"|\s+[^\s"]+)?\s*$/y;
const GLOB = /<[^<>]*>/y;
const HANDLE = /<(?=[\w:']+>)/y;

export function lexCode(cursor: Cursor): void {
  const { text } = cursor;
  const at = spaceEnd(text, cursor.at);
  cursor.emit('Whitespace', at);
  if (at === text.length) return;
  const code = codeAt(text, at);
  if (cursor.expect === 'prototype') lexPrototype(cursor);
  else if (isLetterCode(code)) lexWord(cursor);
  else if (isDigitCode(code)) lexNumber(cursor);
  else lexPunctuation(cursor);
}

function lexPunctuation(cursor: Cursor): void {
  const { text, at } = cursor;
  const character = text.charAt(at);
  switch (character) {
    case '$':
    case '@':
      lexVariable(cursor);
      break;
    case ',':
      lexComma(cursor);
      break;
    case ';':
      cursor.subject = '';
      cursor.accept('Symbol', at + 1, 'statement');
      break;
    case '=':
      lexEquals(cursor);
      break;
    case "'":
    case '"':
    case '`':
      lexQuoteMark(cursor, character);
      break;
    case '(':
      openParenthesis(cursor);
      break;
    case ')':
      closeBracket(cursor, '(');
      break;
    case '{':
      openBrace(cursor);
      break;
    case '}':
      closeBracket(cursor, '{');
      break;
    case '[':
      cursor.openBracket('[list', 'term');
      break;
    case ']':
      closeBracket(cursor, '[');
      break;
    case '-':
    case '+':
      lexPlusOrMinus(cursor, character);
      break;
    case '#':
      lexComment(cursor);
      break;
    case '%':
    case '&':
    case '*':
      lexSigilOrOperator(cursor);
      break;
    case '/':
      lexSlash(cursor);
      break;
    case '<':
      lexAngle(cursor);
      break;
    case ':':
      if (charAt(text, at + 1) === ':' && isWordStart(text, at + 2)) lexWord(cursor);
      else lexColon(cursor);
      break;
    case '.':
      if (isDigit(text, at + 1) && !expectsOperator(cursor.expect)) lexNumber(cursor);
      else lexOperator(cursor);
      break;
    case '\\':
      lexBackslash(cursor);
      break;
    default:
      if (isWordStart(text, at)) lexWord(cursor);
      else lexOperator(cursor);
  }
}

function lexComment(cursor: Cursor): void {
  const { text, at } = cursor;
  const isDirective = at === 0 && matchesAt(LINE_DIRECTIVE, text, at);
  cursor.emit(isDirective ? 'Directive' : 'Comment_Normal', text.length);
}

function lexSlash(cursor: Cursor): void {
  const { expect } = cursor;
  // No statement starts with an empty pattern, but `try { … } // 0` is common.
  const isDefinedOr =
    (expect === 'optional-term' || expect === 'statement') &&
    charAt(cursor.text, cursor.at + 1) === '/';
  if (isDefinedOr || expectsOperator(expect)) lexOperator(cursor);
  else beginQuote(cursor, 'm');
}

function lexAngle(cursor: Cursor): void {
  const { text, at } = cursor;
  if (expectsOperator(cursor.expect)) {
    lexOperator(cursor);
  } else if (text.startsWith('<<>>', at)) {
    cursor.emit('Quote', at + 2);
    cursor.accept('Quote', at + 4, 'operator');
  } else if (charAt(text, at + 1) === '<') {
    if (!lexHeredocOpener(cursor)) lexOperator(cursor);
  } else if (matchesAt(GLOB, text, at)) {
    beginQuote(cursor, matchesAt(HANDLE, text, at) ? 'handle' : 'glob');
  } else {
    lexOperator(cursor);
  }
}

/** Code inside quotes has to escape their delimiter, as in "$row{\"name\"}". */
function lexBackslash(cursor: Cursor): void {
  const { text, at, frames } = cursor;
  const quote = frames.at(-2);
  if (quote?.type === 'quote' && charAt(text, at + 1) === quote.close) {
    cursor.emit('Character', at + 2);
  } else {
    lexOperator(cursor);
  }
}
