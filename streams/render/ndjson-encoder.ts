// The commands' way to NDJSON. Hunks are nearly all of it, and writing their lines straight into
// bytes is several times faster than JSON.stringify followed by encoding. The output is the same.
import { codeAt } from '../core/strings.js';
import type { HunkEvent, HunkLine } from '../diff/events.js';

const RESTING_SIZE = 512 * 1024;
/** More than the keys, numbers and punctuation of a hunk or a line take. */
const FRAME_SIZE = 160;
const LONGEST_ESCAPE = '\\u0000'.length;
/** `putNumber` works in 32 bits. */
const LARGEST_PLAIN_NUMBER = 1e9;
/** Beyond this, the engine's own loop is the faster. */
const LONGEST_PLAIN_LINE = 1024;
const QUOTE = 34;
const COMMA = 44;
const ZERO = 48;
const BACKSLASH = 92;

/** Constant text as little-endian words, which are written four bytes at a time. */
interface Piece {
  words: Uint32Array;
  length: number;
}

function piece(text: string): Piece {
  const length = Buffer.byteLength(text);
  const padded = Buffer.alloc(Math.ceil(length / 4) * 4);
  padded.write(text);
  const words = Uint32Array.from({ length: padded.length / 4 }, (_, at) =>
    padded.readUInt32LE(at * 4),
  );
  return { words, length };
}

const OLD_START = piece('{"type":"hunk","oldStart":');
const OLD_LINES = piece(',"oldLines":');
const NEW_START = piece(',"newStart":');
const NEW_LINES = piece(',"newLines":');
const HEADING = piece(',"heading":"');
const LINES = piece('","lines":[');
const HUNK_END = piece(']}\n');
const CONTEXT = piece('{"kind":"context","text":"');
const ADD = piece('{"kind":"add","text":"');
const DELETE = piece('{"kind":"delete","text":"');
const OLD_LINE = piece('","oldLine":');
const NEW_LINE = piece(',"newLine":');
const NULL = piece('null');

/** Turns batches of a parser's events into bytes. */
export class NdjsonEncoder {
  #bytes = Buffer.alloc(0);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;

  /** The result is valid until the next call. */
  encode(events: readonly { type: string }[]): Uint8Array {
    this.#length = 0;
    if (this.#bytes.length > 4 * RESTING_SIZE) this.#resize(RESTING_SIZE);
    for (const event of events) {
      if (event.type === 'hunk') this.#writeHunk(event as HunkEvent);
      else this.#writeText(`${JSON.stringify(event)}\n`);
    }
    return this.#bytes.subarray(0, this.#length);
  }

  #writeHunk(hunk: HunkEvent): void {
    const closing = isPlainHunk(hunk) ? this.#openPlainHunk(hunk) : this.#openHunk(hunk);
    for (const line of hunk.lines) {
      if (isPlain(line)) this.#writePlainLine(line);
      else this.#writeText(`${JSON.stringify(line)},`);
    }
    if (hunk.lines.length > 0) this.#length--;
    this.#reserve(closing.words.byteLength);
    this.#length = putPiece(this.#view, this.#length, closing);
  }

