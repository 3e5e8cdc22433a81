// Where perl goes by what other files have declared, the lexer goes by how the code is spaced.
import { isSpace, matchesAt, significantAt, spaceEnd } from '../scan/characters.js';
import type { Cursor } from '../scan/cursor.js';
import { scoutExtendedCloser, scoutTerminator } from '../scan/look-ahead.js';
import type { Expect } from '../state.js';

export const CAPITALS = /^(?:\w*::)?[A-Z][A-Z\d_]*$/;
export const STANDARD_HANDLE = /^STD(?:IN|OUT|ERR)$/;

const HEREDOC = /<<(?:~?[A-Za-z_]|~?\s*["'`]|~?\\\w)/y;
const QUOTED_HEREDOC = /<<~?\s*["']/y;
const HEREDOC_OR_SHIFT = /<<([A-Za-z_]\w*)/y;
const TIGHT_TERM = /[%&*][A-Za-z_$:{]|<[^\s<>=]*(?<!-)>|-[A-Za-z]|\.\d/y;
const TIGHT_PATTERN =
  /\/(?![\s=])(?:[^\\/;]|;(?!\s)|\\.){1,512}\/[a-z]{0,9}(?:\s*(?:[,;)}?:&|#]|$)|\s+[a-z])/y;

// Read as operators, `/ a /;` and `< a >;` would lack their last operand.
const LOOSE_PATTERN =
  /\/(?:\s(?:[^\\/;]|\\.){0,512}(?<=\s)|=[^\s/;]{1,512})\/[msixpadulngc]{0,9}[,;)]+(?!\S)/y;
const ANCHORED_PATTERN = /\/\s*(?:\^|\\A|\(\?)/y;
// No divisor starts like `/\w`, `/[a` or `/.*`, and none ends like `/a/,`.
const TOUCHING_PATTERN =
  /\/(?:[\\[^]|\(\?|\.\D|(?:[^\s\\/]|\\.){1,512}(?<![(,])\/[msixpadulngc]{0,9}\s*[,;)}])/y;
const LOOSE_GLOB = /<(?!=)[^<>;]{1,512}(?<![-=])>\s*[,;)]+(?!\S)/y;

/**
 * Whether a term, not an operator, follows a word that ends at `from`. It does when it has space
 * before it and none within: `ok /x/` but `pi / 2`.
 */
export function startsTerm(text: string, from: number): boolean {
  if (!isSpace(text, from)) return matchesAt(QUOTED_HEREDOC, text, from);
  const at = spaceEnd(text, from);
  return [TIGHT_PATTERN, HEREDOC, TIGHT_TERM].some((term) => matchesAt(term, text, at));
}

/** What follows a word that this file does not declare, and that stands before the symbol `next`. */
export function guessAfter(cursor: Cursor, name: string, end: number, next: string): Expect {
  const { expect } = cursor;
  if (expect === 'handle' && STANDARD_HANDLE.test(name)) return 'term';
  // Except after `print`, a name in capitals is most often a constant.
  const isConstant = expect !== 'handle' && CAPITALS.test(name);
  const isTerm = isConstant ? followsCapitals(cursor, end, next) : followsSub(cursor, end, next);
  return isTerm ? 'term' : 'operator';
}

function followsSub(cursor: Cursor, end: number, next: string): boolean {
  const { text } = cursor;
  if (startsTerm(text, end)) return true;
  const at = significantAt(text, end);
  if (next === '/')
    return at === end ? touchesPattern(cursor, at) : at > end && opensPattern(cursor, at);
  if (next !== '<') return false;
  // On a later line, a `<` that opens no heredoc or glob is still read as an operator.
  return at < 0 || matchesAt(HEREDOC, text, at) || matchesAt(LOOSE_GLOB, text, at);
}

/** `is/a/, 1` but `pi/2`. A statement seldom starts with a division, so there less is enough. */
function touchesPattern({ text, expect }: Cursor, slash: number): boolean {
  return (
    matchesAt(TOUCHING_PATTERN, text, slash) ||
    (expect === 'statement' && matchesAt(TIGHT_PATTERN, text, slash))
  );
}

/** A pattern that runs over lines shows itself by a start that no divisor has, or by its `/x`. */
function opensPattern(cursor: Cursor, slash: number): boolean {
  const { text } = cursor;
  if (matchesAt(LOOSE_PATTERN, text, slash) || matchesAt(ANCHORED_PATTERN, text, slash))
    return true;
  return cursor.search(scoutExtendedCloser(), slash + 1) === '/';
}

/** `DEBUG <<END` opens a heredoc and `ONE <<BITS` shifts: only a terminator tells them apart. */
function followsCapitals(cursor: Cursor, end: number, next: string): boolean {
  if (next !== '<') return false;
  const { text } = cursor;
  HEREDOC_OR_SHIFT.lastIndex = spaceEnd(text, end);
  const tag = HEREDOC_OR_SHIFT.exec(text)?.[1];
  if (tag === undefined) return startsTerm(text, end);
  if (cursor.opened.length > 0) return isSpace(text, end);
  return cursor.search(scoutTerminator(tag), end) === tag;
}
