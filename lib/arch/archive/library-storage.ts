import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import {
  archiveOf,
  compareLevels,
  isArchiveName,
  isLevel,
  levelOf,
  versionOf,
} from '../../../streams/tla/names.js';
import { listFolder, readOptional } from '../../system/files.js';
import { ArchChangeset } from '../changeset/changeset.js';
import { readFolder } from '../changeset/members.js';
import { type ArchiveReadOptions, readLogFile } from './folder.js';
import type { ArchFolderOptions } from './folder-storage.js';
import { allVersions, nestedFolder, nestedListings } from './listings.js';
import { listNames, type Notify } from './notices.js';
import { libraryFolders } from './params.js';
import { type ArchiveReader } from './reader.js';
import { ArchStorage } from './storage.js';

export const PATCH_SET = ',,patch-set';
/** What a library keeps beside a changeset's own files. */
const LIBRARY_NOTES = new Set(['=log.txt', '=ancestor', '=previous']);

/** Whether a folder is one of the user's libraries, or holds a library's folders or switches. */
export function isLibraryFolder(path: string): boolean {
  if (libraryFolders().includes(resolve(path))) return true;
  return listFolder(path).some(
    (name) =>
      name === '=greedy' ||
      name === '=sparse' ||
      (isArchiveName(name) && hasLibraryShape(join(path, name))),
  );
}

/** A folder of archives has such names too, but no folder for each whole revision. */
function hasLibraryShape(root: string): boolean {
  return allVersions(nestedListings([root])).some((version) => levelsIn(root, version).length > 0);
}

function levelsIn(root: string, version: string, notify?: Notify): string[] {
  const belongs = (name: string): boolean => versionOf(name) === version && isLevel(levelOf(name));
  return listNames(nestedFolder(root, version), 'revision', belongs, notify).map(levelOf);
}

/** Revision libraries, read directly. A library holds only the revisions that were added to it. */
export class ArchLibraryStorage extends ArchStorage<ArchFolderOptions> {
  protected listArchives(): string[] {
    const archives = this.#libraries().flatMap((library) =>
      listNames(library, 'archive', isArchiveName, this.options?.onNotice),
    );
    return [...new Set(archives)].sort();
  }

  protected openArchive(archive: string): ArchiveReader | undefined {
    return libraryReader(this.#libraries(), archive, this.options);
  }

  #libraries(): string[] {
    const path = this.options?.folder;
    if (path === undefined) return libraryFolders();
    if (existsSync(path)) return [path];
    throw new RevstreamError('NOT_FOUND', 'there is no such folder', { path });
  }
}

/** The folder in which one of these libraries keeps a revision's whole tree. */
export function libraryTree(libraries: readonly string[], revision: string): string | undefined {
  const archive = archiveOf(revision);
  const local = revision.slice(archive.length + 1);
  return libraries
    .map((library) => join(nestedFolder(join(library, archive), versionOf(local)), local))
    .find((path) => existsSync(path));
}

/** Undefined if none of these libraries has the archive. */
export function libraryReader(
  libraries: readonly string[],
  archive: string,
  options?: ArchiveReadOptions,
): ArchiveReader | undefined {
  const roots = libraries
    .map((library) => join(library, archive))
    .filter((root) => existsSync(root));
  if (roots.length === 0) return undefined;
  const folderOf = (revision: string): string => {
    const folder = libraryTree(libraries, `${archive}/${revision}`);
    if (folder !== undefined) return folder;
    throw new RevstreamError('NOT_FOUND', `the library has no revision ${archive}/${revision}`);
  };
  return {
    ...nestedListings(roots, options?.onNotice),
    levels: (version) =>
      [...new Set(roots.flatMap((root) => levelsIn(root, version, options?.onNotice)))].sort(
        compareLevels,
      ),
    log: (revision) => {
      const path = join(folderOf(revision), PATCH_SET, '=log.txt');
      const bytes = readOptional(path);
      if (bytes) return readLogFile(bytes, path, options);
      throw new RevstreamError('BAD_ARCHIVE', 'this file of the library is missing', { path });
    },
    changeset: (revision) => {
      const folder = join(folderOf(revision), PATCH_SET);
      const members = readFolder(folder, {
        ...options,
        only: (path) => !LIBRARY_NOTES.has(path),
      });
      return members.size === 0 ? undefined : new ArchChangeset(members, folder);
    },
    tree: (revision) =>
      readFolder(folderOf(revision), { ...options, only: (path) => !path.startsWith(',,') }),
  };
}
