// Brackets. What is expected at an opening one decides what is expected after its closing one.
import { charAt, matchEnd } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import { PROTOTYPE_SIGNS, scoutBrace, scoutPrototype } from '../scan/look-ahead.js';
import type { Bracket, Expect } from '../state.js';

export function openBrace(cursor: Cursor): void {
  switch (cursor.expect) {
    case 'subscript':
    case 'method':
      cursor.openBracket('{subscript', 'hash-key');
      break;
    case 'variable-name':
      cursor.subject = '';
      cursor.openBracket('{subscript', 'term');
      break;
    case 'term':
    case 'optional-term':
    case 'hash-key':
      cursor.openBracket('{value', 'term');
      break;
    case 'constant':
      cursor.openBracket('{constants', 'term');
      break;
    case 'value-block':
    case 'sub-name':
    case 'anonymous-head':
      cursor.openBracket('{value', 'statement');
      break;
    default:
      if (startsHash(cursor)) {
        cursor.openBracket('{value', 'term');
      } else {
        cursor.subject = '';
        cursor.openBracket('{block', 'statement');
      }
  }
}

function startsHash(cursor: Cursor): boolean {
  return cursor.expect === 'statement' && cursor.search(scoutBrace(), cursor.at + 1) === 'hash';
}

export function openParenthesis(cursor: Cursor): void {
  const { expect } = cursor;
  switch (expect) {
    case 'subscript':
    case 'method':
      cursor.openBracket('(subscript', 'term');
      break;
    case 'sub-head':
    case 'sub-name':
    case 'anonymous-head':
      openParameters(cursor, expect === 'sub-head');
      break;
    case 'declaration':
      cursor.openBracket('(declaration', 'term');
      break;
    default:
      // `map({ … } @list)` and `print($fh …)` read as they do without the parentheses.
      cursor.openBracket('(list', expect === 'block' || expect === 'handle' ? expect : 'term');
  }
}

function openParameters(cursor: Cursor, isNamed: boolean): void {
  const { text, at } = cursor;
  const prototype = cursor.search(scoutPrototype(), at + 1);
  if (isNamed && prototype === 'empty') cursor.subs.declare(cursor.subject, false);
  const isPrototype = prototype === 'empty' || prototype === 'signs';
  const end = matchEnd(PROTOTYPE_SIGNS, text, at + 1);
  if (isPrototype && end < text.length) {
    cursor.accept('Symbol', end + 1, isNamed ? 'sub-head' : 'anonymous-head');
  } else {
    const bracket = isNamed ? '(signature' : '(anonymous-signature';
    cursor.openBracket(bracket, isPrototype ? 'prototype' : 'parameter');
  }
}

/** Reads on in a prototype that is split over lines. */
export function lexPrototype(cursor: Cursor): void {
  const { text, at } = cursor;
  const end = matchEnd(PROTOTYPE_SIGNS, text, at);
  if (end > at) cursor.emit('Symbol', end);
  else if (charAt(text, at) === ')') closeBracket(cursor, '(');
  else cursor.expect = 'parameter';
}

/** A brace also closes the other brackets that were left open inside it. */
export function closeBracket(cursor: Cursor, opener: '{' | '[' | '('): void {
  let { bracket } = cursor;
  while (opener === '{' && bracket && bracket.charAt(0) !== opener) {
    cursor.dropBracket();
    bracket = cursor.bracket;
  }
  if (bracket?.charAt(0) === opener) {
    cursor.dropBracket();
    cursor.accept('Symbol', cursor.at + 1, expectAfter(bracket));
  } else {
    cursor.accept('Symbol', cursor.at + 1, opener === '{' ? 'statement' : 'operator');
  }
  const { frame } = cursor;
  if (frame?.type === 'code' && frame.endsWith === 'bracket' && !cursor.bracket) {
    cursor.leave();
    cursor.subscriptAt = cursor.at;
  }
}

function expectAfter(bracket: Bracket): Expect {
  switch (bracket) {
    case '(list':
    case '{value':
    case '{constants':
      return 'operator';
    case '{block':
      return 'statement';
    case '{subscript':
    case '[list':
    case '(subscript':
      return 'subscript';
    case '(declaration':
      return 'declared';
    case '(signature':
      return 'sub-head';
    case '(anonymous-signature':
      return 'anonymous-head';
  }
}
