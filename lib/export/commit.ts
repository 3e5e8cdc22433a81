import type { Revision } from './graph.js';

/** A revision with its place in git's graph. */
export class Commit {
  readonly revision: Revision;
  readonly parent: Commit | undefined;
  /** Its further parents: what it merges whole. */
  merges: readonly Commit[] = [];
  /** The full names of what it brings in without descending from it, and of what it takes back. */
  picks: readonly string[] = [];
  reverts: readonly string[] = [];
  /** The ancestors whose logs its tree lacks. Shared with its parent until it changes. */
  lacks: ReadonlySet<Commit>;
  /** A run is a tag or an import with the commits that follow it. Runs are numbered from 0. */
  readonly #run: number;
  readonly #depth: number;
  /** How far its ancestry reaches into each other run. Shared likewise. */
  #reach: Uint32Array;

  constructor(revision: Revision, parent: Commit | undefined, newRun: () => number) {
    this.revision = revision;
    this.parent = parent;
    this.lacks = parent?.lacks ?? new Set();
    const before = revision.continuationOf === undefined ? parent : undefined;
    this.#run = before ? before.#run : newRun();
    this.#depth = before ? before.#depth + 1 : 1;
    this.#reach = before ? before.#reach : new Uint32Array();
    if (parent && !before) this.#descendFrom(parent);
  }

  get parents(): Commit[] {
    return this.parent ? [this.parent, ...this.merges] : [];
  }

  /** The number of commits in its history. */
  get size(): number {
    return this.#reach.reduce((sum, depth) => sum + depth, this.#depth);
  }

  /** Whether `other` is this commit or an ancestor of it. */
  contains(other: Commit): boolean {
    const reach = other.#run === this.#run ? this.#depth : this.#reach[other.#run];
    return other.#depth <= (reach ?? 0);
  }

  /** Makes `other` a parent, in place of those further parents that it contains. */
  merge(other: Commit): void {
    this.merges = [...this.merges.filter((earlier) => !other.contains(earlier)), other];
    this.#descendFrom(other);
  }

  #descendFrom(other: Commit): void {
    const length = Math.max(this.#reach.length, other.#reach.length, other.#run + 1);
    const theirs = (run: number): number =>
      run === other.#run ? other.#depth : (other.#reach[run] ?? 0);
    this.#reach = new Uint32Array(length).map((_, run) =>
      run === this.#run ? 0 : Math.max(this.#reach[run] ?? 0, theirs(run)),
    );
  }
}
