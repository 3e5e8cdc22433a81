// Every new file is first written in full under another name, so a full disk changes nothing. Then
// renames put them in place, and a kill leaves each file wholly old or wholly new.
import {
  closeSync,
  fchmodSync,
  mkdirSync,
  openSync,
  rmdirSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
  writevSync,
} from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import { fileError, putInPlace } from '../system/files.js';
import { type Change, contentOf, type Entry, type FolderView } from './folder-view.js';
import { parentOf, pathOf } from './names.js';

/** Makes all the changes, or undoes those that were made and throws. */
export function writeChanges(view: FolderView, changes: Change[]): void {
  new Writer(view).write(changes);
}

class Writer {
  readonly #view: FolderView;
  readonly #draftPrefix = `.revstream-${Math.random().toString(36).slice(2, 10)}-`;
  #draftCount = 0;
  /** Drafts that are not in place yet. */
  readonly #drafts = new Set<string>();
  readonly #madeFolders = new Set<string>();
  readonly #undoSteps: { name: string; undo: () => void }[] = [];

  constructor(view: FolderView) {
    this.#view = view;
  }

  write(changes: Change[]): void {
    let current = '';
    const each = (some: Change[], step: (change: Change) => void): void => {
      for (const change of some) {
        current = change.name;
        step(change);
      }
    };
    const written = changes.filter(({ after }) => after);
    const removed = changes.filter(
      ({ before, after }) =>
        before && before.kind !== 'folder' && (after?.kind ?? 'folder') === 'folder',
    );
    // A renamed file leaves its old place last, so that a kill never finds it in neither.
    const inTheWay = namesInTheWay(written, removed);
    const drafts = new Map<string, string>();
    try {
      each(written, ({ name, after }) => {
        if (after && after.kind !== 'folder') drafts.set(name, this.#draft(name, after));
      });
      each(removed, (change) => inTheWay.has(change.name) && this.#remove(change));
      each(written, (change) => this.#put(change, drafts.get(change.name)));
      each(removed, (change) => inTheWay.has(change.name) || this.#remove(change));
    } catch (error) {
      throw this.#undo(fileError(error, pathOf(current)));
    }
    for (const { name, before, after } of changes) {
      if (!after) this.#prune(before?.kind === 'folder' ? name : parentOf(name));
    }
  }

  /** Writes the entry into the nearest folder that is there, which is on the same file system. */
  #draft(name: string, entry: Entry): string {
    const { kind, parts, permissions, isExecutable } = entry;
    let folder = parentOf(name);
    while (!this.#view.isFolderOnDisk(folder)) folder = parentOf(folder);
    const draft = `${folder && `${folder}/`}${this.#draftPrefix}${++this.#draftCount}`;
    const path = this.#view.locate(draft);
    if (kind === 'symlink') {
      symlinkSync(contentOf(entry), path);
      this.#drafts.add(draft);
      return draft;
    }
    const descriptor = openSync(path, 'wx', permissions ?? (isExecutable ? 0o777 : 0o666));
    this.#drafts.add(draft);
    try {
      if (permissions !== undefined) fchmodSync(descriptor, permissions);
      const written = writevSync(descriptor, parts);
      // A short write is a full disk, which only the next write reports.
      const isShort = written < parts.reduce((sum, { length }) => sum + length, 0);
      if (isShort) writeFileSync(descriptor, contentOf(entry).subarray(written));
    } finally {
      closeSync(descriptor);
    }
    return draft;
  }

  #rename(draft: string, name: string): void {
    putInPlace(this.#view.locate(draft), this.#view.locate(name));
    this.#drafts.delete(draft);
  }

  #restore(name: string, before: Entry): void {
    this.#rename(this.#draft(name, before), name);
  }

  #remove({ name, before }: Change): void {
    unlinkSync(this.#view.locate(name));
    if (before) this.#undoSteps.push({ name, undo: () => this.#restore(name, before) });
  }

  /** Without a draft, the change is a submodule's folder. */
  #put({ name, before }: Change, draft: string | undefined): void {
    this.#makeFolder(draft === undefined ? name : parentOf(name));
    if (draft === undefined) return;
    if (before?.kind === 'folder') this.#removeEmptyFolder(name);
    this.#rename(draft, name);
    const undo = (): void =>
      before && before.kind !== 'folder'
        ? this.#restore(name, before)
        : unlinkSync(this.#view.locate(name));
    this.#undoSteps.push({ name, undo });
  }

  /** One at a time, and never one that exists: where case does not count, that could be a symlink. */
  #makeFolder(name: string): void {
    if (this.#madeFolders.has(name) || this.#view.isFolderOnDisk(name)) return;
    this.#makeFolder(parentOf(name));
    const path = this.#view.locate(name);
    mkdirSync(path);
    this.#madeFolders.add(name);
    this.#undoSteps.push({ name, undo: () => rmdirSync(path) });
  }

  #removeEmptyFolder(name: string): void {
    for (const inner of this.#view.list(name)) this.#removeEmptyFolder(inner);
    const path = this.#view.locate(name);
    rmdirSync(path);
    this.#undoSteps.push({ name, undo: () => mkdirSync(path) });
  }

  /** As git does, removes the folders that a deletion has left empty. */
  #prune(folder: string): void {
    try {
      for (let name = folder; name !== ''; name = parentOf(name)) {
        if (!this.#view.isFolderOnDisk(name) || this.#view.isWritten(name)) return;
        rmdirSync(this.#view.locate(name));
      }
    } catch {
      // It still holds something.
    }
  }

  /** Gives the error to throw, which tells of whatever could not be undone. */
  #undo(error: unknown): unknown {
    const lost: string[] = [];
    const attempt = (name: string, step: () => void): void => {
      try {
        step();
      } catch {
        lost.push(pathOf(name));
      }
    };
    const removeDrafts = (): void => {
      for (const draft of this.#drafts) attempt(draft, () => unlinkSync(this.#view.locate(draft)));
      this.#drafts.clear();
    };
    removeDrafts();
    for (const { name, undo } of this.#undoSteps.toReversed()) attempt(name, undo);
    removeDrafts();
    if (lost.length === 0 || !(error instanceof RevstreamError)) return error;
    const reason = `${error.reason}; and these could not be put back: ${lost.join(', ')}`;
    return new RevstreamError(error.code, reason, { path: error.path, cause: error.cause });
  }
}

/** The removed files that stand where a folder must be, or inside a folder that a file replaces. */
function namesInTheWay(written: Change[], removed: Change[]): Set<string> {
  const names = new Set<string>();
  if (removed.length === 0) return names;
  const files = new Set(written.map(({ name }) => name));
  const folders = new Set(written.flatMap(({ name }) => foldersOf(name)));
  for (const { name } of removed) {
    const isInTheWay = files.has(name) || folders.has(name);
    if (isInTheWay || foldersOf(name).some((folder) => files.has(folder))) names.add(name);
  }
  return names;
}

function foldersOf(name: string): string[] {
  const folders: string[] = [];
  for (let folder = parentOf(name); folder !== ''; folder = parentOf(folder)) folders.push(folder);
  return folders;
}
