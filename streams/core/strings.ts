/**
 * A copy that shares no memory with the string it was cut from. V8 keeps a slice's whole parent
 * alive, so fields that consumers tend to keep go through this.
 */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/**
 * `text.charCodeAt(at)` for hot loops. V8 has many layouts for a string, and where it has seen more
 * than four it looks the method up again for every character.
 */
export function codeAt(text: string, at: number): number {
  return String.prototype.charCodeAt.call(text, at);
}

const PIECE_LENGTH = 64 * 1024;

/**
 * `replace` for a global pattern that matches single characters. V8 lists every match before it
 * calls back, which on a huge line would fill the heap, so that is done piece by piece.
 */
export function replaceCharacters(
  text: string,
  pattern: RegExp,
  replacement: (character: string) => string,
): string {
  if (text.length <= PIECE_LENGTH) return text.replace(pattern, replacement);
  let result = '';
  for (let at = 0; at < text.length; at += PIECE_LENGTH) {
    result += text.slice(at, at + PIECE_LENGTH).replace(pattern, replacement);
  }
  return result;
}

/** The UTF-8 of `text`, with each match of a global pattern turned into the byte that it stands for. */
export function unescapeBytes(
  text: string,
  pattern: RegExp,
  byteOf: (escape: string) => number,
): Buffer {
  const bytes = Buffer.from(text);
  let length = 0;
  let copied = 0;
  // Escapes only shrink, so the bytes are rewritten in place.
  for (const { 0: escape, index } of bytes.toString('latin1').matchAll(pattern)) {
    length += bytes.copy(bytes, length, copied, index);
    bytes[length++] = byteOf(escape);
    copied = index + escape.length;
  }
  return bytes.subarray(0, length + bytes.copy(bytes, length, copied));
}

/** As `1,200 lines`. */
export function count(number: number, noun: string): string {
  return `${String(number).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${number === 1 ? '' : 's'}`;
}
