import { escapeInPieces, LONG_TEXT } from './escape-in-pieces.js';

/** Controls other than tab and line feed, and the marks that reorder a line on screen. */
export function isUnprintable(code: number): boolean {
  if (code < 0x7f) return code < 0x20 && code !== 0x09 && code !== 0x0a;
  return code <= 0x9f || (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

/** Shows what a terminal would obey: ESC becomes `^[`, and the rarer controls `<U+009B>`. */
export function printable(text: string): string {
  if (text.length > LONG_TEXT) return escapeInPieces(text, printable);
  let shown = '';
  let from = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isUnprintable(code)) {
      shown += text.slice(from, at) + spell(code);
      from = at + 1;
    }
  }
  return from === 0 ? text : shown + text.slice(from);
}

function spell(code: number): string {
  if (code < 0x80) return `^${String.fromCharCode(code ^ 0x40)}`;
  return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
}
