// What stands around the compressed data in gzip (RFC 1952). zlib can read that itself, but where
// junk or a bad checksum follows the data, Node then drops the end of the output.
import type { InputFault } from '../core.js';

const DEFLATE = 8;
const [HAS_CHECKSUM, HAS_EXTRA, HAS_NAME, HAS_COMMENT, RESERVED] = [2, 4, 8, 16, 0xe0];
const FIXED_HEADER_LENGTH = 10;
const MAX_HEADER_LENGTH = 256 * 1024;
const TRAILER_LENGTH = 8;

export const CUT_OFF: InputFault = { code: 'TRUNCATED', reason: 'the gzip data ends too soon' };

export function damaged(cause: string): InputFault {
  return { code: 'BAD_COMPRESSION', reason: `the gzip data is damaged (${cause})` };
}

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Reads the headers and trailers of one gzip member after another. */
export class GzipFrames {
  fault: InputFault | undefined;
  readonly #crc32 = process.getBuiltinModule('node:zlib').crc32;
  #held: Buffer = Buffer.alloc(0);
  /** What the open member's trailer must say. */
  #member: { checksum: number; size: number } | undefined;
  #isInJunk = false;

  get isOver(): boolean {
    return this.#isInJunk || this.fault !== undefined;
  }

  /** Takes bytes that are not compressed data. Gives those after the next header, once it is whole. */
  skip(input: Buffer): Buffer | undefined {
    if (this.isOver) return undefined;
    let bytes = this.#held.length > 0 ? Buffer.concat([this.#held, input]) : input;
    if (this.#member && bytes.length >= TRAILER_LENGTH) {
      const { checksum, size } = this.#member;
      if (bytes.readUInt32LE(0) !== checksum) this.fault = damaged('incorrect data check');
      else if (bytes.readUInt32LE(4) !== size >>> 0) this.fault = damaged('incorrect length check');
      this.#member = undefined;
      bytes = bytes.subarray(TRAILER_LENGTH);
    }
    const start = this.#member || this.fault ? undefined : this.#headerLength(bytes);
    this.#held = start === undefined ? Buffer.from(bytes) : Buffer.alloc(0);
    if (start === undefined) return undefined;
    this.#member = { checksum: 0, size: 0 };
    return bytes.subarray(start);
  }

  /** Notes a piece of the open member's content. */
  count(inflated: Buffer): void {
    if (!this.#member || inflated.length === 0) return;
    this.#member.checksum = this.#crc32(inflated, this.#member.checksum);
    this.#member.size += inflated.length;
  }

  end(): void {
    if (!this.isOver && (this.#member || this.#held[0] === 0x1f)) this.fault = CUT_OFF;
  }

  #headerLength(bytes: Buffer): number | undefined {
    this.#isInJunk = bytes.length >= 2 && !isGzip(bytes);
    if (this.#isInJunk || bytes.length < FIXED_HEADER_LENGTH + 2) return undefined;
    const [, , method, flags = 0] = bytes;
    const pastText = (from: number): number =>
      from < bytes.length ? bytes.indexOf(0, from) + 1 || Infinity : Infinity;
    let length = FIXED_HEADER_LENGTH;
    if (flags & HAS_EXTRA) length += 2 + bytes.readUInt16LE(length);
    if (flags & HAS_NAME) length = pastText(length);
    if (flags & HAS_COMMENT) length = pastText(length);
    if (flags & HAS_CHECKSUM) length += 2;
    const isEndless = Math.min(length, bytes.length) > MAX_HEADER_LENGTH;
    if (method !== DEFLATE || flags & RESERVED || isEndless) this.fault = damaged('bad header');
    return this.fault || length > bytes.length ? undefined : length;
  }
}
