import { isAscii, isUtf8 } from 'node:buffer';
import type { Position } from '../error.js';
import { detach } from '../strings.js';
import { decodeAs, decodeUtf8Block, legacyEncodingOf } from './encoding.js';

const CR = 13;
const HIGH_BYTE = /[\x80-\xff]/g;

/**
 * A cursor on the current line of a block of whole lines. It moves on after each call to a parser,
 * so keep what it gives, never the cursor. All indexes are into `view`, and ends are exclusive.
 */
export class Line implements Position {
  /**
   * The block, for finding ASCII syntax. Unless `isDecodedUpTo` says otherwise it has one character
   * for each byte, and is not fit for output.
   */
  view = '';
  start = 0;
  /** Where the line feed is, or the end of `view` on an unended last line. */
  end = -1;
  /** Counted from 1. */
  line = 0;
  /** Whether the input began with a UTF-8 byte-order mark, which is not part of the first line. */
  bom = false;
  /** A NUL stood where `view` has the line feed. */
  endsInNul = false;
  /** The encoding for lines that are not UTF-8. */
  readonly fallbackEncoding: string;

  readonly #decodesBlocks: boolean;
  #block: Buffer = Buffer.alloc(0);
  #blockOffset = 0;
  #isUtf16 = false;
  /** From this line's start up to here, `view` is true text; stale once it is before `start`. */
  #decodedEnd = 0;
  /** The last index of `view` that was turned into one of `#block`, and the result. */
  #measuredIndex = 0;
  #measuredBytes = 0;
  #isUtf8: boolean | undefined;
  #encoding: string | undefined;
  #encodingLine = -1;

  /** `decodesBlocks` pays off for a parser that wants the text of nearly every line. */
  constructor(fallbackEncoding: string, decodesBlocks = false) {
    this.#decodesBlocks = decodesBlocks;
    this.fallbackEncoding = fallbackEncoding;
  }

  /** Puts the cursor before the first line of `block`, which lies at `offset` in the input. */
  load(block: Buffer, offset: number, isUtf16 = false): void {
    this.#isUtf16 = isUtf16;
    this.#block = block;
    this.#blockOffset = offset;
    const isPlain = isAscii(block);
    this.#isUtf8 = isPlain || (this.#decodesBlocks ? isUtf8(block) : undefined);
    this.view = this.#isUtf8 && !isPlain ? decodeUtf8Block(block) : block.toString('latin1');
    this.#decodedEnd = this.#isUtf8 ? this.view.length : -1;
    this.#measuredIndex = this.#measuredBytes = 0;
    this.#encodingLine = -1;
    this.endsInNul = false;
    this.start = 0;
    this.end = -1;
  }

  /** Makes a line feed of the last byte of a block that is one line and a NUL. */
  endAtNul(): void {
    this.view = `${this.view.slice(0, -1)}\n`;
    this.endsInNul = true;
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

  /** Moves past `count` lines that a hot loop has read from `view`; the last ends at `end`. */
  skipTo(end: number, count: number): void {
    this.line += count;
    this.start = this.end = end;
  }

  /** The first byte of the block's next line; 0 at the end of the block. */
  get nextFirstByte(): number {
    return this.end + 1 < this.view.length ? this.view.charCodeAt(this.end + 1) : 0;
  }

  /** Steps over a byte-order mark left where two files were joined; tells if the line had one. */
  skipBom(): boolean {
    if (this.firstByte < 0xef) return false;
    const mark = this.#hasByteIndexes ? '\xef\xbb\xbf' : '\uFEFF';
    if (!this.startsWith(mark)) return false;
    this.start += mark.length;
    return true;
  }

  /** The line's first byte in the input. */
  get offset(): number {
    return this.#blockOffset + this.#byteIndex(this.start);
  }

  /** The place in the input of an index within the line. */
  offsetOf(index: number): number {
    if (this.#isUtf16) return this.offset + 2 * this.text(this.start, index).length;
    return this.#blockOffset + this.#byteIndex(index);
  }

  get position(): Position {
    return { line: this.line, offset: this.offset };
  }

  /** Like `end`, but before the CR of a CRLF. */
  get contentEnd(): number {
    const { view, end } = this;
    const hasCr = end > this.start && end < view.length && view.charCodeAt(end - 1) === CR;
    return hasCr && !this.endsInNul ? end - 1 : end;
  }

  get eol(): '\n' | '\r\n' | '' {
    if (this.end === this.view.length) return '';
    return this.contentEnd === this.end ? '\n' : '\r\n';
  }

  /** Of the decoded text, without the line end. */
  get length(): number {
    const { start, contentEnd } = this;
    return this.isDecodedUpTo(contentEnd) ? contentEnd - start : this.text().length;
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
    if (this.isDecodedUpTo(this.end) || (this.#isUtf8 ??= isUtf8(this.#block))) return undefined;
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
    return this.isDecodedUpTo(to) ? this.view.slice(from, to) : this.copy(from, to);
  }

  /** The same text in memory of its own, for fields that consumers keep: paths, ids, names. */
  copy(from = this.start, to = this.contentEnd): string {
    if (this.isDecodedUpTo(to)) return detach(this.view.slice(from, to));
    const { encoding } = this;
    if (encoding === undefined) return this.#block.toString('utf8', from, to);
    return decodeAs(this.bytes(from, to), encoding);
  }

  /** Undecoded bytes, valid until the parser returns. */
  bytes(from = this.start, to = this.contentEnd): Buffer {
    return this.#block.subarray(this.#byteIndex(from), this.#byteIndex(to));
  }

  /** Whether `view` is true text from the line's start up to `index`, as it is for ASCII. */
  isDecodedUpTo(index: number): boolean {
    if (this.#decodedEnd < this.start) {
      HIGH_BYTE.lastIndex = this.start;
      this.#decodedEnd = HIGH_BYTE.test(this.view) ? HIGH_BYTE.lastIndex - 1 : this.view.length;
    }
    return index <= this.#decodedEnd;
  }

  get #hasByteIndexes(): boolean {
    return this.view.length === this.#block.length;
  }

  #byteIndex(index: number): number {
    if (this.#hasByteIndexes) return index;
    if (index < this.#measuredIndex) this.#measuredIndex = this.#measuredBytes = 0;
    this.#measuredBytes += Buffer.byteLength(this.view.slice(this.#measuredIndex, index));
    this.#measuredIndex = index;
    return this.#measuredBytes;
  }
}
