// What each revision of an archive did to each file, with counts of lines, from its changeset.
import { posix } from 'node:path';
import { RevstreamError, withPath } from '../../../streams/core/error.js';
import type { ChangedPath } from '../../../streams/core/revision.js';
import { countLines, isBinary, NO_TEXT } from '../../../streams/history/annotate/file-text.js';
import { compareLevels, isControlPath, levelOf, versionOf } from '../../../streams/tla/names.js';
import { type BuildOptions, buildTree, NOT_SOURCE } from '../archive/build-tree.js';
import type { ArchiveFolder } from '../archive/folder.js';
import { FolderSet } from '../archive/folder-set.js';
import { skipNotice } from '../archive/notices.js';
import type { ChangesetEntry } from '../changeset/changeset.js';
import { GrowingTree } from '../changeset/growing-tree.js';
import { type Members, parentOf } from '../changeset/members.js';
import { parsePatch } from '../changeset/patch.js';

type Counts = Pick<ChangedPath, 'added' | 'deleted' | 'binary'>;

const isSource = (path: string): boolean => !isControlPath(path) && !NOT_SOURCE.test(path);

export class ChangeCounter {
  readonly #archive: ArchiveFolder;
  readonly #options: BuildOptions;
  #latest: { id: string; tree: GrowingTree } | undefined;

  constructor(archive: ArchiveFolder, options: BuildOptions) {
    this.#archive = archive;
    this.#options = options;
  }

  async pathsOf(id: string): Promise<ChangedPath[]> {
    const changeset = this.#archive.readChangeset(id);
    let paths: ChangedPath[];
    try {
      paths = changeset
        ? [...changeset.entries.flatMap(changeOf), ...(await this.#carried(id, changeset.entries))]
        : importedFiles(this.#archive.readImport(id, isSource));
    } catch (error) {
      throw withPath(error, changeset?.source ?? this.#archive.path);
    }
    return paths.filter(({ path }) => isSource(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  /** The unchanged files of folders that move, which only the whole tree tells. */
  async #carried(id: string, entries: readonly ChangesetEntry[]): Promise<ChangedPath[]> {
    const origins = new Map<string, string>();
    for (const { directory, oldPath, newPath } of entries) {
      if (directory && oldPath && newPath && oldPath !== newPath) origins.set(newPath, oldPath);
    }
    if (origins.size === 0) return [];
    const listed = new Set(entries.map(({ newPath }) => newPath));
    return [...(await this.#treeOf(id))].flatMap(([path, { kind, content }]) => {
      const origin = origins.get(parentOf(path));
      if (origin === undefined || kind === 'directory' || listed.has(path)) return [];
      const oldPath = `${origin}/${posix.basename(path)}`;
      return [{ path, oldPath, status: 'renamed', ...countsOf(content, content) } as const];
    });
  }

  async #treeOf(id: string): Promise<Members> {
    try {
      const tree =
        this.#advance(id) ??
        new GrowingTree(await buildTree(id, new FolderSet([this.#archive]), this.#options), id, {});
      this.#latest = { id, tree };
      return tree.members;
    } catch (error) {
      if (!(error instanceof RevstreamError) || error.code !== 'NOT_FOUND') throw error;
      this.#archive.notify?.(skipNotice(`the unchanged files that ${id} moves`, error.reason));
      return new Map();
    }
  }

  /** Building each tree from the start would take time by the square of the history. */
  #advance(id: string): GrowingTree | undefined {
    const latest = this.#latest;
    const version = versionOf(id);
    this.#latest = undefined;
    if (!latest || versionOf(latest.id) !== version) return undefined;
    for (const level of this.#archive.levels(version)) {
      if (compareLevels(level, levelOf(latest.id)) <= 0) continue;
      const step = `${version}--${level}`;
      const changeset = !this.#archive.continuationOf(step) && this.#archive.readChangeset(step);
      if (!changeset) break;
      latest.tree.apply(changeset);
      if (step === id) return latest.tree;
    }
    return undefined;
  }
}

function importedFiles(members: Members | undefined): ChangedPath[] {
  return [...(members ?? [])]
    .filter(([, { kind }]) => kind !== 'directory')
    .map(([path, { content }]) => ({ path, status: 'added', ...countsOf(NO_TEXT, content) }));
}

function changeOf(entry: ChangesetEntry): ChangedPath[] {
  const { directory, oldPath, newPath, patch, before, after, oldMode, newMode } = entry;
  const isChanged = oldPath !== newPath || oldMode !== newMode || (patch ?? after) !== undefined;
  const path = newPath ?? oldPath ?? '';
  if (directory || !isChanged || !isSource(path)) return [];
  const counts = patch ? patchCounts(patch) : countsOf(before?.content, after?.content);
  if (oldPath === null) return [{ path, status: 'added', ...counts }];
  if (newPath === null) return [{ path, status: 'deleted', ...counts }];
  if (oldPath === newPath) return [{ path, status: 'modified', ...counts }];
  return [{ path, oldPath, status: 'renamed', ...counts }];
}

/** For what a changeset holds whole. */
function countsOf(before: Buffer = NO_TEXT, after: Buffer = NO_TEXT): Counts {
  if (isBinary(before) || isBinary(after)) return { binary: true };
  if (before.equals(after)) return { added: 0, deleted: 0 };
  return { added: countLines(after), deleted: countLines(before) };
}

function patchCounts(patch: Buffer): Counts {
  const counts = { context: 0, add: 0, delete: 0 };
  for (const { lines } of parsePatch(patch)) for (const { kind } of lines) counts[kind]++;
  return { added: counts.add, deleted: counts.delete };
}
