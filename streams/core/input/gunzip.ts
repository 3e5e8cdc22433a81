// Like `gzip -d`, these read one member after another, and ignore whatever else follows one.
import type * as Zlib from 'node:zlib';
import type { InputFault } from '../core.js';
import { CUT_OFF, damaged, GzipFrames } from './gzip-frames.js';

export { isGzip } from './gzip-frames.js';

/** Loaded on use, since most input is not compressed. */
const loadZlib = (): typeof Zlib => process.getBuiltinModule('node:zlib');

export function gzipFault(error: unknown): InputFault {
  const { code, message } = error as NodeJS.ErrnoException;
  return code === 'Z_BUF_ERROR' ? CUT_OFF : damaged(message);
}

/** Data that is merely cut off still gives all that it holds. */
export function inflateWhole(bytes: Buffer): { inflated: Buffer; fault: InputFault | undefined } {
  const { inflateRawSync, constants } = loadZlib();
  const options = { info: true, finishFlush: constants.Z_SYNC_FLUSH };
  const frames = new GzipFrames();
  const pieces: Buffer[] = [];
  try {
    for (let data = frames.skip(bytes); data;) {
      // Node's types overlook `info`.
      const { buffer, engine } = inflateRawSync(data, options) as unknown as {
        buffer: Buffer;
        engine: Zlib.InflateRaw;
      };
      frames.count(buffer);
      pieces.push(buffer);
      data = frames.skip(data.subarray(engine.bytesWritten));
    }
  } catch (error) {
    frames.fault = gzipFault(error);
  }
  frames.end();
  return { inflated: Buffer.concat(pieces), fault: frames.fault };
}

/** Inflates only as fast as its output is taken, so a small input cannot fill the memory. */
export class Inflater {
  readonly #frames = new GzipFrames();
  /** Set within a member's compressed data. */
  #zlib: Zlib.InflateRaw | undefined;
  #wake: (() => void) | undefined;

  async *write(chunk: Buffer): AsyncGenerator<Buffer> {
    for (let rest = chunk; rest.length > 0 && !this.#frames.isOver;) {
      const data = this.#zlib ? rest : this.#frames.skip(rest);
      if (!data) return;
      const zlib = (this.#zlib ??= this.#open());
      const { bytesWritten } = zlib;
      yield* this.#inflate(zlib, data);
      if (zlib.destroyed && !zlib.readableEnded) return;
      // zlib takes nothing past the end of the compressed data.
      rest = data.subarray(zlib.bytesWritten - bytesWritten);
      if (rest.length > 0) this.close();
    }
  }

  /** Tells what was wrong with the data, if anything. */
  end(): InputFault | undefined {
    this.#frames.end();
    return this.#frames.fault;
  }

  close(): void {
    this.#zlib?.destroy();
    this.#zlib = undefined;
  }

  #open(): Zlib.InflateRaw {
    const zlib = loadZlib().createInflateRaw({ chunkSize: 64 * 1024 });
    zlib.on('error', (error) => {
      this.#frames.fault = gzipFault(error);
    });
    for (const event of ['readable', 'close']) zlib.on(event, () => this.#wake?.());
    return zlib;
  }

  async *#inflate(zlib: Zlib.InflateRaw, data: Buffer): AsyncGenerator<Buffer> {
    zlib.write(data, () => this.#wake?.());
    for (;;) {
      const piece = zlib.read() as Buffer | null;
      if (piece) {
        this.#frames.count(piece);
        yield piece;
      } else if (zlib.closed || (zlib.writableLength === 0 && !zlib.destroyed)) return;
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}
