import type * as Zlib from 'node:zlib';
import type { InputFault } from './core.js';

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Loaded on use, since most input is not compressed. */
const loadZlib = (): typeof Zlib => process.getBuiltinModule('node:zlib');

export function gzipFault(error: unknown): InputFault {
  const { code, message } = error as NodeJS.ErrnoException;
  return code === 'Z_BUF_ERROR'
    ? { code: 'TRUNCATED', reason: 'the gzip data ends too soon' }
    : { code: 'BAD_COMPRESSION', reason: `the gzip data is damaged (${message})` };
}

/** Data that is merely cut off still gives all that it holds. */
export function inflateWhole(bytes: Buffer): { inflated: Buffer; fault?: InputFault } {
  const { gunzipSync, constants } = loadZlib();
  try {
    return { inflated: gunzipSync(bytes) };
  } catch (error) {
    const fault = gzipFault(error);
    if (fault.code !== 'TRUNCATED') return { inflated: Buffer.alloc(0), fault };
    return { inflated: gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }), fault };
  }
}

/** Inflates only as fast as its output is taken, so a small input cannot fill the memory. */
export class Inflater {
  /** Set once the data has proved bad; nothing more comes out after that. */
  fault: InputFault | undefined;
  readonly #gunzip = loadZlib().createGunzip({ chunkSize: 64 * 1024 });
  #wake: (() => void) | undefined;

  constructor() {
    const gunzip = this.#gunzip;
    gunzip.on('error', (error) => {
      this.fault = gzipFault(error);
    });
    for (const event of ['readable', 'end', 'close']) gunzip.on(event, () => this.#wake?.());
  }

  write(chunk: Buffer): AsyncGenerator<Buffer> {
    let isTaken = false;
    if (!this.#isOver()) {
      this.#gunzip.write(chunk, () => {
        isTaken = true;
        this.#wake?.();
      });
    }
    return this.#readUntil(() => isTaken);
  }

  end(): AsyncGenerator<Buffer> {
    if (!this.#isOver()) this.#gunzip.end();
    return this.#readUntil(() => false);
  }

  close(): void {
    this.#gunzip.destroy();
  }

  #isOver(): boolean {
    return this.#gunzip.closed || this.#gunzip.readableEnded;
  }

  async *#readUntil(isDone: () => boolean): AsyncGenerator<Buffer> {
    for (;;) {
      const piece = this.#gunzip.read() as Buffer | null;
      if (piece) yield piece;
      else if (isDone() || this.#isOver()) return;
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}
