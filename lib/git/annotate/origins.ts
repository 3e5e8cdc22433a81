// Which file of each parent a commit's file continues, by the rules of `git blame`.
import type { Snapshot } from '../snapshot.js';
import { ABSENT_MODE, type Difference, DiffTree, type Entry } from './diff-tree.js';
import type { Commit } from './graph.js';
import { writeTree } from './scratch-trees.js';

export interface Origin extends Entry {
  commit: string;
}

/** The files of a parent that a commit lacks. */
interface Removals {
  byHash: Map<string, Entry[]>;
  /** Undefined if there are none. */
  tree: string | undefined;
}

export class Origins {
  readonly #objects: string;
  readonly #removalLister: DiffTree;
  readonly #renameFinder: DiffTree;
  /** By parent, for the latest commit that needed any. */
  #removals = { commit: '', byParent: new Map<string, Removals>() };

  constructor(snapshot: Snapshot, objects: string) {
    this.#objects = objects;
    this.#removalLister = new DiffTree(snapshot, ['--no-renames', '--diff-filter=D']);
    this.#renameFinder = new DiffTree(snapshot, ['-M', '-l0', '--diff-filter=R'], objects);
  }

  /** In the order of the parents. One with the same content is the only one. */
  async of({ id, parents }: Commit, { file, before }: Difference): Promise<Origin[]> {
    const sides = before.map((entry, index) => ({ ...entry, commit: parents[index] ?? '' }));
    const kept = sides.find((side) => side.hash === file.hash && isSameKind(side, file));
    if (kept) return [kept];
    const origins: Origin[] = [];
    for (const side of sides) {
      if (isSameKind(side, file)) origins.push(side);
      const source = side.mode === ABSENT_MODE && (await this.#sourceOf(file, id, side.commit));
      if (!source) continue;
      const origin = { ...source, commit: side.commit };
      if (source.hash === file.hash) return [origin];
      origins.push(origin);
    }
    return origins;
  }

  async close(): Promise<void> {
    await Promise.all([this.#removalLister.close(), this.#renameFinder.close()]);
  }

  /** Each new file is asked about by itself, so several can continue one removed file. */
  async #sourceOf(file: Entry, commit: string, parent: string): Promise<Entry | undefined> {
    const { byHash, tree } = await this.#removalsOf(commit, parent);
    if (tree === undefined) return undefined;
    const [twin, ...rivals] = byHash.get(file.hash) ?? [];
    if (twin?.mode === file.mode && rivals.length === 0) return twin;
    const [renames] = await this.#renameFinder.ask([`${tree} ${writeTree(this.#objects, [file])}`]);
    return renames?.[0]?.before[0];
  }

  async #removalsOf(commit: string, parent: string): Promise<Removals> {
    if (this.#removals.commit !== commit) this.#removals = { commit, byParent: new Map() };
    const known = this.#removals.byParent.get(parent);
    if (known) return known;
    const [listing = []] = await this.#removalLister.ask([`${commit} ${parent}`]);
    const entries = listing.flatMap(({ before }) => before);
    const byHash = new Map<string, Entry[]>();
    for (const entry of entries) {
      if (!byHash.get(entry.hash)?.push(entry)) byHash.set(entry.hash, [entry]);
    }
    const tree = entries.length > 0 ? writeTree(this.#objects, entries) : undefined;
    this.#removals.byParent.set(parent, { byHash, tree });
    return { byHash, tree };
  }
}

/** A file does not continue a symlink or a submodule, but its permissions may change. */
function isSameKind(one: Entry, other: Entry): boolean {
  return one.mode.startsWith(other.mode.slice(0, 2));
}
