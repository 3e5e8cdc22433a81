/** The hashes that `git rev-list` prints, read only as far ahead as they are needed. */
export class CommitQueue {
  readonly ids: string[];
  #output: AsyncGenerator<Buffer> | undefined;
  #partial = '';

  constructor(source: AsyncGenerator<Buffer> | readonly string[]) {
    const isWhole = Symbol.iterator in source;
    this.ids = isWhole ? [...source] : [];
    this.#output = isWhole ? undefined : source;
  }

  /** Reads until `ids` has this many, or there are no more. */
  async fill(count: number): Promise<string[]> {
    while (this.#output && this.ids.length < count) {
      const step = await this.#output.next();
      if (step.done) {
        this.#output = undefined;
      } else {
        const lines = (this.#partial + step.value.toString('latin1')).split('\n');
        this.#partial = lines.pop() ?? '';
        for (const id of lines) this.ids.push(id);
      }
    }
    return this.ids;
  }

  async close(): Promise<void> {
    await this.#output?.return(undefined);
  }
}