  /** Writes what stands before the hunk's first line, and gives what follows its last. */
  #openHunk(hunk: HunkEvent): Piece {
    // Quotes in strings are escaped, so only the key itself can match.
    const frame = JSON.stringify({ ...hunk, lines: [] });
    const linesAt = frame.indexOf('"lines":[') + '"lines":['.length;
    this.#writeText(frame.slice(0, linesAt));
    return piece(`${frame.slice(linesAt)}\n`);
  }

  #openPlainHunk({ oldStart, oldLines, newStart, newLines, heading }: HunkEvent): Piece {
    this.#reserve(heading.length * LONGEST_ESCAPE + FRAME_SIZE);
    const bytes = this.#bytes;
    const view = this.#view;
    let at = putNumber(bytes, putPiece(view, this.#length, OLD_START), oldStart);
    at = putNumber(bytes, putPiece(view, at, OLD_LINES), oldLines);
    at = putNumber(bytes, putPiece(view, at, NEW_START), newStart);
    at = putNumber(bytes, putPiece(view, at, NEW_LINES), newLines);
    at = putString(bytes, putPiece(view, at, HEADING), heading);
    this.#length = putPiece(view, at, LINES);
    return HUNK_END;
  }

  #writePlainLine({ kind, text, oldLine, newLine }: HunkLine): void {
    this.#reserve(text.length * LONGEST_ESCAPE + FRAME_SIZE);
    const bytes = this.#bytes;
    const view = this.#view;
    let at = putPiece(
      view,
      this.#length,
      kind === 'context' ? CONTEXT : kind === 'add' ? ADD : DELETE,
    );
    at = putString(bytes, at, text);
    at = putPiece(view, at, OLD_LINE);
    at = oldLine === null ? putPiece(view, at, NULL) : putNumber(bytes, at, oldLine);
    at = putPiece(view, at, NEW_LINE);
    at = newLine === null ? putPiece(view, at, NULL) : putNumber(bytes, at, newLine);
    bytes[at] = '}'.charCodeAt(0);
    bytes[at + 1] = COMMA;
    this.#length = at + 2;
  }

  #writeText(text: string): void {
    this.#reserve(text.length > RESTING_SIZE ? Buffer.byteLength(text) : text.length * 3);
    this.#length += this.#bytes.write(text, this.#length);
  }

  #reserve(size: number): void {
    const needed = this.#length + size;
    if (needed > this.#bytes.length)
      this.#resize(Math.max(needed, this.#bytes.length * 2, RESTING_SIZE));
  }

  #resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.#bytes.copy(bytes, 0, 0, this.#length);
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }
}

function isPlainHunk(hunk: HunkEvent): boolean {
  const { continued, parents, header, encoding, crlf, bom } = hunk;
  const hasNoExtras = (continued ?? parents ?? header ?? encoding ?? crlf ?? bom) === undefined;
  const largest = Math.max(hunk.oldStart, hunk.oldLines, hunk.newStart, hunk.newLines);
  return hasNoExtras && largest < LARGEST_PLAIN_NUMBER && hunk.heading.length <= LONGEST_PLAIN_LINE;
}

function isPlain(line: HunkLine): boolean {
  const hasNoExtras = (line.noNewline ?? line.markers ?? line.eol ?? line.encoding) === undefined;
  const hasSmallNumbers = Math.max(line.oldLine ?? 0, line.newLine ?? 0) < LARGEST_PLAIN_NUMBER;
  return hasNoExtras && hasSmallNumbers && line.text.length <= LONGEST_PLAIN_LINE;
}

// Each of these writes at `from`, and gives the index after what it wrote.

function putPiece(view: DataView, from: number, { words, length }: Piece): number {
  for (let index = 0; index < words.length; index++)
    view.setUint32(from + index * 4, words[index] ?? 0, true);
  return from + length;
}

function putNumber(bytes: Buffer, from: number, value: number): number {
  let end = from + 1;
  for (let bound = 10; bound <= value; bound *= 10) end++;
  for (let at = end - 1, rest = value; at >= from; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return end;
}

function putString(bytes: Buffer, from: number, text: string): number {
  let at = from;
  for (let index = 0, { length } = text; index < length; index++) {
    const code = codeAt(text, index);
    if (code >= 0x20 && code < 0x80) {
      if (code === QUOTE || code === BACKSLASH) bytes[at++] = BACKSLASH;
      bytes[at++] = code;
    } else if (code === 9) {
      bytes[at++] = BACKSLASH;
      bytes[at++] = 't'.charCodeAt(0);
    } else if (code < 0x20 || code >> 11 === 0xd800 >> 11) {
      // Other controls and surrogates are rare enough to leave to the engine.
      return at + bytes.write(JSON.stringify(text.slice(index)).slice(1, -1), at);
    } else {
      if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
      else {
        bytes[at++] = 0xe0 | (code >> 12);
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
      }
      bytes[at++] = 0x80 | (code & 0x3f);
    }
  }
  return at;
}
