// The commits of a history, children first, each with the files that differ from its first parent.
import { isWithin } from '../../system/place.js';
import { argumentFor, pathspec, type Snapshot } from '../snapshot.js';
import { type Difference, DiffTree } from './diff-tree.js';

export interface Commit {
  id: string;
  parents: string[];
  /** Each has an entry for every parent. */
  changes: Difference[];
}

/** The part of a history to list. */
export interface Reach {
  /** The files and folders whose changes matter at first. An empty one is the whole tree. */
  paths: readonly string[];
  firstParent: boolean;
  /** Leaves out this commit and its ancestors. */
  stopAt?: string;
  /** Leaves out the commits that are older, in seconds since 1970. */
  since?: number;
}

export class Graph {
  readonly #snapshot: Snapshot;
  readonly #reach: Reach;
  readonly #tips: string[];
  /** The files and folders whose changes are listed; none for all. */
  #paths: readonly string[];
  #hasWidened = false;

  constructor(snapshot: Snapshot, tips: readonly { commit: string }[], reach: Reach) {
    this.#snapshot = snapshot;
    this.#reach = reach;
    this.#tips = [...new Set(tips.map(({ commit }) => commit))];
    this.#paths = pathspec(reach.paths);
  }

  /** Lists this file's changes too, from the next commit on. */
  include(name: string): void {
    if (this.#paths.length === 0) return;
    const path = argumentFor(name);
    if (path !== undefined && this.#paths.some((scope) => isWithin(path, scope))) return;
    this.#paths = pathspec([...this.#paths, path ?? '']);
    this.#hasWidened = true;
  }

  /** `isWanted` is asked about a commit when its turn has come. */
  async *commits(isWanted: (id: string) => boolean): AsyncGenerator<Commit> {
    let lister = this.#openLister();
    try {
      for await (const batch of this.#batches()) {
        let unlisted = new Map(batch.map((commit) => [commit.id, commit]));
        for (const commit of batch) {
          if (!isWanted(commit.id)) continue;
          if (this.#hasWidened) {
            await lister.close();
            lister = this.#openLister();
            unlisted = new Map(batch.map((commit) => [commit.id, commit]));
          }
          if (unlisted.has(commit.id))
            await listChanges(lister, this.#takeLikely(unlisted, commit));
          yield commit;
        }
      }
    } finally {
      await lister.close();
    }
  }

  /** The commits to list along with one. Most branches leave a folder alone, and are never wanted. */
  #takeLikely(unlisted: Map<string, Commit>, first: Commit): Commit[] {
    const commits = this.#paths.length === 0 ? [...unlisted.values()] : [first];
    for (const { id, parents } of commits) {
      unlisted.delete(id);
      const parent = this.#paths.length > 0 && unlisted.get(parents[0] ?? '');
      if (parent) commits.push(parent);
    }
    return commits;
  }

  #openLister(): DiffTree {
    this.#hasWidened = false;
    return new DiffTree(this.#snapshot, ['-c', '--no-renames', '--', ...this.#paths]);
  }

  async *#batches(): AsyncGenerator<Commit[]> {
    const { firstParent, stopAt, since } = this.#reach;
    const args = ['rev-list', '--parents', '--stdin'];
    if (firstParent) args.push('--first-parent');
    if (!firstParent || this.#tips.length > 1) args.push('--topo-order');
    if (since !== undefined) args.push(`--max-age=${since}`);
    if (stopAt !== undefined) args.push(`^${stopAt}`);
    const input = `${this.#tips.join('\n')}\n`;
    for await (const lines of this.#snapshot.lines(args, { input })) {
      yield lines.map((line) => {
        const [id = '', ...parents] = line.split(' ');
        return { id, parents: firstParent ? parents.slice(0, 1) : parents, changes: [] };
      });
    }
  }
}

async function listChanges(lister: DiffTree, commits: Commit[]): Promise<void> {
  const children = commits.filter(({ parents }) => parents.length > 0);
  const listings = await lister.ask(children.map(({ id, parents }) => `${id} ${parents[0]}`));
  children.forEach((commit, index) => (commit.changes = listings[index] ?? []));

  const further = children.flatMap((commit) => {
    const { changes } = commit;
    return changes.length > 0 ? furtherQuestions(commit).map((text) => ({ text, changes })) : [];
  });
  const answers = await lister.ask(further.map(({ text }) => text));
  further.forEach(({ changes }, index) => {
    const entries = new Map(answers[index]?.map(({ file, before }) => [file.name, before.at(-1)]));
    for (const { file, before } of changes) before.push(entries.get(file.name) ?? file);
  });
}

/**
 * One for each parent but the first. A merge differs from its second parent in all that the first
 * has gained since they forked, while the combined listing has only what differs from both.
 */
function furtherQuestions({ id, parents }: Commit): string[] {
  if (parents.length === 2) return [`${id} ${parents.join(' ')}`];
  return parents.slice(1).map((parent) => `${id} ${parent}`);
}
