import type { LogFile } from './log-file.js';

const MOST_KEPT = 32 * 1024 * 1024;

/** What a follower has read but not yet given. A copy is kept, since rotation may truncate the file. */
export class Backlog {
  /** The offsets of its first byte, and past its last. */
  start: number;
  end: number;
  readonly #file: LogFile;
  /** The last bytes before `end`. Those of a huge record that precede them are read again. */
  readonly #chunks: Buffer[] = [];
  #kept = 0;

  constructor(file: LogFile, offset: number) {
    this.#file = file;
    this.start = this.end = offset;
  }

  add(chunk: Buffer): void {
    this.#chunks.push(Buffer.from(chunk));
    this.#kept += chunk.length;
    this.end += chunk.length;
    while (this.#kept > MOST_KEPT) this.#kept -= this.#chunks.shift()?.length ?? 0;
  }

  async *takeUpTo(offset: number): AsyncGenerator<Buffer> {
    const firstKept = this.end - this.#kept;
    if (this.start < firstKept) yield* this.#file.read(this.start, Math.min(offset, firstKept));
    this.start = Math.min(offset, this.end);
    for (let left = this.start - firstKept; left > 0;) {
      const chunk = this.#chunks.shift();
      if (!chunk) return;
      const taken = chunk.subarray(0, left);
      if (taken.length < chunk.length) this.#chunks.unshift(chunk.subarray(left));
      this.#kept -= taken.length;
      left -= taken.length;
      yield taken;
    }
  }
}
