// How much of a diff may be held in memory.
import { RevstreamError } from '../../core/error.js';
import { count } from '../../core/strings.js';
import type { DiffInput, FileDiffEvent } from '../events.js';

/** The most that is held of a hunk, or of what follows one, in characters with `LINE_COST` a line. */
export const MAX_HELD_LENGTH = 16 * 1024 * 1024;
/** What a line costs in memory beside its text. */
export const LINE_COST = 128;
const EVENT_COST = 4 * LINE_COST;

/** What is held may be copied once, and a character may take two bytes. */
const HEAP_BYTES_PER_CHARACTER = 4;

/** In characters, with `LINE_COST` a line. */
export function heldLength(event: DiffInput | FileDiffEvent): number {
  let length = EVENT_COST;
  if (event.type === 'text') length += event.text.length;
  else if (event.type === 'file') length += event.header?.length ?? 0;
  else if (event.type === 'hunk') {
    for (const { text } of event.lines) length += text.length + LINE_COST;
  } else if (event.type === 'file-diff') {
    length += (event.header?.length ?? 0) + (event.binaryPatch?.length ?? 0);
    for (const hunk of event.hunks) length += heldLength(hunk);
  }
  return length;
}

/** Counts events that must all be held, and refuses them before V8 would abort. */
export class HeapShare {
  readonly #what: string;
  #length = 0;
  #limit: number | undefined;

  constructor(what: string) {
    this.#what = what;
  }

  add(event: DiffInput | FileDiffEvent): void {
    this.grow(heldLength(event));
  }

  grow(length: number): void {
    this.#length += length;
    // Asking V8 takes a millisecond, which the usual diff is spared.
    if (this.#length <= MAX_HELD_LENGTH) return;
    const limit = (this.#limit ??=
      process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit /
      HEAP_BYTES_PER_CHARACTER);
    if (this.#length <= limit) return;
    const size = count(Math.floor(limit / 2 ** 20), 'megabyte');
    const reason = `${this.#what} takes over ${size} to hold, a quarter of this heap (--max-old-space-size)`;
    throw new RevstreamError('LIMIT_EXCEEDED', reason);
  }

  clear(): void {
    this.#length = 0;
  }
}
