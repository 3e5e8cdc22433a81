// Ids that are written within a file. tla looks near its end, then near its start.
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { fileError } from '../../system/files.js';

const HEAD_LENGTH = 1024;
/** Of these bytes, tla skips those up to the first line feed, and never reads the last. */
const TAIL_LENGTH = 1026;

/** Most source files fit, and a short read then tells their size without a call to stat. */
const buffer = Buffer.allocUnsafe(32 * 1024);

const KEYWORD = 'arch-tag:';
/** Punctuation and blanks may lead a tag's line. */
const LEAD = /[ \t!-/:-@[-`{-~]*/y;
const AFTER_NAME = /[ \t]*-[ \t]*/y;
const IMPLICIT_KEYWORD = /tag:[ \t]*/y;
const TAGLINE_KEYWORD = /arch-tag:[ \t]*/y;

/** The text of a file's tag. Under the `implicit` method, `name` is the file's own. */
export function readTagline(path: string, name: string | undefined): string | undefined {
  const end = readBothEnds(path);
  if (end >= TAIL_LENGTH) {
    const tail = buffer.toString('latin1', end - TAIL_LENGTH, end - 1);
    const tag = findTag(tail, lineAt(tail, 0).length + 1, name);
    if (tag !== undefined) return tag;
  }
  return findTag(buffer.toString('latin1', 0, Math.min(end, HEAD_LENGTH)), 0, name);
}

/** Puts the file's head at the start of the buffer, and gives the index at which its tail ends. */
function readBothEnds(path: string): number {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, constants.O_RDONLY);
    const length = readSync(descriptor, buffer, 0, buffer.length, 0);
    if (length < buffer.length) return length;
    const position = fstatSync(descriptor).size - TAIL_LENGTH;
    return HEAD_LENGTH + readSync(descriptor, buffer, HEAD_LENGTH, TAIL_LENGTH, position);
  } catch (error) {
    throw fileError(error, path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The line that starts at `start`. tla finds no line feed past a NUL, so that line has no end. */
export function lineAt(text: string, start: number): string {
  const lineFeed = text.indexOf('\n', start);
  const line = text.slice(start, lineFeed < 0 ? text.length : lineFeed);
  return line.includes('\0') ? text.slice(start) : line;
}

/** The first keyword ends the search, even if no text follows it. */
function findTag(text: string, from: number, name: string | undefined): string | undefined {
  let start = from;
  if (name === undefined) {
    // Going straight to the keyword's line spares a look at each line before it.
    const keyword = text.indexOf(KEYWORD, from);
    if (keyword < 0) return undefined;
    if (!text.includes('\0')) start = text.lastIndexOf('\n', keyword) + 1;
  }
  for (; start < text.length; start += lineAt(text, start).length + 1) {
    const tagStart = pastKeyword(text, past(LEAD, text, start), name);
    if (tagStart > 0) return lineAt(text, tagStart) || undefined;
  }
  return undefined;
}

function pastKeyword(text: string, at: number, name: string | undefined): number {
  if (name === undefined) return past(TAGLINE_KEYWORD, text, at);
  const pastName = text.startsWith(name, at) ? past(AFTER_NAME, text, at + name.length) : 0;
  return pastName || past(IMPLICIT_KEYWORD, text, at);
}

/** The end of a sticky pattern's match at `at`; 0 if it does not match. */
function past(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  pattern.test(text);
  return pattern.lastIndex;
}
