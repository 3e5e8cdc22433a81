const RESTING_CAPACITY = 4096;

/** The bytes of an unfinished line. It grows by doubling, so a long line costs linear time. */
export class ByteQueue {
  length = 0;
  #buffer = Buffer.allocUnsafe(0);

  get firstByte(): number | undefined {
    return this.length > 0 ? this.#buffer[0] : undefined;
  }

  append(bytes: Buffer): void {
    const needed = this.length + bytes.length;
    if (needed > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(needed, this.#buffer.length * 2, 256));
      this.#buffer.copy(larger, 0, 0, this.length);
      this.#buffer = larger;
    }
    this.#buffer.set(bytes, this.length);
    this.length = needed;
  }

  /** Empties the queue. The result is valid until the next `append`. */
  take(): Buffer {
    const bytes = this.#buffer.subarray(0, this.length);
    if (this.#buffer.length > RESTING_CAPACITY) this.#buffer = Buffer.allocUnsafe(0);
    this.length = 0;
    return bytes;
  }
}
