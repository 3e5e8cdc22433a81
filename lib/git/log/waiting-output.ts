const BLOCK_SIZE = 64 * 1024;

/**
 * Output that waits for its turn, copied into blocks that are used again. Git's own chunks would
 * outlive the quick collections of garbage, and pile up to several times the size of what waits.
 */
export class WaitingOutput {
  /** Those that are not in use, shared with other queues. */
  readonly #spare: Buffer[];
  readonly #blocks: Buffer[] = [];
  /** Of the last block. */
  #filled = 0;
  #lent: Buffer | undefined;

  constructor(spare: Buffer[]) {
    this.#spare = spare;
  }

  get isEmpty(): boolean {
    return this.#blocks.length === 0;
  }

  add(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      let block = this.#blocks.at(-1);
      if (!block || this.#filled === BLOCK_SIZE) {
        this.#blocks.push((block = this.#spare.pop() ?? Buffer.allocUnsafe(BLOCK_SIZE)));
        this.#filled = 0;
      }
      const copied = chunk.copy(block, this.#filled, at);
      this.#filled += copied;
      at += copied;
    }
  }

  /** The oldest bytes, which are valid until the next call. */
  take(): Buffer | undefined {
    if (this.#lent) this.#spare.push(this.#lent);
    this.#lent = this.#blocks.shift();
    return this.isEmpty ? this.#lent?.subarray(0, this.#filled) : this.#lent;
  }
}
