// Wherever a tree's revisions can be had: archive folders first, then libraries, and tla last.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { versionOf } from '../../streams/tla/names.js';
import { ArchiveFolder, isArchiveFolder } from '../arch/archive-folder.js';
import { type ArchiveReader, nestedFolder } from '../arch/archive-reader.js';
import type { ArchChangeset } from '../arch/changeset.js';
import { readOptional } from '../arch/disk.js';
import type { Members } from '../arch/members.js';
import { archiveLocation, libraryFolders, localArchiveFolder } from '../arch/params.js';
import type { ArchStorage } from '../arch/storage.js';

interface Settings {
  encoding: string;
  signal?: AbortSignal | undefined;
}

/** Methods take full names, and give undefined for what no store has. */
export class ArchStores {
  readonly #folders = new Map<string, ArchiveFolder | undefined>();
  readonly #libraries: string[] = [];
  readonly #settings: Settings;

  static async open(given: readonly string[], settings: Settings): Promise<ArchStores> {
    const stores = new ArchStores(settings);
    for (const path of given) {
      const isLibrary =
        !isArchiveFolder(path) &&
        (await import('../arch/library-storage.js')).isLibraryFolder(path);
      if (isLibrary) {
        stores.#libraries.push(path);
      } else {
        const folder = new ArchiveFolder(path, settings);
        stores.#folders.set(folder.name, folder);
      }
    }
    stores.#libraries.push(...libraryFolders());
    return stores;
  }

  private constructor(settings: Settings) {
    this.#settings = settings;
  }

  async log(revision: string): Promise<RevisionEvent | undefined> {
    const folder = this.#folderWith(revision);
    return folder
      ? folder.readLog(revision)
      : (await this.#storageWith(revision))?.getRevisionLog(revision);
  }

  async changeset(revision: string): Promise<ArchChangeset | undefined> {
    const folder = this.#folderWith(revision);
    if (folder) return folder.readChangeset(revision);
    return (await this.#storageWith(revision))?.getRevisionChangeset(revision);
  }

  /** The revision that came before a `version-0`, which its name does not tell. */
  async sealedRevision(revision: string): Promise<string | undefined> {
    const version = versionOf(revision);
    const library = this.libraryTree(revision);
    const folder = this.#folderWith(revision);
    if (!folder && library !== undefined) {
      return readOptional(join(library, ',,patch-set/=ancestor'))?.toString().trim();
    }
    const levels =
      folder?.levels(version) ?? (await (await this.#storageWith(revision))?.revisions(version));
    const level = levels?.[levels.indexOf('version-0') - 1];
    return level && `${version}--${level}`;
  }

  /** The folder in which a library keeps the revision's whole tree. */
  libraryTree(revision: string): string | undefined {
    return this.#libraries
      .map((library) => libraryPath(library, revision))
      .find((path) => existsSync(path));
  }

  /** The revision's whole tree, made from its archive. It fails if a part of that is absent. */
  async buildTree(revision: string): Promise<Members> {
    const storage = this.#folderWith(revision) ? undefined : await this.#storageWith(revision);
    if (storage) return storage.getRevisionTree(revision);
    const { buildTree } = await import('../arch/revision-tree.js');
    return buildTree(revision, (ancestor) => {
      const folder = this.#folderWith(ancestor);
      if (folder) return folder;
      throw new RevstreamError('NOT_FOUND', this.explainAbsence(ancestor));
    });
  }

  explainAbsence(revision: string): string {
    const archive = archiveOf(revision);
    const folder = this.#folderWith(revision, false);
    if (folder) return `the archive at ${folder.path} lacks ${revision}`;
    const location = archiveLocation(archive);
    const absence =
      location === undefined
        ? 'is not registered; name its folder with --archive, or with the archives option'
        : `is not at ${location}`;
    return `${revision} is needed, but the archive ${archive} ${absence}`;
  }

  #folderWith(revision: string, mustHold = true): ArchiveFolder | undefined {
    const archive = archiveOf(revision);
    if (!this.#folders.has(archive)) {
      const path = [archive, `${archive}-MIRROR`]
        .map(localArchiveFolder)
        .find((path) => path !== undefined && isArchiveFolder(path));
      this.#folders.set(
        archive,
        path === undefined ? undefined : new ArchiveFolder(path, this.#settings),
      );
    }
    const folder = this.#folders.get(archive);
    return !mustHold || folder?.has(revision) ? folder : undefined;
  }

  async #storageWith(revision: string): Promise<ArchStorage | undefined> {
    const folder = this.#libraries.find((library) => existsSync(libraryPath(library, revision)));
    if (folder !== undefined) {
      const { ArchLibraryStorage } = await import('../arch/library-storage.js');
      return new ArchLibraryStorage({ ...this.#settings, folder });
    }
    const archive = archiveOf(revision);
    const isRemote = archiveLocation(archive) !== undefined && !localArchiveFolder(archive);
    if (!isRemote) return undefined;
    const { ArchTlaStorage } = await import('../arch/tla-storage.js');
    const { encoding, signal } = this.#settings;
    // A storage's methods take no signal, yet a stop must end a tla that waits for its server.
    class StoppableStorage extends ArchTlaStorage {
      protected override openArchive(name: string): Promise<ArchiveReader | undefined> {
        return super.openArchive(name, signal);
      }
    }
    return new StoppableStorage({ encoding });
  }
}

export function archiveOf(revision: string): string {
  return revision.slice(0, revision.indexOf('/'));
}

function libraryPath(library: string, revision: string): string {
  const archive = archiveOf(revision);
  return join(
    nestedFolder(join(library, archive), versionOf(revision)),
    revision.slice(archive.length + 1),
  );
}
