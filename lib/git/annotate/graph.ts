// The commits of a history, children first, each with the files that differ from its first parent.
import { isWithin } from '../../system/place.js';
import { argumentFor, SMALL_CACHES, type Snapshot } from '../snapshot.js';
import { type Difference, DiffTree } from './diff-tree.js';

export interface Commit {
  id: string;
  parents: string[];
}

export interface ChangedCommit extends Commit {
  /** Each has an entry for every parent. */
  changes: Difference[];
}

/** Git tries every path on every entry, so past this many it is faster to name none. */
const MAX_PATHS = 100;

export class Graph {
  readonly #snapshot: Snapshot;
  readonly #firstParent: boolean;
  /** The files and folders whose changes are listed; none for all. */
  #paths: string[];
  #hasWidened = false;

  constructor(snapshot: Snapshot, scope: string, firstParent: boolean) {
    this.#snapshot = snapshot;
    this.#firstParent = firstParent;
    this.#paths = scope === '' ? [] : [scope];
  }

  /** Lists this file's changes too, from the next commit on. */
  include(name: string): void {
    if (this.#paths.length === 0) return;
    const path = argumentFor(name);
    if (path !== undefined && this.#paths.some((scope) => isWithin(path, scope))) return;
    const canName = path !== undefined && this.#paths.length < MAX_PATHS;
    this.#paths = canName ? [...this.#paths, path] : [];
    this.#hasWidened = true;
  }

  async *commits(): AsyncGenerator<ChangedCommit> {
    let lister = this.#openLister();
    try {
      for await (const unread of this.#batches()) {
        while (unread.length > 0) {
          const listings = (await lister.ask(unread.flatMap(questionsOn))).values();
          for (let commit; !this.#hasWidened && (commit = unread.shift());) {
            const answers = questionsOn(commit).map(() => listings.next().value ?? []);
            yield { ...commit, changes: changesOf(answers) };
          }
          if (!this.#hasWidened) continue;
          await lister.close();
          lister = this.#openLister();
        }
      }
    } finally {
      await lister.close();
    }
  }

  #openLister(): DiffTree {
    this.#hasWidened = false;
    return new DiffTree(this.#snapshot, ['-c', '--no-renames', '--', ...this.#paths]);
  }

  async *#batches(): AsyncGenerator<Commit[]> {
    const order = this.#firstParent ? '--first-parent' : '--topo-order';
    const args = [...SMALL_CACHES, 'rev-list', '--parents', order, this.#snapshot.commit, '--'];
    for await (const lines of this.#snapshot.lines(args)) {
      yield lines.map((line) => {
        const [id = '', ...parents] = line.split(' ');
        return { id, parents: this.#firstParent ? parents.slice(0, 1) : parents };
      });
    }
  }
}

/**
 * A merge differs from its second parent in all that the first has gained since they forked. The
 * combined listing is far shorter: it holds only the files that differ from both.
 */
function questionsOn({ id, parents }: Commit): string[] {
  if (parents.length === 2) return [`${id} ${parents[0]}`, `${id} ${parents.join(' ')}`];
  return parents.map((parent) => `${id} ${parent}`);
}

function changesOf([changes = [], ...others]: Difference[][]): Difference[] {
  for (const listing of changes.length > 0 ? others : []) {
    const entries = new Map(listing.map(({ file, before }) => [file.name, before.at(-1)]));
    for (const { file, before } of changes) before.push(entries.get(file.name) ?? file);
  }
  return changes;
}
