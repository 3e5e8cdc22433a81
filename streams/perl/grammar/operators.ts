// Operators made of signs.
import { characterEnd, charAt, isWordStart, matchEnd, matchesAt } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import { type Expect, expectsOperator } from '../state.js';
import { announceFormat } from './heredocs.js';

const OPERATOR =
  /<=>|\.\.\.?|[=-]>|[=!]~|\+\+|--|~[~.]?|(?:\*\*|&&|\|\||\/\/|\^\^|<<|>>|[&|^]\.(?!\d)|[-+*/%&|^<>=!.])=?|[,:?\\]/y;
const FILE_TEST = /-[ABCMORSTWXbcdefgkloprstuwxz](?!\w|\s*=>)/y;

export function lexOperator(cursor: Cursor): void {
  const { text, at } = cursor;
  const end = matchEnd(OPERATOR, text, at);
  if (end > at) acceptOperator(cursor, end, 'term');
  else lexForeignCharacter(cursor);
}

/** Perl has no use for it, unless it is ^D or ^Z, which end the code as `__END__` does. */
function lexForeignCharacter(cursor: Cursor): void {
  const { text, at } = cursor;
  if (!cursor.frame && '\x04\x1a'.includes(text.charAt(at))) {
    cursor.codeTerm = '__END__';
    cursor.accept('CodeTerm', at + 1, 'statement');
  } else {
    acceptOperator(cursor, characterEnd(text, at), cursor.expect, 'Symbol');
  }
}

export function acceptOperator(
  cursor: Cursor,
  end: number,
  expect: Expect,
  kind: 'Operator' | 'Symbol' = 'Operator',
): void {
  const { operators } = cursor.settings.vocabulary;
  if (!operators) {
    cursor.accept(kind, end, expect);
    return;
  }
  const { text, at } = cursor;
  const listedEnd = at + (operators.find((sign) => text.startsWith(sign, at))?.length ?? 0);
  cursor.accept(listedEnd < end ? 'Symbol' : 'Operator', Math.max(listedEnd, end), expect);
}

export function lexEquals(cursor: Cursor): void {
  if (cursor.expect === 'format-head' && announceFormat(cursor)) return;
  const next = charAt(cursor.text, cursor.at + 1);
  acceptOperator(
    cursor,
    cursor.at + (next === '>' || next === '=' || next === '~' ? 2 : 1),
    'term',
  );
}

export function lexComma(cursor: Cursor): void {
  const { bracket } = cursor;
  const inSignature = bracket === '(signature' || bracket === '(anonymous-signature';
  acceptOperator(cursor, cursor.at + 1, inSignature ? 'parameter' : 'term');
}

export function lexColon(cursor: Cursor): void {
  const { at, expect } = cursor;
  if (expect === 'declared' || expect === 'attribute') acceptOperator(cursor, at + 1, 'attribute');
  else if (expect === 'sub-name') acceptOperator(cursor, at + 1, 'anonymous-head');
  else if (expect === 'sub-head' || expect === 'anonymous-head') {
    acceptOperator(cursor, at + 1, expect);
  } else acceptOperator(cursor, at + 1, 'term');
}

export function lexPlusOrMinus(cursor: Cursor, sign: '+' | '-'): void {
  const { text, at, expect } = cursor;
  const next = charAt(text, at + 1);
  if (sign === '-' && next === '>') {
    acceptOperator(cursor, at + 2, 'method');
  } else if (next === sign) {
    acceptOperator(cursor, at + 2, expectsOperator(expect) ? 'operator' : 'term');
  } else if (sign === '+' || expectsOperator(expect) || !isWordStart(text, at + 1)) {
    lexOperator(cursor);
  } else if (expect === 'hash-key' && charAt(text, at + 2) === '}') {
    acceptOperator(cursor, at + 1, expect);
  } else if (matchesAt(FILE_TEST, text, at)) {
    lexFileTest(cursor);
  } else {
    acceptOperator(cursor, at + 1, expect === 'hash-key' ? expect : 'term');
  }
}

function lexFileTest(cursor: Cursor): void {
  const end = cursor.at + 2;
  const word = cursor.settings.vocabulary.words.get(cursor.text.slice(cursor.at, end));
  const builtin = cursor.symbolAfter(end) === '(' ? 'Builtin_Function' : 'Builtin_Operator';
  const kind = word?.kind === 'Builtin' ? builtin : word?.kind;
  cursor.accept(kind ?? 'Bareword', end, 'optional-term');
}
