import { isUtf8, transcode } from 'node:buffer';
import { RevstreamError } from '../error.js';
import { replaceCharacters } from '../strings.js';
import { loadIconv } from './load-iconv.cjs';

export const DEFAULT_ENCODING = 'windows-1252';

// Bytes 0x80 to 0x9F. The five unassigned ones map to themselves, so that any line writes back.
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The canonical name of an `encoding` option. */
export function checkEncoding(encoding: string | undefined): string {
  if (encoding === undefined) return DEFAULT_ENCODING;
  const name = typeof encoding === 'string' ? encoding.toLowerCase() : '';
  if (/^(windows-?1252|cp-?1252|utf-?8)$/.test(name)) return DEFAULT_ENCODING;
  if (/^(utf-?16(-?le)?|ucs-?2)$/.test(name)) return 'utf-16le';
  if (/^utf-?16-?be$/.test(name)) return 'utf-16be';
  if (loadIconv().encodingExists(name) && encodeText('a\n', name).toString() === 'a\n') return name;
  throw new RevstreamError(
    'BAD_OPTION',
    `the encoding ${JSON.stringify(encoding)} is not supported`,
  );
}

/** Which encoding reads these bytes without loss: none for UTF-8, else `preferred` if it can. */
export function legacyEncodingOf(bytes: Buffer, preferred: string): string | undefined {
  if (isUtf8(bytes)) return undefined;
  if (preferred === DEFAULT_ENCODING) return preferred;
  const text = decodeAs(bytes, preferred);
  const isFaithful = !text.includes('\uFFFD') && encodeText(text, preferred).equals(bytes);
  return isFaithful ? preferred : DEFAULT_ENCODING;
}

export function decodeAs(bytes: Buffer, encoding: string | undefined): string {
  if (encoding === undefined) return bytes.toString();
  if (encoding !== DEFAULT_ENCODING) return loadIconv().decode(bytes, encoding);
  return replaceCharacters(bytes.toString('latin1'), /[\x80-\x9f]/g, (byte) =>
    WINDOWS_1252_HIGH.charAt(byte.charCodeAt(0) - 0x80),
  );
}

/** Valid UTF-8 of some length. Going through UTF-16 takes a third less time than `toString`. */
export function decodeUtf8Block(bytes: Buffer): string {
  return transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

/** Reads a name or one line: as UTF-8 if it is, else in the (checked) fallback encoding. */
export function decodeText(bytes: Buffer, fallback = DEFAULT_ENCODING): string {
  return decodeAs(bytes, legacyEncodingOf(bytes, fallback));
}

/** The reverse of `decodeAs`. */
export function encodeText(text: string, encoding: string | undefined): Buffer {
  if (encoding === undefined) return Buffer.from(text);
  if (encoding !== DEFAULT_ENCODING) return loadIconv().encode(text, encoding);
  const narrowed = replaceCharacters(text, /[\u0100-\uffff]/g, (character) => {
    const index = WINDOWS_1252_HIGH.indexOf(character);
    if (index >= 0) return String.fromCharCode(0x80 + index);
    throw new RevstreamError('BAD_ENCODING', `${encoding} has no character "${character}"`);
  });
  return Buffer.from(narrowed, 'latin1');
}
