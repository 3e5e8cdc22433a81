const GENERATION_SIZE = 4096;

/** A map that forgets all but its latest few thousand entries, so that history cannot fill it. */
export class RecentMap<Value> {
  #newer = new Map<string, Value>();
  #older = new Map<string, Value>();

  get(key: string): Value | undefined {
    return this.#newer.get(key) ?? this.#older.get(key);
  }

  set(key: string, value: Value): void {
    if (this.#newer.size >= GENERATION_SIZE)
      [this.#older, this.#newer] = [this.#newer, new Map<string, Value>()];
    this.#newer.set(key, value);
  }
}
