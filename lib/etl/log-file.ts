import { type FileHandle, open, stat } from 'node:fs/promises';
import type { InputFault } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { SLICE_SIZE } from '../../streams/core/input/byte-feeder.js';
import { detectForm, type Layout, pastUtf16LineFeed } from '../../streams/core/input/byte-order.js';
import { checkEncoding } from '../../streams/core/input/encoding.js';
import { Inflater, isGzip } from '../../streams/core/input/gunzip.js';
import type { Fingerprint } from '../../streams/log/checkpoint.js';
import { hasFingerprint, takeFingerprint } from './fingerprint.js';

const READ_SIZE = 8 * SLICE_SIZE;
const LF = 10;
/** A writer goes on with a renamed log until it is told to open the new one. */
const MOVED_GRACE_MS = 500;

/** A saved log that can be read from any offset. In a gzip file, offsets count inflated bytes. */
export class LogFile {
  readonly path: string;
  /** The size on disk when last looked at. Reading stops there, even if the file has grown. */
  size = 0;
  isGzip = false;
  /** Why the latest read of a gzip file ended early, if it did. */
  fault: InputFault | undefined;
  /** Set once the path no longer holds this log, after which it never grows. */
  rotation: RevstreamError | undefined;
  readonly #handle: FileHandle;
  #isOverwritten = false;
  #modifiedMs: number | undefined;
  /** Since when the file has neither had its name nor grown. */
  #idleSince: number | undefined;
  #fingerprint: Fingerprint | undefined;

  static async open(path: string): Promise<LogFile> {
    const file = new LogFile(path, await open(path));
    file.size = (await file.#handle.stat()).size;
    await file.#detectGzip();
    return file;
  }

  private constructor(path: string, handle: FileHandle) {
    this.path = path;
    this.#handle = handle;
  }

  close(): Promise<void> {
    return this.#handle.close();
  }

  get fingerprint(): Fingerprint {
    if (this.#fingerprint?.size !== this.size) {
      this.#fingerprint = takeFingerprint(this.#handle.fd, this.size);
    }
    return this.#fingerprint;
  }

  /** Throws unless the file still begins with the bytes that had this fingerprint. */
  checkContinues(earlier: Fingerprint): void {
    const fault = this.#breakWith(earlier, this.size);
    if (fault) throw fault;
  }

  /** Looks at the file again, and tells whether it has grown. */
  async refresh(): Promise<boolean> {
    if (this.rotation) return false;
    const earlier = this.fingerprint;
    const named = await stat(this.path).catch(() => undefined);
    const { size, mtimeMs, ino, dev } = await this.#handle.stat();
    if (size !== this.size || mtimeMs !== this.#modifiedMs) {
      this.rotation = this.#breakWith(earlier, size);
      this.#isOverwritten = this.rotation !== undefined;
    }
    this.#modifiedMs = mtimeMs;
    if (this.rotation) return false;
    const hasGrown = size > this.size;
    if (hasGrown || (named?.ino === ino && named.dev === dev)) this.#idleSince = undefined;
    else if (performance.now() - (this.#idleSince ??= performance.now()) > MOVED_GRACE_MS) {
      this.rotation = this.#changed(named ? 'replaced' : 'moved or removed');
    }
    if (!hasGrown) return false;
    this.size = size;
    // Taken now, while these bytes are still there.
    this.#fingerprint = takeFingerprint(this.#handle.fd, size);
    await this.#detectGzip();
    return true;
  }

  /** Each chunk is valid until the next is asked for. */
  async *read(from: number, to = Infinity): AsyncGenerator<Buffer> {
    if (!this.isGzip) {
      yield* this.#readStored(from, to);
      return;
    }
    let position = 0;
    for await (const piece of this.#inflate()) {
      const wanted = piece.subarray(
        Math.max(from - position, 0),
        Math.min(to - position, piece.length),
      );
      if (wanted.length > 0) yield wanted;
      position += piece.length;
      if (position >= to) return;
    }
  }

  async layout(encoding: string | undefined): Promise<Layout> {
    const head: Buffer[] = [];
    for await (const chunk of this.read(0, 4)) head.push(Buffer.from(chunk));
    const form = detectForm(Buffer.concat(head), true);
    const declared = checkEncoding(encoding);
    const isDeclared = declared === 'utf-16le' || declared === 'utf-16be';
    return isDeclared && !form?.markLength ? declared : (form?.layout ?? 'bytes');
  }

  /** The offset past each line feed between `from` and `to`, in batches. */
  async *lineEnds(from: number, to: number, layout: Layout): AsyncGenerator<number[]> {
    let position = layout === 'bytes' ? from : from - (from % 2);
    let oddByte = Buffer.alloc(0);
    for await (const chunk of this.read(position, to)) {
      const bytes = oddByte.length > 0 ? Buffer.concat([oddByte, chunk]) : chunk;
      const past = (at: number): number =>
        layout === 'bytes' ? bytes.indexOf(LF, at) + 1 : pastUtf16LineFeed(bytes, at, layout);
      const ends: number[] = [];
      for (let end = past(0); end > 0; end = past(end)) ends.push(position + end);
      const whole = layout === 'bytes' ? bytes.length : bytes.length - (bytes.length % 2);
      oddByte = Buffer.from(bytes.subarray(whole));
      position += whole;
      if (ends.length > 0) yield ends;
    }
  }

  async #detectGzip(): Promise<void> {
    for await (const head of this.#readStored(0, 2)) this.isGzip = isGzip(head);
  }

  async *#readStored(from: number, to: number): AsyncGenerator<Buffer> {
    if (this.rotation && this.#isOverwritten) throw this.rotation;
    const end = Math.min(to, this.size);
    const buffer = Buffer.allocUnsafe(Math.max(Math.min(READ_SIZE, end - from), 0));
    for (let position = from; position < end;) {
      const length = Math.min(buffer.length, end - position);
      const { bytesRead } = await this.#handle.read(buffer, 0, length, position);
      if (bytesRead === 0) throw this.#changed('truncated');
      for (let at = 0; at < bytesRead; at += SLICE_SIZE) {
        yield buffer.subarray(at, Math.min(at + SLICE_SIZE, bytesRead));
      }
      position += bytesRead;
    }
  }

  async *#inflate(): AsyncGenerator<Buffer> {
    const inflater = new Inflater();
    this.fault = undefined;
    try {
      for await (const chunk of this.#readStored(0, Infinity)) yield* inflater.write(chunk);
      this.fault = inflater.end();
    } finally {
      inflater.close();
    }
  }

  #breakWith(earlier: Fingerprint, size: number): RevstreamError | undefined {
    if (size < earlier.size)
      return this.#changed(`truncated from ${earlier.size} bytes to ${size}`);
    const continues = hasFingerprint(this.#handle.fd, earlier);
    return continues ? undefined : this.#changed('replaced or rewritten');
  }

  #changed(how: string): RevstreamError {
    const reason = `the log was ${how} since it was read: start again without the checkpoint, if there is one`;
    return new RevstreamError('SOURCE_CHANGED', reason, { path: this.path });
  }
}
