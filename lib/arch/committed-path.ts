// Matches what a working tree holds with its committed self, by the inventory id that a rename keeps.
import { dirname, join, posix } from 'node:path';
import type { EntryKind } from '../../streams/tla/events.js';
import { kindAt } from '../system/place.js';
import { isOutOfReach, withFolderOf, withoutPatchLogs } from './committed-tree.js';
import { FolderIds } from './inventory/ids.js';
import { readTreeRules } from './inventory/rules.js';
import { walkInventory } from './inventory/walk.js';
import { pristineFolder } from './pristine.js';
import { ArchStores, type StoreOptions } from './stores.js';
import { treeRevision } from './tree-logs.js';
import { treeHistory } from './tree-revisions.js';

const NAME_BASED_ID = /^(?:\?|k_)/;
const ENTRY_KINDS = { file: 'file', folder: 'directory', other: 'symlink' } as const;

/** The id, unless it is only a path in disguise. */
export function lastingId(id: string | null | undefined): string | undefined {
  return id && !NAME_BASED_ID.test(id) ? id : undefined;
}

export function lastingIdAt(root: string, path: string, kind: EntryKind): string | undefined {
  const ids = new FolderIds(dirname(join(root, path)), readTreeRules(root).method);
  return lastingId(ids.idOf(posix.basename(path), path, kind));
}

export function pathsById(root: string, kind: EntryKind): Map<string | null, string> {
  const entries = [...walkInventory(root)].filter((entry) => entry.kind === kind);
  return new Map(entries.map(({ id, path }) => [id, path]));
}

/** The path that the logs know a working file or folder by; its own where that cannot be told. */
export async function committedPathOf(
  root: string,
  path: string,
  options: StoreOptions,
): Promise<string> {
  const found = path === '' ? undefined : kindAt(join(root, path));
  if (found === undefined) return path;
  const kind = ENTRY_KINDS[found];
  const [id, revision] = [lastingIdAt(root, path, kind), treeRevision(root)];
  if (id === undefined || revision === undefined) return path;

  const findIn = (committed: string): string =>
    kindAt(join(committed, path)) === found && lastingIdAt(committed, path, kind) === id
      ? path
      : (pathsById(committed, kind).get(id) ?? path);
  const stores = new ArchStores(options);
  const copy = pristineFolder(root, revision) ?? stores.libraryTree(revision);
  if (copy !== undefined) return findIn(copy);

  // Building a copy takes a pass over the archive, so it is only for a path that the logs lack.
  const [newest] = treeHistory(root, path, { encoding: options.encoding });
  if (newest?.change?.deleted === false) return path;
  try {
    return await withFolderOf(withoutPatchLogs(await stores.buildTree(revision)), findIn);
  } catch (error) {
    if (isOutOfReach(error)) return path;
    throw error;
  }
}
