// Quotes and quote-like operators: their delimiters, parts and flags.
import { closerOf, findCloser } from '../delimiters.js';
import {
  charAt,
  characterEnd,
  isSpace,
  matchEnd,
  significantAt,
  spaceEnd,
} from '../scan/characters.js';
import type { Cursor, Cut } from '../scan/cursor.js';
import { PATTERN_FLAGS, scoutFlags } from '../scan/look-ahead.js';
import {
  type Construct,
  type Expect,
  expectsOperator,
  type QuoteFrame,
  type Syntax,
} from '../state.js';

const PLAIN_STRING = /'[^'\\]*'|"[^"\\$@]*"/y;
const TRANSLITERATION_FLAGS = /[cdsr]+/y;

function hasPattern(construct: Construct): boolean {
  return construct === 'm' || construct === 's' || construct === 'qr';
}

export function lexQuoteMark(cursor: Cursor, mark: "'" | '"' | '`'): void {
  const { text, at } = cursor;
  const plainEnd = matchEnd(PLAIN_STRING, text, at);
  if (plainEnd > at && !cursor.settings.groupOf) {
    // Most strings close on their line and hold nothing special, and so need no frame.
    cursor.emit('Quote', at + 1);
    cursor.emit('String', plainEnd - 1);
    cursor.accept('Quote', plainEnd, 'operator');
  } else if (isStray(cursor, mark)) {
    cursor.emit('Quote', at + 1);
    cursor.accept('String', text.length, 'statement');
  } else {
    beginQuote(cursor, mark);
  }
}

/**
 * After a lost quote mark, strings read as code and code as strings. That shows in a mark which
 * touches the term before it and is the odd one on its line. Ending it there sets the rest right.
 */
function isStray({ text, at, expect, tokens }: Cursor, mark: string): boolean {
  return (
    expectsOperator(expect) &&
    at > 0 &&
    !isSpace(text, at - 1) &&
    !text.includes(mark, at + 1) &&
    tokens.some((token) => token.kind === 'Quote' && token.text === mark)
  );
}

export function beginQuoteWord(cursor: Cursor, word: string, end: number): void {
  beginQuote(cursor, (word === 'y' ? 'tr' : word) as Construct);
  // A delimiter that follows at once makes one token with the word.
  if (end < cursor.text.length && !isSpace(cursor.text, end)) cursor.delimiterAt = end;
  else cursor.emit('Quote', end);
}

/** Enters quoted text whose opening delimiter comes next. */
export function beginQuote(cursor: Cursor, construct: Construct, after: Expect = 'operator'): void {
  cursor.enter({
    type: 'quote',
    base: cursor.brackets.length,
    level: cursor.nextLevel,
    inString: cursor.frame?.inString ?? false,
    open: '',
    close: '',
    depth: 0,
    construct,
    syntax: 'literal',
    parts: construct === 's' || construct === 'tr' ? 2 : 1,
    evaluates: false,
    after,
    heredocs: null,
    isExtended: false,
    inClass: false,
    isQuoted: false,
    groups: 0,
    modifiedGroup: -1,
  });
}

/** Reads the opening delimiter, or the space and comments before it. */
export function lexOpener(cursor: Cursor, frame: QuoteFrame): void {
  const { text } = cursor;
  const at = Math.max(cursor.at, cursor.delimiterAt);
  const open = text.charAt(at);
  if (isSpace(text, at)) {
    cursor.emit('Whitespace', spaceEnd(text, at));
  } else if (open === '#' && at !== cursor.delimiterAt) {
    cursor.emit('Comment_Normal', text.length);
  } else if (characterEnd(text, at) > at + 1) {
    // Half a surrogate pair cannot delimit.
    cursor.accept('Quote', at, frame.after);
    cursor.leave();
  } else {
    const isReplacement = frame.construct === 's' && frame.parts === 1;
    if (hasPattern(frame.construct) && !isReplacement) readFlags(cursor, frame, open, at + 1);
    frame.open = open;
    frame.close = closerOf(open);
    cursor.emit('Quote', at + 1);
    beginPart(cursor, frame);
  }
}

function readFlags(cursor: Cursor, frame: QuoteFrame, open: string, from: number): void {
  const flags = cursor.search(scoutFlags(open, frame.parts), from);
  // With the flags out of reach, a pattern that starts on a line of its own is taken for `/x`.
  frame.isExtended = flags?.includes('x') ?? significantAt(cursor.text, from) < 0;
  frame.evaluates = flags?.includes('e') ?? false;
}

function beginPart(cursor: Cursor, frame: QuoteFrame): void {
  frame.syntax = syntaxOf(frame);
  cutAtCloser(cursor, frame);
  if (frame.syntax === 'code' && cursor.canEnterCode) cursor.enterCode('quote', 'statement');
}

function syntaxOf({ construct, parts, evaluates, open }: QuoteFrame): Syntax {
  switch (construct) {
    case "'":
    case 'q':
    case 'qw':
      return 'literal';
    case '"':
    case 'qq':
    case 'glob':
      return 'interpolated';
    case 'm':
    case 'qr':
      return 'pattern';
    case 'attribute':
    case 'handle':
      return 'verbatim';
    case 'tr':
      return open === "'" ? 'literal' : 'escapes';
    case 's':
      if (parts === 2) return 'pattern';
      if (evaluates) return 'code';
  }
  return open === "'" ? 'literal' : 'interpolated';
}

/** If the quoted text closes on this line, hides the rest of the line until it has been read. */
export function cutAtCloser(cursor: Cursor, frame: QuoteFrame): void {
  const { text } = cursor;
  const closer = findCloser(frame, text, cursor.at);
  if (closer < 0) return;
  cursor.cuts.push({ frame, text, openedBefore: cursor.opened.length });
  cursor.text = text.slice(0, closer);
}

/** Reads the closing delimiter, with the cursor's text restored. */
export function lexCloser(cursor: Cursor, { frame, openedBefore }: Cut): void {
  const { text, opened } = cursor;
  let end = cursor.at + 1;
  cursor.returnTo(frame);
  if (--frame.parts === 0) {
    if (hasPattern(frame.construct)) end = matchEnd(PATTERN_FLAGS, text, end);
    else if (frame.construct === 'tr') end = matchEnd(TRANSLITERATION_FLAGS, text, end);
    cursor.accept('Quote', end, frame.after);
    cursor.leave();
    if (frame.heredocs) {
      for (const body of [...frame.heredocs, ...opened.splice(openedBefore)])
        opened.push({ ...body });
    }
    return;
  }
  if (opened.length > openedBefore) frame.heredocs = opened.splice(openedBefore);
  cursor.emit('Quote', end);
  if (frame.open === frame.close) {
    beginPart(cursor, frame);
  } else {
    frame.open = '';
    if (charAt(text, end) === '#') cursor.delimiterAt = end;
  }
}
