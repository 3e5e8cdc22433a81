// The files to annotate in an Arch tree. A working file is matched with its committed self by its
// inventory id, which a rename keeps.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { parseArchName, versionFolders, versionOf } from '../../streams/tla/names.js';
import { readOptional } from '../arch/disk.js';
import { FolderIds } from '../arch/inventory/ids.js';
import { readTreeRules } from '../arch/inventory/rules.js';
import { walkInventory } from '../arch/inventory/walk.js';
import { type Members, writeFolder } from '../arch/members.js';
import { CONTROL_FOLDER } from '../arch/tree-logs.js';
import { fileError } from '../system/files.js';
import { archiveOf, type ArchStores } from './arch-stores.js';
import { kindAt } from './place.js';
import { NO_TEXT } from './text.js';
import type { Tracing } from './tracing.js';

/** An id that is only a path in disguise. */
const NAME_BASED_ID = /^(?:\?|k_)/;
const PATCH_LOGS = /^\{arch\}\/[^/]+\//;

/** Calls `use` with a folder that holds a revision's tree, or with the reason why there is none. */
export async function withCommittedTree(
  root: string,
  revision: string,
  stores: ArchStores,
  use: (folder: string) => void,
): Promise<string | undefined> {
  const kept = pristineTree(root, revision) ?? stores.libraryTree(revision);
  if (kept !== undefined) {
    use(kept);
    return undefined;
  }
  let members: Members | undefined;
  try {
    members = await stores.buildTree(revision);
  } catch (error) {
    if (error instanceof RevstreamError && error.code === 'NOT_FOUND') return error.reason;
    throw error;
  }
  if (!members) return stores.explainAbsence(revision);
  const folder = makeScratchFolder();
  try {
    writeFolder(folder, new Map([...members].filter(([path]) => !PATCH_LOGS.test(path))));
    use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return undefined;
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
    const before = committedPath && readOptional(join(committed ?? '', committedPath));
    tracing.add(path, committedPath, before || NO_TEXT, content);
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

/** The copy of a revision that tla keeps inside a tree. */
function pristineTree(root: string, revision: string): string | undefined {
  const archive = archiveOf(revision);
  const folders = versionFolders(parseArchName(versionOf(revision)));
  const path = [...folders, archive, revision.slice(archive.length + 1)];
  return ['unlocked', 'locked']
    .map((state) => join(root, CONTROL_FOLDER, '++pristine-trees', state, ...path))
    .find((folder) => kindAt(join(folder, CONTROL_FOLDER)) === 'folder');
}

function makeScratchFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'revstream-'));
  } catch (error) {
    throw fileError(error, tmpdir());
  }
}
