// The encoded words of mail headers (RFC 2047), and declared charsets.
import { isUtf8 } from 'node:buffer';
import { checkEncoding, decodeAs, decodeText } from '../../core/input/encoding.js';

const WORD = /=\?([\w.:-]{1,40})(?:\*[\w-]{1,40})?\?([bq])\?([^?]{0,1024})\?=/gi;

/** Whether text in this charset is all ASCII, with escapes that shift to other characters. */
export const isShifted = (charset: string): boolean => /^iso-2022-jp$/i.test(charset);

/** Decodes bytes that are said to be in `charset`. A wrong or unknown one loses nothing. */
export function decodeCharset(bytes: Buffer, charset: string): string {
  try {
    if (isShifted(charset)) return new TextDecoder(charset).decode(bytes);
    // Git leaves text in UTF-8 when it cannot convert it, and still names the other charset.
    if (/^utf-?8$/i.test(charset) || isUtf8(bytes)) return decodeText(bytes);
    const text = decodeAs(bytes, checkEncoding(charset));
    return text.includes('\uFFFD') ? decodeText(bytes) : text;
  } catch {
    return decodeText(bytes);
  }
}

/** Neighbouring words are decoded together, since mailers cut characters in two. */
export function decodeWords(header: string): string {
  let decoded = '';
  let position = 0;
  let run: Buffer[] = [];
  let runCharset = '';
  const endRun = (): void => {
    if (run.length > 0) decoded += decodeCharset(Buffer.concat(run), runCharset);
    run = [];
  };
  for (const { 0: word, 1: charset = '', 2: method, 3: data = '', index } of header.matchAll(
    WORD,
  )) {
    const gap = header.slice(position, index);
    const isNeighbour = run.length > 0 && gap.trim() === '';
    if (!isNeighbour || charset !== runCharset) endRun();
    if (!isNeighbour) decoded += gap;
    run.push(method?.toLowerCase() === 'b' ? Buffer.from(data, 'base64') : decodeQuoted(data));
    runCharset = charset;
    position = index + word.length;
  }
  endRun();
  return decoded + header.slice(position);
}

function decodeQuoted(data: string): Buffer {
  const bytes = data.replace(/_|=([\da-f]{2})/gi, (_, hex: string | undefined) =>
    hex === undefined ? ' ' : String.fromCharCode(parseInt(hex, 16)),
  );
  return Buffer.from(bytes, 'latin1');
}
