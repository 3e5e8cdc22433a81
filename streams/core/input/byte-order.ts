export type Layout = 'bytes' | 'utf-16le' | 'utf-16be';

export interface InputForm {
  layout: Layout;
  /** The length of the byte-order mark; 0 without one. */
  markLength: number;
}

const SIGNS_OF_UTF16 = 4;

/** Tells the form of the input from its first bytes; undefined while more are needed. */
export function detectForm(head: Buffer, isComplete: boolean): InputForm | undefined {
  const [first, second, third, fourth] = head;
  if (first === 0xff && second === 0xfe) return { layout: 'utf-16le', markLength: 2 };
  if (first === 0xfe && second === 0xff) return { layout: 'utf-16be', markLength: 2 };
  if (first === 0xef && second === 0xbb && third === 0xbf)
    return { layout: 'bytes', markLength: 3 };
  const hasShortFirstLine = head.includes(10) && head.length > 1 && !head.includes(0);
  if (head.length < SIGNS_OF_UTF16 && !isComplete && !hasShortFirstLine) return undefined;
  // Without a mark, two ASCII characters in a row give UTF-16 away.
  if (isText(first) && second === 0 && isText(third) && fourth === 0) {
    return { layout: 'utf-16le', markLength: 0 };
  }
  if (first === 0 && isText(second) && third === 0 && isText(fourth)) {
    return { layout: 'utf-16be', markLength: 0 };
  }
  return { layout: 'bytes', markLength: 0 };
}

function isText(byte: number | undefined): boolean {
  if (byte === undefined) return false;
  return (byte >= 32 && byte < 127) || byte === 9 || byte === 10 || byte === 13 || byte === 27;
}

/** The index just past the first UTF-16 line feed at or after `from`, or 0. `from` starts a unit. */
export function pastUtf16LineFeed(bytes: Buffer, from: number, layout: Layout): number {
  const lowByte = layout === 'utf-16le' ? 0 : 1;
  for (let at = bytes.indexOf(10, from); at >= 0; at = bytes.indexOf(10, at + 1)) {
    const unit = at - lowByte;
    if ((unit - from) % 2 === 0 && bytes[unit + 1 - lowByte] === 0) return unit + 2;
  }
  return 0;
}

/** The same text as UTF-8, or undefined when it is not whole UTF-16. */
export function utf16ToUtf8(bytes: Buffer, layout: Layout): Buffer | undefined {
  if (bytes.length % 2 === 1) return undefined;
  const text = (layout === 'utf-16le' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
  return text.isWellFormed() ? Buffer.from(text) : undefined;
}

const PACKERS = [
  ['xz', '\xfd7zX'],
  ['bzip2', 'BZh9'],
  ['zstd', '\x28\xb5\x2f\xfd'],
  ['zip', 'PK\x03\x04'],
] as const;

/** The compressor other than gzip that wrote these first four bytes, if one did. */
export function foreignPacker(head: Buffer): string | undefined {
  const magic = head.toString('latin1', 0, 4);
  return PACKERS.find(([, known]) => known === magic)?.[0];
}
