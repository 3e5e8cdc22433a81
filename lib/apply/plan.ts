// The files of one git diff change all at once: each starts from the folder as it was before that
// diff, so two files can swap names, and a copy is made of the old version of its original.
// Diffs that are joined with nothing between them show by a file that could not be in the same one.
import { RevstreamError, withPath } from '../../streams/core/error.js';
import type { AppliedHunk } from '../../streams/diff/apply/apply-hunks.js';
import type { FileDiffEvent, FileStatus } from '../../streams/diff/events.js';
import { contentOf, type Entry, type FolderView } from './folder-view.js';
import { misfit, objectionTo, pathOf, unsafe } from './names.js';
import { checkRemoval, kindOfMode, patchEntry, type Patchers } from './patch-entry.js';
import type { Job, NamedFile, SeriesSink } from './series.js';

export interface AppliedFile {
  status: FileStatus;
  /** From the folder; null for an added file. */
  oldPath: string | null;
  /** Null for a deleted file. */
  newPath: string | null;
  /** Where each hunk went, in the order of the diff. */
  hunks: AppliedHunk[];
}

const SUBMODULE: Entry = {
  kind: 'folder',
  parts: [],
  permissions: undefined,
  isExecutable: true,
};

/** What stays on the heap for each file and each hunk, in bytes. Contents are outside it. */
const [FILE_COST, HUNK_COST] = [1024, 256];

/** Changes a view of the folder, patch by patch. */
export class Plan implements SeriesSink<NamedFile> {
  readonly files: AppliedFile[] = [];
  readonly #view: FolderView;
  readonly #patchers: Patchers;
  readonly #job: Job;
  /** A series may move one many times, and one notice is enough. */
  readonly #submodules = new Set<string>();
  // What the current diff does. The view gets it at that diff's end.
  readonly #taken = new Map<string, FileDiffEvent>();
  readonly #written = new Map<string, Entry>();
  #undoneCopies: { name: string; original: string; content: Buffer }[] = [];

  constructor(job: Job, patchers: Patchers) {
    this.#view = job.view;
    this.#patchers = patchers;
    this.#job = job;
  }

  add(file: NamedFile): void {
    const { diff, from, to } = file;
    this.#job.held.grow(FILE_COST + 4 * (from ?? to ?? '').length + HUNK_COST * diff.hunks.length);
    if (this.#startsAnotherDiff(file)) this.endPatch();
    try {
      this.#addFile(file);
    } catch (error) {
      throw withPath(error, pathOf(from ?? to ?? ''));
    }
  }

  endPatch(): void {
    const view = this.#view;
    for (const name of this.#taken.keys()) view.set(name, undefined);
    for (const [name, entry] of this.#written) {
      // Whether a folder in the way is empty shows only once all is known.
      const kind = view.kindAt(name);
      if (kind !== undefined && kind !== 'folder') throw misfit(name, 'this file exists already');
      view.set(name, entry);
    }
    for (const { name, original, content } of this.#undoneCopies) {
      const entry = view.get(original);
      if (entry && contentOf(entry).equals(content)) continue;
      throw misfit(name, `this copy is not deleted, because it differs from ${pathOf(original)}`);
    }
    this.#taken.clear();
    this.#written.clear();
    this.#undoneCopies = [];
  }

  end(): void {
    this.endPatch();
  }

  #startsAnotherDiff({ diff, from, to, original }: NamedFile): boolean {
    if (to !== null && this.#written.has(to)) return true;
    if (from === null) return false;
    const taker = this.#taken.get(from);
    const isWritten = this.#written.has(from);
    if (!taker && !isWritten) return false;
    if ((this.#view.kindAt(from) ?? 'folder') === 'folder') return true;
    if (diff.status === 'copied') return false;
    if (!taker) return diff.status !== 'renamed' && original === undefined;
    // With -B, git gives a file new content, and also moves its old content elsewhere.
    const isRewrite = (file: FileDiffEvent): boolean => file.dissimilarity !== undefined;
    return !(diff.status === 'renamed' ? isRewrite(taker) : isRewrite(diff) && !isWritten);
  }

  #addFile({ diff, from, to, original }: NamedFile): void {
    const old = from === null ? undefined : this.#sourceOf(from, diff);
    const { entry, hunks } = patchEntry(old, diff, this.#patchers);
    if (from !== null && diff.status !== 'copied') this.#taken.set(from, diff);
    if (to !== null) {
      const objection = entry.kind === 'symlink' && objectionTo(to, true);
      if (objection) throw unsafe(to, objection);
      this.#written.set(to, entry);
    } else if (from !== null && original !== undefined) {
      this.#undoneCopies.push({ name: from, original, content: contentOf(entry) });
    } else {
      checkRemoval(contentOf(entry), diff);
    }
    const { oldPath, newPath } = diff;
    const path = newPath ?? oldPath ?? '';
    if (entry.kind === 'folder' && !this.#submodules.has(path)) {
      this.#submodules.add(path);
      const message = `${path} is a submodule, whose files are left as they are`;
      this.#job.notify({ type: 'notice', code: 'SKIPPED', message, path });
    }
    if (from !== null && !old) this.files.push({ status: 'added', oldPath: null, newPath, hunks });
    else this.files.push({ status: diff.status, oldPath, newPath, hunks });
  }

  #sourceOf(name: string, diff: FileDiffEvent): Entry | undefined {
    const entry = this.#view.get(name);
    if (entry) return entry;
    this.#view.checkWayTo(name);
    if (kindOfMode(diff.oldMode) === 'folder') return SUBMODULE;
    // Libraries that compare two texts have no other way to say that a file is new.
    const [hunk, second] = diff.hunks;
    const isNew = hunk?.oldLines === 0 && hunk.oldStart === 0 && !hunk.guessed && !second;
    if (isNew && !diff.git && diff.status === 'modified') return undefined;
    throw new RevstreamError('DOES_NOT_APPLY', 'there is no such file');
  }
}
