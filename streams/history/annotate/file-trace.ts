import type { HunkLine } from '../../diff/events.js';
import type { RevisionSummary } from '../events.js';
import {
  fromArray,
  lineCountOf,
  pack,
  type Run,
  type Runs,
  splice,
  toArray,
  unpack,
} from './line-runs.js';

/** Stands for the length of a file whose end no diff has shown. */
export const UNKNOWN_LENGTH = 2 ** 30;

/**
 * One file on its way through history, in either direction.
 *
 * Going forwards, a line carries the revision that inserted it, and `current` is the answer.
 * Going backwards, a line of the starting version is settled by the revision whose undoing removes
 * it, and `starting` is the answer.
 */
export class Trace {
  /** Git's name for the content at this point, where a diff gave it. */
  hash: string | undefined;
  /** Whether the newest diff was binary; undefined while no diff has told. */
  isBinary: boolean | undefined;
  #runs: Runs;
  #settled: Run[] = [];
  #unsettledCount: number;

  /** A file of `length` lines in the version where the replay begins. */
  constructor(length: number) {
    this.#runs = fromArray(
      length > 0 ? [{ length, origin: 0, text: undefined, revision: null }] : [],
    );
    this.#unsettledCount = length;
  }

  /** A file that comes into being on the way. */
  static appearing(length: number, revision: RevisionSummary | null): Trace {
    const trace = new Trace(0);
    trace.replace(0, 0, length, revision);
    return trace;
  }

  /** Whether older history can add nothing. */
  get isSettled(): boolean {
    return this.#unsettledCount === 0;
  }

  get current(): Run[] {
    return toArray(this.#runs);
  }

  get starting(): Run[] {
    const unsettled = this.current.filter((run) => run.origin !== undefined);
    return this.#settled.concat(unsettled).sort((a, b) => (a.origin ?? 0) - (b.origin ?? 0));
  }

  /** A trace that goes on from here on its own. */
  fork(): Trace {
    const fork = new Trace(0);
    fork.#runs = this.#runs;
    fork.hash = this.hash;
    fork.isBinary = this.isBinary;
    return fork;
  }

  /** Replaces lines unseen. False if the file is too short for that. */
  replace(
    start: number,
    removedCount: number,
    insertedCount: number,
    revision: RevisionSummary | null,
  ): boolean {
    if (start + removedCount > lineCountOf(this.#runs)) return false;
    this.#runs = splice(this.#runs, start, removedCount, (removed) => {
      for (const run of removed) this.#settle(run, revision);
      if (insertedCount === 0) return [];
      return [{ length: insertedCount, origin: undefined, text: undefined, revision }];
    });
    return true;
  }

  /** Applies a hunk's lines at index `start`. False if they contradict what is known of the file. */
  patch(
    start: number,
    lines: readonly HunkLine[],
    insertedKind: 'add' | 'delete',
    revision: RevisionSummary | null,
  ): boolean {
    const count = lines.length - countKind(lines, insertedKind);
    let fits = start + count <= lineCountOf(this.#runs);
    this.#runs = splice(this.#runs, start, count, (removed) => {
      const held = unpack(removed).values();
      const [staying, leaving]: [Run[], Run[]] = [[], []];
      for (const line of lines) {
        const text = textOf(line);
        if (line.kind === insertedKind) {
          staying.push({ length: 1, origin: undefined, text, revision });
          continue;
        }
        const known = held.next().value;
        if (!known) break;
        fits &&= known.text === undefined || known.text === text;
        const { origin } = known;
        if (line.kind === 'context') staying.push({ ...known, text });
        else if (origin !== undefined) leaving.push({ length: 1, origin, text, revision });
      }
      for (const run of pack(leaving)) this.#settle(run, revision);
      return pack(staying);
    });
    return fits;
  }

  /** The file ends here, as its diff has removed every line. False if some are known to be left. */
  close(): boolean {
    const fits = this.current.every(isOpenEnd);
    this.#runs = undefined;
    this.#unsettledCount = 0;
    return fits;
  }

  /** Gives all lines that are left to one revision, or to none. */
  settleRest(revision: RevisionSummary | null): void {
    this.replace(0, lineCountOf(this.#runs), 0, revision);
  }

  /** Settles the next lines of a file that is not replayed, but told of from its start to its end. */
  settleNext(length: number, revision: RevisionSummary | null): void {
    const last = this.#settled.at(-1);
    const origin = (last?.origin ?? 0) + (last?.length ?? 0);
    this.#runs = undefined;
    this.#settle({ length, origin, text: undefined, revision }, revision);
  }

  /** Nothing is known of the content from here on. */
  loseTrack(): void {
    this.settleRest(null);
    this.replace(0, 0, UNKNOWN_LENGTH, null);
  }

  #settle({ length, origin, text }: Run, revision: RevisionSummary | null): void {
    if (origin === undefined) return;
    this.#settled.push({ length, origin, text, revision });
    this.#unsettledCount -= length;
  }
}

export function countKind(lines: readonly HunkLine[], kind: HunkLine['kind']): number {
  let count = 0;
  for (const line of lines) if (line.kind === kind) count++;
  return count;
}

/** A hunk's line as the file's line, without the CR of a CRLF. */
export function textOf({ text, noNewline }: HunkLine): string {
  return text.endsWith('\r') && !noNewline ? text.slice(0, -1) : text;
}

function isOpenEnd(run: Run): boolean {
  return run.length > UNKNOWN_LENGTH / 2;
}
