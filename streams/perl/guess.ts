// Where perl goes by what other files have declared, the lexer goes by how the code is spaced.
import { charAt, isSpace, matchesAt, spaceEnd } from './characters.js';
import type { Cursor } from './cursor.js';
import type { Expect } from './state.js';

export const CAPITALS = /^(?:\w*::)?[A-Z][A-Z\d_]*$/;
export const STANDARD_HANDLE = /^STD(?:IN|OUT|ERR)$/;

const HEREDOC = /<<(?:~?[A-Za-z_]|~?\s*["'`]|~?\\\w)/y;
const QUOTED_HEREDOC = /<<~?\s*["']/y;
const TIGHT_TERM = /[%&*][\w$:{]|<[^\s<>=]*(?<!-)>|-[A-Za-z]|\.\d/y;
const TIGHT_PATTERN =
  /\/(?![\s=])(?:[^\\/;]|;(?!\s)|\\.){1,512}\/[a-z]{0,9}(?:\s*(?:[,;)}?:&|#]|$)|\s+[a-z])/y;

/**
 * Whether a term, not an operator, follows a word that ends at `from`. It does when it has space
 * before it and none within: `ok /x/` but `pi / 2`. A guessed pattern has to close on its line.
 */
export function startsTerm(text: string, from: number): boolean {
  if (!isSpace(text, from)) return matchesAt(QUOTED_HEREDOC, text, from);
  const at = spaceEnd(text, from);
  return [TIGHT_PATTERN, HEREDOC, TIGHT_TERM].some((term) => matchesAt(term, text, at));
}

/** What follows a word that this file does not declare. */
export function guessAfter({ text, expect }: Cursor, name: string, end: number): Expect {
  if (expect === 'handle' && STANDARD_HANDLE.test(name)) return 'term';
  // Except after `print`, a name in capitals is most often a constant.
  const isConstant = expect !== 'handle' && CAPITALS.test(name);
  if (isConstant && charAt(text, spaceEnd(text, end)) === '/') return 'operator';
  if (!isConstant && matchesAt(HEREDOC, text, end)) return 'term';
  return startsTerm(text, end) ? 'term' : 'operator';
}
