import type { Core } from '../core.js';
import { RevstreamError } from '../error.js';
import { Inflater, isGzip } from './gunzip.js';

/** The most that a core gets at once, which bounds what it can emit before anyone may pause it. */
export const SLICE_SIZE = 64 * 1024;

export function toBuffer(input: Uint8Array | string): Buffer {
  if (typeof input === 'string') return Buffer.from(input);
  if (!ArrayBuffer.isView(input)) {
    throw new RevstreamError('BAD_OPTION', 'the input must be a string, a Buffer or a Uint8Array');
  }
  return Buffer.isBuffer(input) ? input : Buffer.from(input.buffer, input.byteOffset, input.length);
}

/** Gives a core its bytes in slices, inflated if they are gzip. It yields after each slice. */
export class ByteFeeder {
  readonly #core: Core<Buffer, unknown>;
  #inflater: Inflater | undefined;
  /** The first byte, while it may still be the start of gzip. */
  #head: Buffer | undefined = Buffer.alloc(0);

  constructor(core: Core<Buffer, unknown>) {
    this.#core = core;
  }

  async *write(input: Buffer): AsyncGenerator<void> {
    let chunk = input;
    if (this.#head) {
      if (this.#head.length > 0) chunk = Buffer.concat([this.#head, chunk]);
      this.#head = chunk.length < 2 ? Buffer.from(chunk) : undefined;
      if (this.#head) return;
      if (isGzip(chunk)) this.#inflater = new Inflater();
    }
    if (this.#inflater) {
      for await (const piece of this.#inflater.write(chunk)) {
        this.#core.write(piece);
        yield;
      }
      return;
    }
    for (let at = 0; at < chunk.length; at += SLICE_SIZE) {
      this.#core.write(chunk.subarray(at, at + SLICE_SIZE));
      yield;
    }
  }

  end(): void {
    if (this.#head?.length) this.#core.write(this.#head);
    const fault = this.#inflater?.end();
    if (fault) this.#core.abandon?.(fault);
    else this.#core.end();
  }

  close(): void {
    this.#inflater?.close();
  }
}
