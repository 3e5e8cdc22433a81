// Ids that are written within a file. tla looks near its end, then near its start.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileError } from '../../system/files.js';

const HEAD_LENGTH = 1024;
/** Of these bytes, tla skips those up to the first line feed, and never reads the last. */
const TAIL_LENGTH = 1026;

/** Most source files fit, and a short read then tells their size without a call to stat. */
const buffer = Buffer.allocUnsafe(32 * 1024);

const KEYWORD = 'arch-tag:';
const LEAD = /^[ \t!-/:-@[-`{-~]*/;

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
    descriptor = openSync(path, 'r');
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
  const firstKeyword = name === undefined ? text.indexOf(KEYWORD, from) : from;
  if (firstKeyword < 0) return undefined;
  // Most lines hold no keyword, and skipping them takes a fifth off an inventory's time.
  const maySkip = name === undefined && text.lastIndexOf('\0', firstKeyword) < 0;
  for (
    let start = maySkip ? text.lastIndexOf('\n', firstKeyword) + 1 : from;
    start < text.length;
  ) {
    const line = lineAt(text, start);
    const tag = tagOf(line.replace(LEAD, ''), name);
    if (tag !== undefined) return tag === '' ? undefined : tag;
    start += line.length + 1;
  }
  return undefined;
}

function tagOf(line: string, name: string | undefined): string | undefined {
  if (name === undefined) return /^arch-tag:[ \t]*(.*)/s.exec(line)?.[1];
  const afterName = line.startsWith(name) ? line.slice(name.length) : '';
  return (/^[ \t]*-[ \t]*(.*)/s.exec(afterName) ?? /^tag:[ \t]*(.*)/s.exec(line))?.[1];
}
