// Brackets. What is expected at an opening one decides what is expected after its closing one.
import { matchEnd, spaceEnd } from './characters.js';
import type { Cursor } from './cursor.js';
import type { Bracket, Expect } from './state.js';

const PROTOTYPE = /\([\s$@%&*;\\[\]+_]*\)/y;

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
      cursor.subject = '';
      cursor.openBracket('{block', 'statement');
  }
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
  const end = matchEnd(PROTOTYPE, text, at);
  if (end === at) {
    cursor.openBracket(isNamed ? '(signature' : '(anonymous-signature', 'parameter');
    return;
  }
  if (isNamed && spaceEnd(text, at + 1) === end - 1) cursor.subs.declare(cursor.subject, false);
  cursor.accept('Symbol', end, isNamed ? 'sub-head' : 'anonymous-head');
}

/** A brace also closes the other brackets that were left open inside it. */
export function closeBracket(cursor: Cursor, opener: '{' | '[' | '('): void {
  let { bracket } = cursor;
  while (opener === '{' && bracket && bracket.charAt(0) !== opener) {
    cursor.brackets.pop();
    bracket = cursor.bracket;
  }
  if (bracket?.charAt(0) === opener) {
    cursor.brackets.pop();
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
