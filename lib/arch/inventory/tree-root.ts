import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';

export const CONTROL_FOLDER = '{arch}';

export function isTreeRoot(folder: string): boolean {
  try {
    return (
      statSync(`${folder}/${CONTROL_FOLDER}`, { throwIfNoEntry: false })?.isDirectory() ?? false
    );
  } catch {
    return false;
  }
}

/** The absolute root of the tree that holds `path`, which need not exist. */
export function findTreeRoot(path: string): string | undefined {
  for (let folder = resolve(path); ; folder = dirname(folder)) {
    if (isTreeRoot(folder)) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}

/** Like `findTreeRoot`, but outside a tree it throws. */
export function treeRoot(path: string): string {
  const root = findTreeRoot(path);
  if (root !== undefined) return root;
  const reason = `this is not in an Arch tree: there is no ${CONTROL_FOLDER} folder here or above`;
  throw new RevstreamError('NOT_A_TREE', reason, { path });
}
