// Words: names, labels, keywords, built-in functions and barewords.
import { detach } from '../../core/strings.js';
import type { PerlTokenKind } from '../../core/tokens.js';
import {
  charAt,
  isSpace,
  isWordStart,
  matchEnd,
  matchesAt,
  separatorEnd,
  wordEnd,
} from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import { scoutSymbol } from '../scan/look-ahead.js';
import { type Expect, expectsOperator } from '../state.js';
import type { Word } from '../vocabulary.js';
import { CAPITALS, guessAfter, STANDARD_HANDLE } from './guess-by-spacing.js';
import { versionEnd } from './numbers.js';
import { acceptOperator } from './operators.js';
import { notePragma } from './pragmas.js';
import { beginQuote, beginQuoteWord } from './quotes.js';
import { acceptVariable } from './variables.js';

const CORE = 'CORE::';
const REPETITION = /x(?:=(?![=~>])|(?=\d+\b))/y;
const LABEL_COLON = /\s*:(?!:)/y;
const METHOD_CALL = /\s*->\s*[\p{XID_Start}_$](?![*#])/uy;
const CLASS_NAME = /\s+[A-Z]/y;
const QUOTE_WORD = /\s*q[qwx]?\b/y;
const NAME_FOLLOWS = /\s+[\p{XID_Start}_]/uy;

export function lexWord(cursor: Cursor): void {
  const { text, at, expect } = cursor;
  if (expect !== 'statement' && expect !== 'term' && lexExpectedName(cursor)) return;
  const { words } = cursor.settings.vocabulary;
  let end = wordEnd(text, at);
  let name = text.slice(at, end);
  let word = words.get(name);
  // After perl's own words `'` opens a string, and after its quote words so does `:`.
  const isQualified =
    separatorEnd(text, end, cursor.joinsAtApostrophe) > end &&
    word?.role !== 'quote' &&
    !(word?.then && text[end] === "'");
  if (isQualified) {
    end = cursor.nameEnd(at);
    name = text.slice(at, end);
    word = name.startsWith(CORE) ? words.get((name = name.slice(CORE.length))) : undefined;
  }

  // Nothing after the end of the code counts, and `q#` opens a string, not a comment.
  const staysOnLine = word?.role === 'end' || (word?.role === 'quote' && charAt(text, end) === '#');
  const next = staysOnLine ? (scoutSymbol(text, end) ?? '') : cursor.symbolAfter(end);

  if (next === '=>' || (next === '}' && expect === 'hash-key' && !isQualified)) {
    if (expect === 'constant' || cursor.bracket === '{constants') cursor.subs.declare(name, false);
    cursor.accept('String', end, 'operator');
  } else if (word?.role === 'quote') {
    beginQuoteWord(cursor, name, end);
  } else if (next === ':' && isLabel(cursor, name, end)) {
    cursor.emit('Label', matchEnd(LABEL_COLON, text, end));
  } else if (word?.role === 'end' && !cursor.frame) {
    cursor.codeTerm = name === '__END__' ? name : '__DATA__';
    cursor.accept('CodeTerm', end, 'statement');
  } else if (word && (word.role !== 'contextual' || isKeywordHere(cursor, name, end, next))) {
    lexKnownWord(cursor, word, name, end, next);
  } else {
    lexBareword(cursor, name, end, next);
  }
}

function isLabel({ text, expect }: Cursor, name: string, end: number): boolean {
  return expect === 'statement' && name !== 'sub' && matchesAt(LABEL_COLON, text, end);
}

/** In these places a word is a name, whatever it would mean elsewhere. */
function lexExpectedName(cursor: Cursor): boolean {
  const { text, at, expect } = cursor;
  switch (expect) {
    case 'method':
      cursor.accept('Subroutine', cursor.nameEnd(at), 'operator');
      return true;
    case 'sub-name':
      cursor.subject = detach(text.slice(at, cursor.nameEnd(at)));
      cursor.subs.declare(cursor.subject, true);
      cursor.accept('Subroutine', at + cursor.subject.length, 'sub-head');
      return true;
    case 'package':
      return lexPackage(cursor);
    case 'sub-head':
    case 'anonymous-head':
    case 'attribute':
      lexAttribute(cursor);
      return true;
    case 'format-head':
      cursor.emit('Bareword', cursor.nameEnd(at));
      return true;
    case 'variable-name':
      acceptVariable(cursor, cursor.subject || '$', cursor.nameEnd(at));
      cursor.subject = '';
      return true;
    case 'operator':
    case 'subscript':
      if (text.charAt(at) !== 'x' || !matchesAt(REPETITION, text, at)) return false;
      acceptOperator(cursor, matchEnd(REPETITION, text, at), 'term');
      return true;
    default:
      return false;
  }
}

function lexPackage(cursor: Cursor): boolean {
  const { text, at, subject } = cursor;
  cursor.subject = '';
  if (versionEnd(text, at) > at) return false;
  const end = cursor.nameEnd(at);
  let expect: Expect = 'block';
  if (subject === 'class') expect = 'declared';
  else if (end - at === 'constant'.length && text.startsWith('constant', at)) expect = 'constant';
  cursor.accept('Package', end, expect);
  return true;
}

function lexAttribute(cursor: Cursor): void {
  const { text, at, expect } = cursor;
  // An attribute has no package, but a mistyped one may start with `::`.
  const end = wordEnd(text, separatorEnd(text, at, false));
  const name = text.slice(at, end);
  if (expect === 'attribute' && /^(?:if|unless|while|until|for|foreach|and|or)$/.test(name)) {
    cursor.expect = 'operator';
    return;
  }
  if (name === 'prototype' && expect === 'sub-head' && text.startsWith('()', end)) {
    cursor.subs.declare(cursor.subject, false);
  }
  cursor.emit('Bareword', end);
  if (charAt(text, end) === '(') beginQuote(cursor, 'attribute', expect);
}

/** Perl's newer words, and `x` and `format`, are also common names of subs. */
function isKeywordHere(cursor: Cursor, name: string, end: number, next: string): boolean {
  const { text, expect } = cursor;
  const isStatement = expect === 'statement';
  switch (name) {
    case 'x':
    case 'isa':
      return expectsOperator(expect) || (expect === 'optional-term' && next !== '(');
    case 'all':
    case 'any':
      return cursor.features.includes(`keyword_${name}`) || text.startsWith(CORE, cursor.at);
    case 'class':
      return isStatement && matchesAt(NAME_FOLLOWS, text, end);
    case 'method':
      if (next === '(') return !isStatement && isSpace(text, end);
      return next === '{' || (expect !== 'term' && matchesAt(NAME_FOLLOWS, text, end));
    case 'field':
      return isStatement && (next === '$' || next === '@' || next === '%');
    case 'state':
      return next === '(' ? isSpace(text, end) : /[$@%\w]/.test(next);
    case 'format':
      return isStatement && (next === '=' || next === ':' || isWordStart(next, 0));
    default:
      return next === '{';
  }
}

function lexKnownWord(cursor: Cursor, word: Word, name: string, end: number, next: string): void {
  const { text } = cursor;
  let kind: PerlTokenKind = next === '(' ? 'Subroutine' : 'Bareword';
  if (word.kind === 'Builtin') kind = next === '(' ? 'Builtin_Function' : 'Builtin_Operator';
  else if (word.kind) kind = word.kind;
  let expect =
    word.then ?? (word.kind === 'Operator' ? 'term' : guessAfter(cursor, name, end, next));
  if (expect === 'package') {
    if (name === 'class') cursor.subject = name;
    else if (name === 'use' || name === 'no') notePragma(cursor, name === 'use', end);
    else if (name === 'require' && matchesAt(QUOTE_WORD, text, end)) expect = 'term';
  }
  cursor.accept(kind, end, expect);
}

function lexBareword(cursor: Cursor, name: string, end: number, next: string): void {
  const { text, at, expect } = cursor;
  const takesArguments = cursor.subs.takesArguments(name);
  const isHandle = expect === 'handle' && isSpace(text, end) && takesArguments === undefined;
  if (next === '(' && !(isHandle && CAPITALS.test(name))) {
    cursor.accept('Subroutine', end, 'block');
  } else if (versionEnd(text, at) > at && takesArguments === undefined) {
    cursor.accept('Number', versionEnd(text, at), expect === 'declared' ? expect : 'operator');
  } else if (expect === 'label') {
    cursor.accept('Label', end, 'operator');
  } else if (expect === 'declaration') {
    cursor.emit('Package', end);
  } else if (name === 'new' && matchesAt(CLASS_NAME, text, end)) {
    cursor.accept('Bareword', end, 'package');
  } else if (takesArguments !== undefined) {
    cursor.accept('Subroutine', end, takesArguments ? 'block' : 'operator');
  } else if (isClassName(text, name, end, next)) {
    cursor.accept('Package', end, 'operator');
  } else {
    cursor.accept('Bareword', end, guessAfter(cursor, name, end, next));
  }
}

function isClassName(text: string, name: string, end: number, next: string): boolean {
  if (next !== '->') return text.charAt(end - 1) === ':';
  return matchesAt(METHOD_CALL, text, end) && !STANDARD_HANDLE.test(name);
}
