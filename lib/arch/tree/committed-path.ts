// Matches what a working tree holds with its committed self, by the inventory id that a rename keeps.
import { dirname, join, posix } from 'node:path';
import type { HistoryEvent } from '../../../streams/history/path-history.js';
import type { EntryKind } from '../../../streams/tla/events.js';
import { inBatches } from '../../system/batches.js';
import { kindAt, type TreePath } from '../../system/place.js';
import { unheard } from '../archive/notices.js';
import { RevisionFinder, type FinderOptions } from '../archive/revision-finder.js';
import { FolderIds } from '../inventory/ids.js';
import { readTreeRules } from '../inventory/rules.js';
import { walkInventory } from '../inventory/walk.js';
import { isOutOfReach, withFolderOf, withoutPatchLogs } from './committed-tree.js';
import { type AncestryLogOptions, treeHistory } from './history.js';
import { treeRevision } from './logs.js';
import { pristineFolder } from './pristine.js';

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

/** The history of a working file or folder, by whatever name it was committed. */
export async function* historyBatches(
  { root, scope }: Omit<TreePath, 'path'>,
  options: FinderOptions & AncestryLogOptions,
): AsyncGenerator<HistoryEvent[]> {
  yield* inBatches(treeHistory(root, await committedPathOf(root, scope, options), options));
}

/** The path that the logs know a working file or folder by; its own where that cannot be told. */
export async function committedPathOf(
  root: string,
  path: string,
  options: FinderOptions,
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
  const finder = new RevisionFinder(options);
  const copy = pristineFolder(root, revision) ?? finder.libraryTree(revision);
  if (copy !== undefined) return findIn(copy);

  // Building a copy takes a pass over the archive, so it is only for a path that the logs lack.
  const [newest] = treeHistory(root, path, { encoding: options.encoding, onNotice: unheard });
  if (newest?.change?.deleted === false) return path;
  try {
    return await withFolderOf(withoutPatchLogs(await finder.buildTree(revision)), findIn);
  } catch (error) {
    if (isOutOfReach(error)) return path;
    throw error;
  }
}
