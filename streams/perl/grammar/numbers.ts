import { charAt, digitsEnd, isWordStart, matchEnd } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';

const NUMBER = new RegExp(
  [
    /0x[\da-f_]*(?:(?:\.[\da-f_]*)?p[-+]?\d+)?/,
    /0b[01_]*/,
    /0o[0-7_]+/,
    // A version, such as 5.36.0.
    /\d[\d_]*\.\d[\d_]*\.\d(?:[\d_]|\.\d){0,255}/,
    /[\d_]*(?:\.(?!\.)[\d_]*)?(?:e[-+]?\d[\d_]*)?/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'iy',
);

const VERSION = /v\d(?:[\d_]|\.\d){0,255}(?![\w:])/y;

export function lexNumber(cursor: Cursor): void {
  const { text, at, expect } = cursor;
  let end = digitsEnd(text, at);
  if (charAt(text, end) === '.' || isWordStart(text, end)) end = matchEnd(NUMBER, text, at);
  // A version stands between a class and its attributes.
  cursor.accept('Number', end, expect === 'declared' ? expect : 'operator');
}

/** The end of a version such as `v5.36`, or `at`. */
export function versionEnd(text: string, at: number): number {
  return text.charAt(at) === 'v' ? matchEnd(VERSION, text, at) : at;
}
