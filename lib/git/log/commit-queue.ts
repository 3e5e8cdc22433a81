/** The hashes of a list of commits, read only as far ahead as they are needed. */
export class CommitQueue {
  readonly ids: string[];
  #output: AsyncGenerator<string[]> | undefined;

  constructor(source: AsyncGenerator<string[]> | readonly string[]) {
    const isWhole = Symbol.iterator in source;
    this.ids = isWhole ? [...source] : [];
    this.#output = isWhole ? undefined : source;
  }

  /** Reads until `ids` has this many, or there are no more. */
  async fill(count: number): Promise<string[]> {
    while (this.#output && this.ids.length < count) {
      const step = await this.#output.next();
      if (step.done) this.#output = undefined;
      else for (const id of step.value) this.ids.push(id);
    }
    return this.ids;
  }

  async close(): Promise<void> {
    await this.#output?.return(undefined);
  }
}
