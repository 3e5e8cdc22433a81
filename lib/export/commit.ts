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
  /** A run is a tag or an import with the commits that follow it, and goes by that first one. */
  readonly #run: Commit;
  readonly #depth: number;
  /** How far its ancestry reaches into each other run. Shared likewise. */
  #reach: ReadonlyMap<Commit, number>;

  constructor(revision: Revision, parent: Commit | undefined) {
    this.revision = revision;
    this.parent = parent;
    this.lacks = parent?.lacks ?? new Set();
    const before = revision.continuationOf === undefined ? parent : undefined;
    this.#run = before ? before.#run : this;
    this.#depth = before ? before.#depth + 1 : 1;
    this.#reach = before ? before.#reach : new Map();
    if (parent && !before) this.#descendFrom(parent);
  }

  get parents(): Commit[] {
    return this.parent ? [this.parent, ...this.merges] : [];
  }

  /** The number of commits in its history. */
  get size(): number {
    return [...this.#reach.values()].reduce((sum, depth) => sum + depth, this.#depth);
  }

  /** Whether `other` is this commit or an ancestor of it. */
  contains(other: Commit): boolean {
    const reach = other.#run === this.#run ? this.#depth : this.#reach.get(other.#run);
    return other.#depth <= (reach ?? 0);
  }

  /** Makes `other` a parent, in place of those further parents that it contains. */
  merge(other: Commit): void {
    this.merges = [...this.merges.filter((earlier) => !other.contains(earlier)), other];
    this.#descendFrom(other);
  }

  #descendFrom(other: Commit): void {
    const reach = new Map(this.#reach);
    for (const [run, depth] of [...other.#reach, [other.#run, other.#depth] as const]) {
      if (run !== this.#run && depth > (reach.get(run) ?? 0)) reach.set(run, depth);
    }
    this.#reach = reach;
  }
}
