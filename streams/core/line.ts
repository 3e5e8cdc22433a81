import { isAscii, isUtf8 } from 'node:buffer';
import { decodeAs, legacyEncodingOf } from './encoding.js';
import type { Position } from './error.js';

const CR = 13;
const HIGH_BYTE = /[\x80-\xff]/g;

/**
 * A cursor on the current line of a block of whole lines. It moves on after each call to a parser,
 * so keep what it gives, never the cursor. All indexes are into `view`, and ends are exclusive.
 */
export class Line implements Position {
  /** The block with one character for each byte: fit for finding ASCII syntax, not for output. */
  view = '';
  start = 0;
  /** Where the line feed is, or the end of `view` on an unended last line. */
  end = -1;
  /** Counted from 1. */
  line = 0;
  /** Whether the input began with a UTF-8 byte-order mark, which is not part of the first line. */
  bom = false;
  /** The encoding for lines that are not UTF-8. */
  readonly fallbackEncoding: string;

  #block: Buffer = Buffer.alloc(0);
  #blockOffset = 0;
  #isUtf16 = false;
  /** No byte from this line's start up to here is beyond ASCII; stale once it is before `start`. */
  #asciiEnd = 0;
  #isUtf8: boolean | undefined;
  #encoding: string | undefined;
  #encodingLine = -1;

  constructor(fallbackEncoding: string) {
    this.fallbackEncoding = fallbackEncoding;
  }

  /** Puts the cursor before the first line of `block`, which lies at `offset` in the input. */
  load(block: Buffer, offset: number, isUtf16 = false): void {
    this.#isUtf16 = isUtf16;
    this.#block = block;
    this.#blockOffset = offset;
    this.#asciiEnd = isAscii(block) ? block.length : -1;
    this.#isUtf8 = undefined;
    this.view = block.toString('latin1');
    this.start = 0;
    this.end = -1;
  }

  /** Moves to the block's next line, if it has one. A parser's hot loop may call this itself. */
  next(): boolean {
    const { view } = this;
    const start = this.end + 1;
    if (start >= view.length) return false;
    const end = view.indexOf('\n', start);
    this.start = start;
    this.end = end < 0 ? view.length : end;
    this.line++;
    return true;
  }

  /** The first byte of the block's next line; NaN at the end of the block. */
  get nextFirstByte(): number {
    return this.view.charCodeAt(this.end + 1);
  }

  /** Steps over a byte-order mark left where two files were joined; tells if the line had one. */
  skipBom(): boolean {
    if (this.firstByte !== 0xef || !this.startsWith('\xef\xbb\xbf')) return false;
    this.start += 3;
    return true;
  }

  /** The line's first byte in the input. */
  get offset(): number {
    return this.#blockOffset + this.start;
  }

  /** The place in the input of an index within the line. */
  offsetOf(index: number): number {
    return (
      this.offset + (this.#isUtf16 ? 2 * this.text(this.start, index).length : index - this.start)
    );
  }

  get position(): Position {
    return { line: this.line, offset: this.offset };
  }

  /** Like `end`, but before the CR of a CRLF. */
  get contentEnd(): number {
    const { view, end } = this;
    return end > this.start && end < view.length && view.charCodeAt(end - 1) === CR ? end - 1 : end;
  }

  get eol(): '\n' | '\r\n' | '' {
    if (this.end === this.view.length) return '';
    return this.contentEnd === this.end ? '\n' : '\r\n';
  }

  get isEmpty(): boolean {
    return this.contentEnd === this.start;
  }

  /** The first byte; a line feed for an empty line. */
  get firstByte(): number {
    return this.view.charCodeAt(this.start);
  }

  /** The line's encoding, or undefined for UTF-8. */
  get encoding(): string | undefined {
    if (this.#isAsciiUpTo(this.end) || (this.#isUtf8 ??= isUtf8(this.#block))) return undefined;
    if (this.#encodingLine !== this.line) {
      this.#encoding = legacyEncodingOf(this.bytes(this.start, this.end), this.fallbackEncoding);
      this.#encodingLine = this.line;
    }
    return this.#encoding;
  }

  startsWith(ascii: string): boolean {
    return this.view.startsWith(ascii, this.start);
  }

  /** Decoded text, by default without the line end. Fast, but it may keep the block alive. */
  text(from = this.start, to = this.contentEnd): string {
    return this.#isAsciiUpTo(to) ? this.view.slice(from, to) : this.copy(from, to);
  }

  /** The same text in memory of its own, for fields that consumers keep: paths, ids, names. */
  copy(from = this.start, to = this.contentEnd): string {
    if (this.#isAsciiUpTo(to)) return this.#block.toString('latin1', from, to);
    const { encoding } = this;
    if (encoding === undefined) return this.#block.toString('utf8', from, to);
    return decodeAs(this.bytes(from, to), encoding);
  }

  /** Undecoded bytes, valid until the parser returns. */
  bytes(from = this.start, to = this.contentEnd): Buffer {
    return this.#block.subarray(from, to);
  }

  /** Most lines are ASCII even in a block that is not, and slicing costs a fraction of decoding. */
  #isAsciiUpTo(index: number): boolean {
    if (this.#asciiEnd < this.start) {
      HIGH_BYTE.lastIndex = this.start;
      this.#asciiEnd = HIGH_BYTE.test(this.view) ? HIGH_BYTE.lastIndex - 1 : this.view.length;
    }
    return index <= this.#asciiEnd;
  }
}
