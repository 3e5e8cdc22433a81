// Paths in C's string syntax, as git and GNU diff write them.
import { decodeText, encodeText } from '../../core/input/encoding.js';
import { replaceCharacters, unescapeBytes } from '../../core/strings.js';

const ESCAPE = /\\(?:[0-3][0-7]{2}|[abtnvfr"\\])/g;
const ESCAPE_LETTERS = 'abtnvfr"\\';
const ESCAPED_BYTES = '\x07\b\t\n\v\f\r"\\';

/** The index past the closing quote of a string that opens at index 0, or 0 if there is none. */
export function quotedLength(text: string): number {
  if (!text.startsWith('"')) return 0;
  for (let at = 1; at < text.length; at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === '\\') at++;
  }
  return 0;
}

/** Undoes the quoting, if there is any. Escapes stand for bytes, which are then decoded. */
export function unquotePath(text: string, fallbackEncoding: string): string {
  if (text === '' || quotedLength(text) !== text.length) return text;
  const bytes = unescapeBytes(text.slice(1, -1), ESCAPE, (escape) =>
    escape.length > 2
      ? parseInt(escape.slice(1), 8)
      : ESCAPED_BYTES.charCodeAt(ESCAPE_LETTERS.indexOf(escape.charAt(1))),
  );
  return decodeText(bytes, fallbackEncoding);
}

/** Quotes a path if git would. */
export function quotePath(path: string, encoding?: string): string {
  if (!/[^ -~]|["\\]/.test(path)) return path;
  const escaped = replaceCharacters(
    encodeText(path, encoding).toString('latin1'),
    /[^ -~]|["\\]/g,
    (byte) => {
      const letter = ESCAPE_LETTERS[ESCAPED_BYTES.indexOf(byte)];
      return `\\${letter ?? byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
    },
  );
  return `"${escaped}"`;
}
