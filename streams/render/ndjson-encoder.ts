// The commands' way to NDJSON. Hunks are nearly all of it, and writing their lines straight into
// bytes is several times faster than JSON.stringify followed by encoding. The output is the same.
import type { HunkEvent, HunkLine } from '../diff/events.js';

const RESTING_SIZE = 512 * 1024;
/** More than a line's keys, numbers and punctuation take. */
const LINE_FRAME_SIZE = 128;
/** Beyond this, the engine's own loop is the faster. */
const LONGEST_PLAIN_LINE = 1024;
const [QUOTE, BACKSLASH, ZERO, COMMA] = [34, 92, 48, 44];

/** Constant text as little-endian words, which are written four bytes at a time. */
interface Piece {
  words: Uint32Array;
  length: number;
}

function piece(text: string): Piece {
  const padded = Buffer.from(text.padEnd(Math.ceil(text.length / 4) * 4));
  const words = Uint32Array.from({ length: padded.length / 4 }, (_, at) =>
    padded.readUInt32LE(at * 4),
  );
  return { words, length: text.length };
}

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
    // Quotes in strings are escaped, so only the key itself can match.
    const frame = JSON.stringify({ ...hunk, lines: [] });
    const linesAt = frame.indexOf('"lines":[') + '"lines":['.length;
    this.#writeText(frame.slice(0, linesAt));
    for (const line of hunk.lines) {
      if (isPlain(line)) this.#writePlainLine(line);
      else this.#writeText(`${JSON.stringify(line)},`);
    }
    if (hunk.lines.length > 0) this.#length--;
    this.#writeText(`${frame.slice(linesAt)}\n`);
  }

  #writePlainLine({ kind, text, oldLine, newLine }: HunkLine): void {
    this.#reserve(text.length * '\\u0000'.length + LINE_FRAME_SIZE);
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

function isPlain(line: HunkLine): boolean {
  const hasNoExtras = (line.noNewline ?? line.markers ?? line.eol ?? line.encoding) === undefined;
  const hasSmallNumbers = (line.oldLine ?? 0) < 1e9 && (line.newLine ?? 0) < 1e9;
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
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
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
