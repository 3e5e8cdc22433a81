// `git log -c --numstat` lists a merge just as `--first-parent` does, against its first parent. Only
// the second kind of log leaves out the merged commits, so only there are those changes news.
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import type { RevisionEvent } from '../../streams/log/events.js';

type Batches<Event> = AsyncIterable<Event[]>;

/** A log that shows no merged commit in so many events around a merge is taken to have none. */
const LOOK_AROUND = 20_000;
const SHORT_HASH = 7;

/**
 * Sets `combined` on the merges of a log that also holds what they merged. A file is read again from
 * its top to tell, so that each part of it gets the same answer. A pipe's events wait for it.
 */
export async function* markingCombined<Event extends FileChangesInput>(
  batches: Batches<Event>,
  readAgain?: () => Batches<FileChangesInput>,
): AsyncGenerator<Event[]> {
  const watch = new MergeWatch();
  const held: Event[][] = [];
  const marked = (batch: Event[]): Event[] => {
    if (watch.isCombined)
      for (const event of batch) if (isListedMerge(event)) event.combined = true;
    return batch;
  };
  try {
    for await (const batch of batches) {
      if (!readAgain) watch.see(batch);
      else if (!watch.isSettled && batch.some(isListedMerge)) await watch.seeAll(readAgain());
      held.push(batch);
      if (readAgain || !watch.isInDoubt) yield* held.splice(0).map(marked);
    }
  } finally {
    watch.end();
    yield* held.map(marked);
  }
}

function isListedMerge(event: FileChangesInput): event is RevisionEvent {
  if (event.type !== 'revision' || event.diffParent !== undefined) return false;
  return (event.parents?.length ?? 0) > 1 && event.paths.length > 0;
}

class MergeWatch {
  isCombined = false;
  isSettled = false;
  readonly #recent = new Set<string>();
  readonly #merged = new Set<string>();
  #previous = '';
  #hasMergedCommit = false;
  #eventsInDoubt = 0;

  get isInDoubt(): boolean {
    return !this.isSettled && this.#merged.size > 0;
  }

  async seeAll(batches: Batches<FileChangesInput>): Promise<void> {
    for await (const batch of batches) {
      this.see(batch);
      if (this.isSettled) return;
    }
    this.end();
  }

  see(batch: readonly FileChangesInput[]): void {
    for (const event of batch) {
      if (this.isSettled) return;
      if (this.isInDoubt && ++this.#eventsInDoubt > LOOK_AROUND) this.end();
      else if (event.type === 'revision') this.#seeRevision(event);
    }
  }

  end(): void {
    if (!this.isSettled) this.isCombined = this.#hasMergedCommit;
    this.isSettled = true;
  }

  #seeRevision(revision: RevisionEvent): void {
    const id = revision.id.slice(0, SHORT_HASH);
    // A custom format does not name the parents of `-m`, but it repeats the merge.
    if (id === this.#previous && isListedMerge(revision)) this.isSettled = true;
    if (this.#hasMergedCommit || this.#merged.has(id)) {
      this.#hasMergedCommit = true;
      this.end();
    }
    this.#previous = id;
    if (this.#recent.size >= LOOK_AROUND) this.#recent.clear();
    this.#recent.add(id);
    for (const parent of isListedMerge(revision) ? (revision.parents?.slice(1) ?? []) : []) {
      this.#merged.add(parent.slice(0, SHORT_HASH));
      this.#hasMergedCommit ||= this.#recent.has(parent.slice(0, SHORT_HASH));
    }
  }
}
