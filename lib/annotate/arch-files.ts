// The files to annotate in an Arch tree. A working file is matched with its committed self by its
// inventory id, which a rename keeps.
import { join, posix } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { readOptional } from '../arch/disk.js';
import { FolderIds } from '../arch/inventory/ids.js';
import { readTreeRules } from '../arch/inventory/rules.js';
import { walkInventory } from '../arch/inventory/walk.js';
import { type Members, writeFolder } from '../arch/members.js';
import { isUntouched, pristineFolder } from '../arch/pristine.js';
import type { ArchStores } from './arch-stores.js';
import { kindAt } from '../system/place.js';
import { NO_TEXT } from './text.js';
import type { Tracing } from './tracing.js';

/** An id that is only a path in disguise. */
const NAME_BASED_ID = /^(?:\?|k_)/;
const PATCH_LOGS = /^\{arch\}\/[^/]+\//;

/** Calls `use` with a folder that holds a revision's tree, or gives the reason why there is none. */
export async function withRevisionTree(
  root: string,
  revision: string,
  stores: ArchStores,
  use: (folder: string) => void,
): Promise<string | undefined> {
  const pristine = pristineFolder(root, revision);
  let folder =
    pristine !== undefined && isUntouched(pristine, revision)
      ? pristine
      : stores.libraryTree(revision);
  if (folder === undefined) {
    try {
      await withMembers(await stores.buildTree(revision), use);
      return undefined;
    } catch (error) {
      if (!(error instanceof RevstreamError) || error.code !== 'NOT_FOUND') throw error;
      // Copying a tree changes its pristine's times, but not what it holds.
      if (pristine === undefined) return error.reason;
      folder = pristine;
    }
  }
  use(folder);
  return undefined;
}

async function withMembers(members: Members, use: (folder: string) => void): Promise<void> {
  const { inScratchFolder } = await import('../system/scratch.js');
  await inScratchFolder((folder) => {
    writeFolder(folder, new Map([...members].filter(([path]) => !PATCH_LOGS.test(path))));
    use(folder);
    return Promise.resolve();
  });
}

/** Adds the files of the tree at `working`. Without `committed`, they are all new. */
export function addArchFiles(
  tracing: Tracing,
  scope: string,
  working: string,
  committed?: string,
): void {
  const findCommitted = committed === undefined ? undefined : committedPathFinder(committed, scope);
  for (const [path, id] of filesAt(working, scope)) {
    const content = readOptional(join(working, path)) ?? NO_TEXT;
    const committedPath = findCommitted?.(path, id);
    const before =
      committed && committedPath ? readOptional(join(committed, committedPath)) : undefined;
    tracing.add(path, committedPath, before ?? NO_TEXT, content);
  }
}

/** Adds the files of a tree whose committed state is unknown, so that no line can be placed. */
export function addUntraceableFiles(tracing: Tracing, scope: string, working: string): void {
  for (const [path] of filesAt(working, scope)) {
    tracing.add(path, undefined, readOptional(join(working, path)) ?? NO_TEXT);
  }
}

function committedPathFinder(
  committed: string,
  scope: string,
): (path: string, id: string | undefined) => string | undefined {
  const idsInScope = filesAt(committed, scope);
  let pathsById: Map<string | undefined, string> | undefined;
  return (path, id) => {
    if (idsInScope.has(path) && idsInScope.get(path) === id) return path;
    if (id === undefined) return undefined;
    pathsById ??= new Map([...filesAt(committed, '')].map(([path, id]) => [id, path]));
    return pathsById.get(id);
  };
}

/** The source files at or under `scope`, with their ids unless these only repeat the path. */
function filesAt(root: string, scope: string): Map<string, string | undefined> {
  const files = new Map<string, string | undefined>();
  const add = (path: string, id: string | null | undefined): unknown =>
    files.set(path, id && !NAME_BASED_ID.test(id) ? id : undefined);
  const location = join(root, scope);
  const kind = kindAt(location);
  if (kind === 'file') {
    const ids = new FolderIds(join(location, '..'), readTreeRules(root).method);
    add(scope, ids.idOf(posix.basename(scope), scope, 'file'));
  } else if (kind === 'folder') {
    for (const entry of walkInventory(location)) {
      if (entry.category === 'source' && entry.kind === 'file')
        add(posix.join(scope, entry.path), entry.id);
    }
  }
  return files;
}
