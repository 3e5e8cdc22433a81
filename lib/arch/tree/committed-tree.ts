// A revision's whole tree, to compare a working tree with.
import { type ErrorCode, RevstreamError } from '../../../streams/core/error.js';
import { inScratchFolder } from '../../system/scratch.js';
import type { BuildOptions } from '../archive/build-tree.js';
import type { RevisionFinder } from '../archive/revision-finder.js';
import { type Members, writeFolder } from '../changeset/members.js';
import { isUntouched, pristineFolder } from './pristine.js';

/** A folder that holds it already, or else its members. */
export type CommittedTree = string | Members;

const OUT_OF_REACH: readonly ErrorCode[] = ['NOT_FOUND', 'TOOL_MISSING', 'TOOL_FAILED'];
const PATCH_LOGS = /^\{arch\}\/[^/]+\//;

/** Whether a store failed because its archive cannot be had, and not because that is damaged. */
export function isOutOfReach(error: unknown): boolean {
  return error instanceof RevstreamError && OUT_OF_REACH.includes(error.code);
}

/** The working tree's pristine copy, a library's copy, or else one built from the archive. */
export async function findCommittedTree(
  root: string,
  revision: string,
  finder: RevisionFinder,
  onChangeset?: BuildOptions['onChangeset'],
): Promise<CommittedTree> {
  const pristine = pristineFolder(root, revision);
  if (pristine !== undefined && isUntouched(pristine, revision)) return pristine;
  try {
    return finder.libraryTree(revision) ?? (await finder.buildTree(revision, onChangeset));
  } catch (error) {
    // Copying a tree changes its pristine's times, but not what it holds.
    if (pristine !== undefined && isOutOfReach(error)) return pristine;
    throw error;
  }
}

/** A long history's logs take longer to write out than its source does. */
export function withoutPatchLogs(tree: CommittedTree): CommittedTree {
  if (typeof tree === 'string') return tree;
  return new Map([...tree].filter(([path]) => !PATCH_LOGS.test(path)));
}

/** Lends a folder that holds the tree. */
export async function withFolderOf<Result>(
  tree: CommittedTree,
  use: (folder: string) => Result | Promise<Result>,
): Promise<Result> {
  if (typeof tree === 'string') return use(tree);
  return inScratchFolder(async (folder) => {
    writeFolder(folder, tree);
    return use(folder);
  });
}
