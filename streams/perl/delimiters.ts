// Like perl, the lexer finds where quoted text ends before it reads what the text holds.
import { codeAt } from '../core/strings.js';

export interface Delimiters {
  /** Empty until the opening delimiter has come. */
  open: string;
  close: string;
  /** Bracketing delimiters that are open within the text. */
  depth: number;
}

const BACKSLASH = 0x5c;

export function closerOf(open: string): string {
  switch (open) {
    case '(':
      return ')';
    case '[':
      return ']';
    case '{':
      return '}';
    case '<':
      return '>';
    case '«':
      return '»';
    default:
      return open < '\x80' ? open : wideCloserOf(open);
  }
}

/** Unicode gives most closing brackets the number after their opening one. */
function wideCloserOf(open: string): string {
  const next = String.fromCharCode(open.charCodeAt(0) + 1);
  return /^[\p{Ps}\p{Pi}][\p{Pe}\p{Pf}]$/u.test(open + next) ? next : open;
}

/** The index of the closing delimiter, or -1 with `depth` brought up to the end of `text`. */
export function findCloser(delimiters: Delimiters, text: string, from: number): number {
  const open = delimiters.open.charCodeAt(0);
  const close = delimiters.close.charCodeAt(0);
  for (let at = from, { length } = text; at < length; at++) {
    const code = codeAt(text, at);
    if (code === close) {
      if (delimiters.depth === 0) return at;
      delimiters.depth--;
    } else if (code === BACKSLASH) {
      at++;
    } else if (code === open) {
      delimiters.depth++;
    }
  }
  return -1;
}
