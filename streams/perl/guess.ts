// Where perl goes by what other files have declared, the lexer goes by how the code is spaced.
import { isSpace, matchesAt, spaceEnd } from './characters.js';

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
