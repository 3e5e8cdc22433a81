// tla's "pika" escapes, which keep a path to one word of printable ASCII. They stand for bytes.
import { checkArgument } from '../core/arguments.js';
import { quote, RevstreamError } from '../core/error.js';
import { toBuffer } from '../core/input/byte-feeder.js';
import { checkEncoding, decodeAs, decodeText, legacyEncodingOf } from '../core/input/encoding.js';
import type { Line } from '../core/input/line.js';
import { detach, unescapeBytes } from '../core/strings.js';

const ESCAPES = new Map([
  [' ', '\\(sp)'],
  ['\t', '\\(tab)'],
  ['\n', '\\(nl)'],
  ['\r', '\\(cr)'],
  ['\f', '\\(np)'],
  ['\\', '\\\\'],
  ['"', '\\"'],
]);
const CHARACTERS = new Map([...ESCAPES].map(([character, escape]) => [escape, character]));

const NEEDS_ESCAPE = /[^!#-[\]-\x7f]/;
const EACH_NEEDING_ESCAPE = new RegExp(NEEDS_ESCAPE, 'g');
const ESCAPE = /\\(?:\([^)]{0,12}\)|.?)/gs;
const BYTE_ESCAPE = /^\\\(U\+0*([\dA-Fa-f]{1,2})\)$/;

/** Escapes a path as tla prints it. A string is taken as UTF-8. */
export function escapePika(path: string | Uint8Array): string {
  if (typeof path === 'string' && !NEEDS_ESCAPE.test(path)) return path;
  return toBuffer(path)
    .toString('latin1')
    .replace(
      EACH_NEEDING_ESCAPE,
      (byte) => ESCAPES.get(byte) ?? `\\(U+${byte.charCodeAt(0).toString(16).toUpperCase()})`,
    );
}

/** The bytes that escaped text stands for, which is the exact name on disk. */
export function unescapePikaBytes(text: string): Buffer {
  return unescapeBytes(text, ESCAPE, (escape) => {
    const hex = BYTE_ESCAPE.exec(escape)?.[1];
    const byte = hex ? parseInt(hex, 16) : CHARACTERS.get(escape)?.charCodeAt(0);
    if (byte !== undefined) return byte;
    throw new RevstreamError('BAD_ESCAPE', `${quote(escape)} in ${quote(text)} is no tla escape`);
  });
}

/** Undoes the escapes. Bytes that are not UTF-8 are read in `encoding`, by default Windows-1252. */
export function unescapePika(text: string, encoding?: string): string {
  checkArgument('the text', text, 'string');
  return text.includes('\\') ? decodeText(unescapePikaBytes(text), checkEncoding(encoding)) : text;
}

/** A path in tla's output, with its encoding if that is not UTF-8. */
export function readListedPath(
  word: string,
  line: Line,
): { path: string; encoding: string | undefined } {
  if (!word.includes('\\')) return { path: detach(word), encoding: line.encoding };
  const bytes = unescapePikaBytes(word);
  const encoding = legacyEncodingOf(bytes, line.fallbackEncoding);
  return { path: decodeAs(bytes, encoding), encoding };
}
