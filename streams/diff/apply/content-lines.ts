// The lines of a file that hunks are applied to. Lines keep their line feeds throughout.
import { codeAt } from '../../core/strings.js';

const MULTIPLIER = 0x01000193;
const USUAL_LINE_LENGTH = 24;

/** Where each run of some fixed number of lines starts, in order, by the top bits of its hash. */
interface RunIndex {
  shift: number;
  /** Bucket `n` is `places` from `bounds[n]` up to `bounds[n + 1]`. */
  bounds: Int32Array;
  places: Int32Array;
}

/** The form in which a line is compared. */
export type KeyOf = (line: string) => string;

/** Lines count from 0. Nothing is indexed until it is asked for, so a hunk in its place is cheap. */
export class ContentLines {
  readonly text: string;
  readonly #keyOf: KeyOf | undefined;
  /** Typed, so that it takes nothing of the heap. The first `#known` are filled in. */
  #starts: Int32Array;
  #known = 1;
  readonly #indexes = new Map<number, RunIndex>();
  #hashes: RunHashes | undefined;

  /** The lines that are looked for must be keys already. */
  constructor(text: string, keyOf?: KeyOf) {
    this.text = text;
    this.#keyOf = keyOf;
    this.#starts = new Int32Array(Math.ceil(text.length / USUAL_LINE_LENGTH) + 1);
  }

  get count(): number {
    this.indexOfLine(Infinity);
    return this.#known - 1;
  }

  /** Whether there are at least this many lines. */
  reaches(count: number): boolean {
    this.indexOfLine(count);
    return count >= 0 && count < this.#known;
  }

  /** Without `to`, all the rest. */
  slice(from: number, to?: number): string {
    return this.text.slice(this.indexOfLine(from), to === undefined ? to : this.indexOfLine(to));
  }

  /** Empty past the end. */
  line(at: number): string {
    return this.slice(at, at + 1);
  }

  /** The lines in which this text stands, in order. */
  *linesWith(part: string): Generator<number> {
    const { count } = this;
    const starts = this.#starts.subarray(0, count + 1);
    for (let at = this.text.indexOf(part); at >= 0;) {
      const next = firstAtLeast(starts, at + 1);
      yield next - 1;
      at = this.text.indexOf(part, this.indexOfLine(next));
    }
  }

  /** The index of the first of `lines` that is not in its place from line `at` on, or -1. */
  firstDifference(lines: readonly string[], at: number): number {
    return lines.findIndex((line, index) => line !== this.#key(at + index));
  }

  holds(lines: readonly string[], at: number): boolean {
    return this.reaches(at) && this.firstDifference(lines, at) < 0;
  }

  /**
   * The place of `lines` from `first` to `last` that is nearest to `near`, the later of two as near.
   * Only the places of their rarest run are tried, each by its hash, so repetition costs little.
   */
  findNearest(lines: string[], near: number, first: number, last: number): number | undefined {
    if (near >= first && near <= last && this.holds(lines, near)) return near;
    last = Math.min(last, this.count - lines.length);
    if (last < first) return undefined;
    if (lines.length === 0) return Math.max(first, Math.min(near, last));

    const hashes = (this.#hashes ??= new RunHashes(this.count, (at) => this.#key(at) ?? ''));
    const wanted = new RunHashes(lines.length, (at) => lines[at] ?? '');
    const { places, lead } = this.#rarestRun(hashes, wanted);
    const wantedHash = wanted.of(0, lines.length);
    let above = firstAtLeast(places, Math.max(first, Math.min(near, last + 1)) + lead);
    let below = above - 1;
    for (;;) {
      const later = (places[above] ?? Infinity) - lead;
      const earlier = (places[below] ?? -Infinity) - lead;
      const hasLater = later <= last && later < Infinity;
      if (!hasLater && earlier < first) return undefined;
      const isLater = hasLater && (earlier < first || later - near <= near - earlier);
      const at = isLater ? later : earlier;
      if (hashes.of(at, lines.length) === wantedHash && this.holds(lines, at)) return at;
      if (isLater) above++;
      else below--;
    }
  }

  /** Runs are as long as a power of two, so that a few indexes serve hunks of every length. */
  #rarestRun(hashes: RunHashes, wanted: RunHashes): { places: Int32Array; lead: number } {
    const width = 2 ** Math.floor(Math.log2(wanted.count));
    const index = this.#indexes.get(width) ?? indexRuns(hashes, width);
    this.#indexes.set(width, index);
    let rarest = { places: index.places, lead: 0 };
    for (let lead = 0; lead + width <= wanted.count; lead++) {
      const bucket = wanted.of(lead, width) >>> index.shift;
      const places = index.places.subarray(index.bounds[bucket], index.bounds[bucket + 1]);
      if (places.length < rarest.places.length) rarest = { places, lead };
    }
    return rarest;
  }

  #key(at: number): string | undefined {
    const line = this.line(at);
    if (line === '') return undefined;
    return this.#keyOf ? this.#keyOf(line) : line;
  }

  /** Where a line starts in the text. */
  indexOfLine(line: number): number {
    const { text } = this;
    let starts = this.#starts;
    let known = this.#known;
    for (let at = starts[known - 1] ?? 0; known <= line && at < text.length;) {
      if (known === starts.length) {
        starts = new Int32Array(known * 4);
        starts.set(this.#starts);
        this.#starts = starts;
      }
      starts[known++] = at = text.indexOf('\n', at) + 1 || text.length;
    }
    this.#known = known;
    return line < known ? (starts[line] ?? text.length) : text.length;
  }
}

/** Gives the hash of any run of lines in constant time. */
class RunHashes {
  readonly count: number;
  readonly #prefixes: Int32Array;
  readonly #powers: Int32Array;

  constructor(count: number, lineAt: (index: number) => string) {
    this.count = count;
    this.#prefixes = new Int32Array(count + 1);
    this.#powers = new Int32Array(count + 1).fill(1);
    for (let at = 0, prefix = 0, power = 1; at < count; at++) {
      this.#prefixes[at + 1] = prefix = (Math.imul(prefix, MULTIPLIER) + hashOf(lineAt(at))) | 0;
      this.#powers[at + 1] = power = Math.imul(power, MULTIPLIER);
    }
  }

  of(start: number, length: number): number {
    const before = Math.imul(this.#prefixes[start] ?? 0, this.#powers[length] ?? 0);
    return ((this.#prefixes[start + length] ?? 0) - before) | 0;
  }
}

function hashOf(line: string): number {
  let hash = line.length;
  for (let at = 0; at < line.length; at++) {
    hash = Math.imul(hash ^ codeAt(line, at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** A counting sort of the runs by bucket. */
function indexRuns(hashes: RunHashes, width: number): RunIndex {
  const places = new Int32Array(hashes.count - width + 1);
  const shift = Math.clz32(places.length);
  const bounds = new Int32Array(2 ** (32 - shift) + 1);
  const buckets = places.map((_, at) => hashes.of(at, width) >>> shift);
  for (const bucket of buckets) bounds[bucket] = (bounds[bucket] ?? 0) + 1;
  for (let at = 0, sum = 0; at < bounds.length; at++) bounds[at] = sum += bounds[at] ?? 0;
  for (let at = places.length - 1; at >= 0; at--) {
    const bucket = buckets[at] ?? 0;
    places[(bounds[bucket] = (bounds[bucket] ?? 0) - 1)] = at;
  }
  return { shift, bounds, places };
}

function firstAtLeast(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? 0) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
