// A folder that holds a working tree's own revision, to compare the tree with.
import { RevstreamError } from '../../streams/core/error.js';
import type { StageOptions } from '../../streams/core/options.js';
import { parseArchName } from '../../streams/tla/names.js';
import { inScratchFolder } from '../system/scratch.js';
import { ArchLibraryStorage } from './library-storage.js';
import { openArchStorage } from './open-storage.js';
import { archiveLocation } from './params.js';
import { isUntouched, pristineFolder } from './pristine.js';
import type { ArchStorage } from './storage.js';
import { treeRevision, treeVersion } from './tree-logs.js';

export interface CommittedTreeOptions extends StageOptions {
  /** The folders of archives that are not registered, or of libraries. */
  archives: readonly string[];
  encoding: string;
}

/** The storages that hold a name's archive: those given, and then the registered one. */
export async function storagesOf(
  name: string,
  { archives, encoding }: CommittedTreeOptions,
): Promise<ArchStorage[]> {
  const { archive = '' } = parseArchName(name);
  const storages: ArchStorage[] = [];
  for (const storage of archives.map((folder) => openArchStorage(folder, { encoding }))) {
    if (await storage.isArchiveManaged(archive)) storages.push(storage);
  }
  if (archiveLocation(archive) !== undefined) storages.push(openArchStorage(archive, { encoding }));
  return storages;
}

export function unknownArchive(name: string): RevstreamError {
  const reason = `${name} is needed, but its archive is not registered; name the archive's folder`;
  return new RevstreamError('NOT_FOUND', `${reason} with --archive, or with the archives option`);
}

/** Lends the folder: the tree's pristine, or else a checkout from a library or the archive. */
export async function withCommittedTree<Result>(
  root: string,
  options: CommittedTreeOptions,
  use: (folder: string) => Result | Promise<Result>,
): Promise<Result> {
  const revision = treeRevision(root);
  if (revision === undefined) {
    const reason = `the tree has no revision of ${treeVersion(root)} to compare with; import it first`;
    throw new RevstreamError('NOT_FOUND', reason, { path: root });
  }
  const pristine = pristineFolder(root, revision);
  if (pristine !== undefined && isUntouched(pristine, revision)) return use(pristine);
  return inScratchFolder(async (folder) => {
    const absence = await checkOut(revision, folder, options);
    if (!absence) return use(folder);
    // Copying a tree changes its pristine's times, but not what it holds.
    if (pristine !== undefined) return use(pristine);
    throw absence;
  });
}

/** Gives the reason, if the revision is nowhere to be had. */
async function checkOut(
  revision: string,
  folder: string,
  options: CommittedTreeOptions,
): Promise<RevstreamError | undefined> {
  const storages = await storagesOf(revision, options);
  let absence = unknownArchive(revision);
  for (const storage of [new ArchLibraryStorage(), ...storages]) {
    try {
      await storage.getRevisionTree(revision, folder);
      return undefined;
    } catch (error) {
      if (!(error instanceof RevstreamError) || error.code !== 'NOT_FOUND') throw error;
      if (storages.length > 0) absence = error;
    }
  }
  return absence;
}
