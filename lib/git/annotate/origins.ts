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
  entries: Entry[];
  byHash: Map<string, Entry[]>;
  /** Written when a file is first compared with them. */
  tree?: string;
}

export class Origins {
  readonly #objects: string | undefined;
  readonly #removalLister: DiffTree;
  readonly #renameFinder: DiffTree;
  /** By parent, for the latest commit that needed any. */
  #removals = { commit: '', byParent: new Map<string, Removals>() };

  /** Without a folder for `objects` no file is read, and the origins are all that may be. */
  constructor(snapshot: Snapshot, objects?: string) {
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
      if (side.mode !== ABSENT_MODE) continue;
      const sources = await this.#sourcesOf(file, id, side.commit);
      const renamed = sources.map((source) => ({ ...source, commit: side.commit }));
      if (renamed[0]?.hash === file.hash) return renamed;
      for (const origin of renamed) origins.push(origin);
    }
    return origins;
  }

  async close(): Promise<void> {
    await Promise.all([this.#removalLister.close(), this.#renameFinder.close()]);
  }

  /** Each new file is asked about by itself, so several can continue one removed file. */
  async #sourcesOf(file: Entry, commit: string, parent: string): Promise<Entry[]> {
    const removals = await this.#removalsOf(commit, parent);
    const twins = removals.byHash.get(file.hash) ?? [];
    if (twins.length === 1 && twins[0]?.mode === file.mode) return twins;
    // What may be an origin need be told only once for a commit.
    if (this.#objects === undefined) return twins.length > 0 ? twins : removals.entries.splice(0);
    if (removals.entries.length === 0) return [];
    removals.tree ??= writeTree(this.#objects, removals.entries);
    const question = `${removals.tree} ${writeTree(this.#objects, [file])}`;
    const [renames] = await this.#renameFinder.ask([question]);
    return renames?.[0]?.before ?? [];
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
    const removals = { entries, byHash };
    this.#removals.byParent.set(parent, removals);
    return removals;
  }
}

/** A file does not continue a symlink or a submodule, but its permissions may change. */
function isSameKind(one: Entry, other: Entry): boolean {
  return one.mode.startsWith(other.mode.slice(0, 2));
}
