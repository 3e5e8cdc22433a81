// Hunks are nearly all of NDJSON, and writing their lines straight into bytes is several times faster
// than JSON.stringify. The output is the same: whatever is not in the usual shape is left to it.
import type { Core, Emit } from '../../core/core.js';
import { RevstreamError } from '../../core/error.js';
import type { TextBatch } from '../../core/node/text-batch.js';
import { codeAt } from '../../core/strings.js';
import type { HunkEvent, HunkLine } from '../../diff/events.js';
import { pack, putPacked } from '../text/packed-text.js';

const FIRST_SIZE = 16 * 1024;
const RESTING_SIZE = 512 * 1024;
/** More than the keys, numbers and punctuation of a hunk or a line take. */
const FRAME_SIZE = 160;
const LONGEST_ESCAPE = '\\u0000'.length;
/** Beyond this, the engine's own loop is the faster. */
const LONGEST_PLAIN_LINE = 1024;
const QUOTE = 34;
const COMMA = 44;
const ZERO = 48;
const BACKSLASH = 92;

const HUNK_KEYS = ['type', 'oldStart', 'oldLines', 'newStart', 'newLines', 'heading', 'lines'];
const LINE_KEYS = ['kind', 'text', 'oldLine', 'newLine'];

const OLD_START = pack('{"type":"hunk","oldStart":');
const OLD_LINES = pack(',"oldLines":');
const NEW_START = pack(',"newStart":');
const NEW_LINES = pack(',"newLines":');
const HEADING = pack(',"heading":"');
const LINES = pack('","lines":[');
const HUNK_END = pack(']}\n');
const CONTEXT = pack('{"kind":"context","text":"');
const ADD = pack('{"kind":"add","text":"');
const DELETE = pack('{"kind":"delete","text":"');
const OLD_LINE = pack('","oldLine":');
const NEW_LINE = pack(',"newLine":');
const NULL = pack('null');

/** Turns events into lines of JSON. */
export class NdjsonEncoder implements TextBatch<object> {
  #bytes = Buffer.alloc(0);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  add(event: object): void {
    const start = this.#length;
    try {
      if (isPlainHunk(event)) this.#writeHunk(event);
      else this.#writeText(`${JSON.stringify(event)}\n`);
    } catch (error) {
      this.#length = start;
      throw error;
    }
  }

  take(): Buffer {
    return Buffer.from(this.encode([]));
  }

  /** Like `take` after adding these, but the result is valid only until the next call. */
  encode(events: readonly object[]): Buffer {
    for (const event of events) this.add(event);
    const lines = this.#bytes.subarray(0, this.#length);
    this.#length = 0;
    if (this.#bytes.length > 4 * RESTING_SIZE) this.#resize(RESTING_SIZE);
    return lines;
  }

  #writeHunk(hunk: HunkEvent): void {
    this.#openHunk(hunk);
    for (const line of hunk.lines) {
      if (isPlainLine(line)) this.#writePlainLine(line);
      else this.#writeText(`${JSON.stringify([line]).slice(1, -1)},`);
    }
    if (hunk.lines.length > 0) this.#length--;
    if (Object.keys(hunk).length === HUNK_KEYS.length) {
      this.#reserve(HUNK_END.words.byteLength);
      this.#length = putPacked(this.#view, this.#length, HUNK_END);
    } else {
      const extras = JSON.stringify(
        Object.fromEntries(Object.entries(hunk).slice(HUNK_KEYS.length)),
      );
      this.#writeText(extras === '{}' ? ']}\n' : `],${extras.slice(1)}\n`);
    }
  }

  #openHunk({ oldStart, oldLines, newStart, newLines, heading }: HunkEvent): void {
    this.#reserve(heading.length * LONGEST_ESCAPE + FRAME_SIZE);
    const bytes = this.#bytes;
    const view = this.#view;
    let at = putNumber(bytes, putPacked(view, this.#length, OLD_START), oldStart);
    at = putNumber(bytes, putPacked(view, at, OLD_LINES), oldLines);
    at = putNumber(bytes, putPacked(view, at, NEW_START), newStart);
    at = putNumber(bytes, putPacked(view, at, NEW_LINES), newLines);
    at = putString(bytes, putPacked(view, at, HEADING), heading);
    this.#length = putPacked(view, at, LINES);
  }

  #writePlainLine({ kind, text, oldLine, newLine }: HunkLine): void {
    this.#reserve(text.length * LONGEST_ESCAPE + FRAME_SIZE);
    const bytes = this.#bytes;
    const view = this.#view;
    let at = putPacked(
      view,
      this.#length,
      kind === 'context' ? CONTEXT : kind === 'add' ? ADD : DELETE,
    );
    at = putString(bytes, at, text);
    at = putPacked(view, at, OLD_LINE);
    at = oldLine === null ? putPacked(view, at, NULL) : putNumber(bytes, at, oldLine);
    at = putPacked(view, at, NEW_LINE);
    at = newLine === null ? putPacked(view, at, NULL) : putNumber(bytes, at, newLine);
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
      this.#resize(Math.max(needed, this.#bytes.length * 2, FIRST_SIZE));
  }

  #resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.#bytes.copy(bytes, 0, 0, this.#length);
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }
}

/** A hunk that starts with the usual fields in the usual order. Others may follow them. */
function isPlainHunk(event: unknown): event is HunkEvent {
  if (!isRecord(event) || event.type !== 'hunk' || event.toJSON) return false;
  const keys = Object.keys(event);
  return (
    HUNK_KEYS.every((key, at) => keys[at] === key) &&
    isPlainNumber(event.oldStart) &&
    isPlainNumber(event.oldLines) &&
    isPlainNumber(event.newStart) &&
    isPlainNumber(event.newLines) &&
    isPlainText(event.heading) &&
    Array.isArray(event.lines) &&
    !('toJSON' in event.lines)
  );
}

/** A line with just the usual fields, in the usual order. */
function isPlainLine(line: unknown): boolean {
  if (!isRecord(line) || line.toJSON) return false;
  let count = 0;
  // Unlike Object.keys, this makes no array.
  for (const key in line) {
    if (key !== LINE_KEYS[count++] || !Object.prototype.hasOwnProperty.call(line, key))
      return false;
  }
  const { kind, text, oldLine, newLine } = line;
  return (
    count === LINE_KEYS.length &&
    (kind === 'context' || kind === 'add' || kind === 'delete') &&
    isPlainText(text) &&
    (oldLine === null || isPlainNumber(oldLine)) &&
    (newLine === null || isPlainNumber(newLine))
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** `putNumber` works in 32 bits. */
function isPlainNumber(value: unknown): boolean {
  return typeof value === 'number' && value >= 0 && (value | 0) === value;
}

function isPlainText(value: unknown): boolean {
  return typeof value === 'string' && value.length <= LONGEST_PLAIN_LINE;
}

// Each of these writes at `from`, and gives the index after what it wrote.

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

/** Passes on whatever may be written as an event. */
export function openEventCheck(emit: Emit<object>): Core<object, never> {
  return {
    write(event) {
      if (typeof event !== 'object' || event instanceof Uint8Array) {
        throw new RevstreamError(
          'BAD_EVENT',
          'toNdjson takes events, not text or bytes: put a parser before it',
        );
      }
      emit(event);
    },
    end: () => undefined,
  };
}

export function openNdjsonWriter(emit: Emit<string>): Core<object, never> {
  const encoder = new NdjsonEncoder();
  return openEventCheck((event) => emit(encoder.encode([event]).toString()));
}
