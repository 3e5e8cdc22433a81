// The archive folders at hand, among which a tag's ancestor is looked for.
import { RevstreamError } from '../../../streams/core/error.js';
import { archiveOf } from '../../../streams/tla/names.js';
import { ArchiveFolder, type ArchiveReadOptions } from './folder.js';
import { isArchiveFolder } from './marks.js';
import { archiveLocation, localArchiveFolder } from './params.js';

/** Several folders can hold one archive, as mirrors do, so each goes by the name inside it. */
export class FolderSet {
  readonly #given: readonly ArchiveFolder[];
  readonly #options: ArchiveReadOptions;
  readonly #byArchive = new Map<string, ArchiveFolder[]>();

  constructor(given: readonly ArchiveFolder[], options: ArchiveReadOptions = {}) {
    this.#given = given;
    this.#options = options;
  }

  /** Those that were given, the registered one, and its mirror. */
  ofArchive(archive: string): ArchiveFolder[] {
    let folders = this.#byArchive.get(archive);
    if (folders) return folders;
    const registered = [archive, `${archive}-MIRROR`]
      .flatMap((name) => localArchiveFolder(name) ?? [])
      .filter(isArchiveFolder)
      .map((path) => new ArchiveFolder(path, this.#options));
    folders = [...this.#given, ...registered].filter(({ name }) => name === archive);
    this.#byArchive.set(archive, folders);
    return folders;
  }

  find(revision: string): ArchiveFolder | undefined {
    return this.ofArchive(archiveOf(revision)).find((folder) => folder.has(revision));
  }

  /** Like `find`, for a revision that must be there. */
  require(revision: string): ArchiveFolder {
    const folder = this.find(revision);
    if (folder) return folder;
    const path = this.ofArchive(archiveOf(revision))[0]?.path;
    throw new RevstreamError('NOT_FOUND', this.explainAbsence(revision), { path });
  }

  explainAbsence(name: string): string {
    const archive = archiveOf(name);
    const [folder] = this.ofArchive(archive);
    if (folder) return `${name} is missing from the archive at ${folder.path}`;
    const location = archiveLocation(archive);
    const absence =
      location === undefined
        ? 'is not registered; name its folder with --archive, or with the archives option'
        : `is not at ${location}`;
    return `${name} is needed, but its archive ${absence}`;
  }
}
