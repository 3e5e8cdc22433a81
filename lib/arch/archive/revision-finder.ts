// Wherever a tree's revisions can be had: archive folders first, then libraries, and tla last.
import { join } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import type { StageOptions } from '../../../streams/core/options.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import { archiveOf, parseArchName, versionOf } from '../../../streams/tla/names.js';
import { readOptional } from '../../system/files.js';
import type { ArchChangeset } from '../changeset/changeset.js';
import type { Members } from '../changeset/members.js';
import { asCheckout, type BuildOptions, buildTree } from './build-tree.js';
import { ArchiveFolder } from './folder.js';
import { FolderSet } from './folder-set.js';
import { folderReader } from './folder-storage.js';
import { isLibraryFolder, libraryReader, libraryTree, PATCH_SET } from './library-storage.js';
import { isArchiveFolder } from './marks.js';
import { type NoticeOptions, notifier } from './notices.js';
import { archiveLocation, libraryFolders, localArchiveFolder } from './params.js';
import type { ArchiveReader } from './reader.js';
import { Selection } from './selection.js';
import { tlaReader } from './tla-storage.js';

export interface FinderOptions extends StageOptions, NoticeOptions {
  /** The folders of archives that are not registered, or of libraries. */
  archives?: readonly string[] | undefined;
  encoding: string;
}

/** Methods take full names, and give undefined for a revision that no store has. */
export class RevisionFinder {
  readonly #options: FinderOptions;
  readonly #folders: FolderSet;
  readonly #givenLibraries: string[] = [];
  readonly #libraries: string[];

  constructor({ archives = [], encoding, signal, onNotice }: FinderOptions) {
    this.#options = { encoding, signal, onNotice: notifier(onNotice) };
    const given: ArchiveFolder[] = [];
    for (const path of archives) {
      if (!isArchiveFolder(path) && isLibraryFolder(path)) this.#givenLibraries.push(path);
      else given.push(new ArchiveFolder(path, this.#options));
    }
    this.#folders = new FolderSet(given, this.#options);
    this.#libraries = [...this.#givenLibraries, ...libraryFolders()];
  }

  async log(revision: string): Promise<RevisionEvent | undefined> {
    return this.#folders.find(revision)?.readLog(revision) ?? this.#elsewhere(revision)?.ask('log');
  }

  async changeset(revision: string): Promise<ArchChangeset | undefined> {
    const folder = this.#folders.find(revision);
    if (folder) return folder.readChangeset(revision);
    return this.#elsewhere(revision)?.ask('changeset');
  }

  /** The full names of a version's revisions. A library may lack some, so it counts only if given. */
  async revisions(version: string): Promise<string[]> {
    const archive = archiveOf(version);
    const [folder] = this.#folders.ofArchive(archive);
    const reader = folder
      ? folderReader(folder)
      : (this.#remoteReader(archive) ?? libraryReader(this.#givenLibraries, archive));
    if (!reader) throw new RevstreamError('NOT_FOUND', this.explainAbsence(version));
    const levels = await new Selection(archive, parseArchName(version), reader).ask('levels');
    return levels.map((level) => `${version}--${level}`);
  }

  /** The revision that came before a `version-0`, which its name does not tell. */
  async sealedRevision(revision: string): Promise<string | undefined> {
    const version = versionOf(revision);
    const library = this.libraryTree(revision);
    const folder = this.#folders.find(revision);
    if (!folder && library !== undefined) {
      return readOptional(join(library, PATCH_SET, '=ancestor'))
        ?.toString()
        .trim();
    }
    const levels = folder?.levels(version) ?? (await this.#elsewhere(revision)?.ask('levels'));
    const level = levels?.[levels.indexOf('version-0') - 1];
    return level && `${version}--${level}`;
  }

  /** The folder in which a library keeps the revision's whole tree. */
  libraryTree(revision: string): string | undefined {
    return libraryTree(this.#libraries, revision);
  }

  /** The revision's whole tree, made from its archive. It fails if a part of that is absent. */
  async buildTree(revision: string, onChangeset?: BuildOptions['onChangeset']): Promise<Members> {
    const fetched = this.#folders.find(revision)
      ? undefined
      : await this.#elsewhere(revision)?.ask('tree');
    const stored =
      fetched ?? (await buildTree(revision, this.#folders, { ...this.#options, onChangeset }));
    return asCheckout(stored, versionOf(revision));
  }

  explainAbsence(name: string): string {
    return this.#folders.explainAbsence(name);
  }

  /** The revision in a library, or else through tla. */
  #elsewhere(revision: string): Selection | undefined {
    const archive = archiveOf(revision);
    const reader =
      this.libraryTree(revision) === undefined
        ? this.#remoteReader(archive)
        : libraryReader(this.#libraries, archive, this.#options);
    return reader && new Selection(archive, parseArchName(revision), reader);
  }

  #remoteReader(archive: string): ArchiveReader | undefined {
    const isRemote = archiveLocation(archive) !== undefined && !localArchiveFolder(archive);
    return isRemote ? tlaReader(archive, this.#options) : undefined;
  }
}
