// What both ways of tracing work on: lines that start somewhere, and the commits that wrote them.
import { detach } from '../../../streams/core/strings.js';
import type { Snapshot } from '../snapshot.js';
import type { Range } from './ranges.js';
import type { Rules } from './rules.js';

/** Lines to trace from one file of one commit. */
export interface Start {
  commit: string;
  /** Its path, with one character for each byte. */
  name: string;
  ranges: Range[];
  /** The lines are those of the working file, which only `git blame` can trace. */
  isWorking?: boolean;
}

export interface Tracing {
  snapshot: Snapshot;
  rules: Rules;
  writers: Writers;
  onCommit: () => void;
}

/** The commit that wrote each line, by the line's place among those of all files. */
export class Writers {
  /** By their numbers. The first is empty, and stands for none. */
  readonly commits = [''];
  readonly #numbers = new Map<string, number>();
  readonly #lines: Uint32Array;

  constructor(lineCount: number) {
    this.#lines = new Uint32Array(lineCount);
  }

  get length(): number {
    return this.#lines.length;
  }

  /** A place past the end is ignored. */
  fill(commit: string, place: number, length: number): void {
    if (place >= this.length) return;
    let number = this.#numbers.get(commit);
    if (number === undefined) {
      const kept = detach(commit);
      this.#numbers.set(kept, (number = this.commits.push(kept) - 1));
    }
    this.#lines.fill(number, place, place + length);
  }

  /** Gives ranges the commits that `other` has at their starts. What it lacks is given back. */
  copy(ranges: readonly Range[], other: Writers): Range[] {
    const lacking: Range[] = [];
    for (const range of ranges) {
      let { start, place } = range;
      other.eachRun(start, range.length, (number, length) => {
        if (number > 0) this.fill(other.commits[number] ?? '', place, length);
        else lacking.push({ start, length, place });
        start += length;
        place += length;
      });
    }
    return lacking;
  }

  /** Tells of each run of lines with one commit, by that commit's number. */
  eachRun(place: number, length: number, tell: (number: number, length: number) => void): void {
    const lines = this.#lines;
    for (let at = place, end = place + length; at < end;) {
      const start = at;
      while (++at < end && lines[at] === lines[start]);
      tell(lines[start] ?? 0, at - start);
    }
  }
}
