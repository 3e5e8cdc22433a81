import { buildTree } from './build-tree.js';
import { ArchiveFolder } from './folder.js';
import { FolderSet } from './folder-set.js';
import { folderListings } from './listings.js';
import { localArchiveFolder, registeredArchives } from './params.js';
import { type ArchiveReader } from './reader.js';
import { ArchStorage, type ArchStorageOptions } from './storage.js';

export interface ArchFolderOptions extends ArchStorageOptions {
  /** The folder to read. Without it, what `~/.arch-params` names on this machine is read. */
  folder?: string | undefined;
}

/** Archive folders, read directly. */
export class ArchFolderStorage extends ArchStorage<ArchFolderOptions> {
  protected listArchives(): string[] {
    const own = this.#ownFolder();
    return own ? [own.name] : registeredArchives().filter(localArchiveFolder);
  }

  protected openArchive(
    archive: string,
    signal: AbortSignal | undefined,
  ): ArchiveReader | undefined {
    const own = this.#ownFolder();
    if (own && own.name !== archive) return undefined;
    const folder = own ?? registeredFolder(archive, this.options);
    return folder && folderReader(folder, { ...this.options, signal });
  }

  #ownFolder(): ArchiveFolder | undefined {
    const path = this.options?.folder;
    return path === undefined ? undefined : new ArchiveFolder(path, this.options);
  }
}

function registeredFolder(
  archive: string,
  options?: ArchStorageOptions,
): ArchiveFolder | undefined {
  const path = localArchiveFolder(archive);
  return path === undefined ? undefined : new ArchiveFolder(path, options);
}

export function folderReader(folder: ArchiveFolder, options?: ArchStorageOptions): ArchiveReader {
  // A mirror is registered under another name than its own.
  const full = (name: string): string => `${folder.name}/${name}`;
  const withOthers = (): FolderSet => {
    const others = (options?.archives ?? []).map((path) => new ArchiveFolder(path, options));
    return new FolderSet([folder, ...others], options);
  };
  return {
    ...folderListings(folder),
    levels: (version) => folder.levels(full(version)),
    log: (revision) => folder.readLog(full(revision)),
    changeset: (revision) => folder.readChangeset(full(revision)),
    tree: (revision) => buildTree(full(revision), withOthers(), options),
  };
}
