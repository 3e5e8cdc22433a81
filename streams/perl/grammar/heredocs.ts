// Heredocs and formats: bodies that start on the next line and end at a line of their own.
import { detach } from '../../core/strings.js';
import { findCloser } from '../delimiters.js';
import { significantAt, spaceEnd, wordEnd } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import type { Body, FormatFrame } from '../state.js';

const FORMAT_END = /^\.[ \t\r]*$/;
const FIELD = /[@^]/;

/** Reads `<<TAG`, if that is what stands at the cursor. */
export function lexHeredocOpener(cursor: Cursor): boolean {
  const { text } = cursor;
  const isIndented = text.charAt(cursor.at + 2) === '~';
  const from = cursor.at + (isIndented ? 3 : 2);
  const quoteAt = spaceEnd(text, from);
  const quote = text.charAt(quoteAt);
  const isEscaped = text.charAt(from) === '\\';
  let end: number;
  let terminator: string;
  if (quote === '"' || quote === "'" || quote === '`') {
    end = findCloser({ open: quote, close: quote, depth: 0 }, text, quoteAt + 1) + 1;
    if (end === 0) return false;
    terminator = text.slice(quoteAt + 1, end - 1).replaceAll(`\\${quote}`, quote);
  } else {
    const start = isEscaped ? from + 1 : from;
    end = wordEnd(text, start);
    if (end === start) return false;
    terminator = text.slice(start, end);
  }
  cursor.accept('Quote', end, 'operator');
  cursor.opened.push({
    type: 'heredoc',
    base: 0,
    level: cursor.nextLevel,
    inString: false,
    terminator: detach(terminator),
    isIndented,
    syntax: quote === "'" || isEscaped ? 'verbatim' : 'interpolated',
    after: 'operator',
  });
  return true;
}

/** Reads the `=` of a format's head, if it ends its line as that one does. */
export function announceFormat(cursor: Cursor): boolean {
  if (significantAt(cursor.text, cursor.at + 1) >= 0) return false;
  cursor.accept('Operator', cursor.at + 1, 'statement');
  cursor.opened.push({
    type: 'format',
    base: 0,
    level: cursor.nextLevel,
    inString: false,
    wantsArguments: false,
    after: 'statement',
  });
  return true;
}

/** At the end of a line, enters the bodies that it announced, with the first on top. */
export function enterBodies(cursor: Cursor): void {
  for (let body; (body = cursor.opened.pop());) {
    body.base = cursor.brackets.length;
    body.after = cursor.expect;
    cursor.enter(body);
  }
}

/** Reads the line if it is the one that ends the body. */
export function lexTerminator(cursor: Cursor, body: Body): boolean {
  const { text } = cursor;
  let start = 0;
  if (body.type === 'format') {
    if (!FORMAT_END.test(text)) return false;
  } else {
    start = text.length - body.terminator.length;
    const isInPlace = start === 0 || (body.isIndented && start > 0 && spaceEnd(text, 0) >= start);
    if (!isInPlace || !text.endsWith(body.terminator)) return false;
  }
  cursor.returnTo(body);
  cursor.emit('Whitespace', start);
  cursor.accept('Quote', text.length, body.after);
  cursor.leave();
  return true;
}

/** Reads a comment or a picture line, or enters the code that fills the picture's fields. */
export function lexFormatLine(cursor: Cursor, format: FormatFrame): void {
  const { text } = cursor;
  if (text.startsWith('#')) {
    cursor.emit('Comment_Normal', text.length);
  } else if (format.wantsArguments && cursor.canEnterCode) {
    format.wantsArguments = false;
    cursor.enterCode('line', 'term');
  } else {
    format.wantsArguments = FIELD.test(text);
    cursor.emit('Format', text.length);
  }
}
