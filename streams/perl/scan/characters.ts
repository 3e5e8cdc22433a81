// Runs of characters. Every `…End` function gives the index just past its run.
import { codeAt } from '../../core/strings.js';

const FIRST_WIDE = 0x80;

const isSpaceCode = (code: number): boolean => code === 0x20 || (code >= 0x09 && code <= 0x0d);
export const isDigitCode = (code: number): boolean => code >= 0x30 && code <= 0x39;
export const isLetterCode = (code: number): boolean =>
  ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a) || code === 0x5f;

const WIDE_WORD_START = /\p{XID_Start}/uy;
const WIDE_WORD = /\p{XID_Continue}{1,1024}/uy;

/** Empty past the end. V8 stops inlining a string read that has once been out of bounds. */
export function charAt(text: string, at: number): string {
  return at < text.length ? text.charAt(at) : '';
}

/** Where a sticky pattern's match at `at` ends, or `at` itself without one. */
export function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

export function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

export function isSpace(text: string, at: number): boolean {
  return at < text.length && isSpaceCode(codeAt(text, at));
}

export function isDigit(text: string, at: number): boolean {
  return at < text.length && isDigitCode(codeAt(text, at));
}

export function isWordStart(text: string, at: number): boolean {
  const code = at < text.length ? codeAt(text, at) : 0;
  return code < FIRST_WIDE ? isLetterCode(code) : matchesAt(WIDE_WORD_START, text, at);
}

/** One character, which may be a surrogate pair. */
export function characterEnd(text: string, at: number): number {
  return at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
}

export function spaceEnd(text: string, from: number): number {
  const { length } = text;
  let at = from;
  while (at < length && isSpaceCode(codeAt(text, at))) at++;
  return at;
}

export function digitsEnd(text: string, from: number): number {
  let at = from;
  while (isDigit(text, at)) at++;
  return at;
}

export function wordEnd(text: string, from: number): number {
  const { length } = text;
  let at = from;
  while (at < length) {
    const code = codeAt(text, at);
    if (isLetterCode(code) || isDigitCode(code)) at++;
    else if (code >= FIRST_WIDE && matchesAt(WIDE_WORD, text, at)) at = WIDE_WORD.lastIndex;
    else break;
  }
  return at;
}

/** The `::`, or the old `'`, that carries a name on. */
export function separatorEnd(text: string, at: number, joinsAtApostrophe: boolean): number {
  const character = charAt(text, at);
  if (character === ':') return charAt(text, at + 1) === ':' ? at + 2 : at;
  return character === "'" && joinsAtApostrophe && isWordStart(text, at + 1) ? at + 1 : at;
}

export function isNameStart(text: string, at: number): boolean {
  return isWordStart(text, at) || (charAt(text, at) === ':' && charAt(text, at + 1) === ':');
}

/** A word with its packages. */
export function nameEnd(text: string, from: number, joinsAtApostrophe: boolean): number {
  let at = wordEnd(text, from);
  for (let next; (next = separatorEnd(text, at, joinsAtApostrophe)) > at;) at = wordEnd(text, next);
  return at;
}

/** The next thing on the line that is neither space nor comment, or -1. */
export function significantAt(text: string, from: number): number {
  const at = spaceEnd(text, from);
  return at === text.length || text.charAt(at) === '#' ? -1 : at;
}
