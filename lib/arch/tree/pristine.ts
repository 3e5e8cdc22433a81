import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { parseArchName, versionFolders } from '../../../streams/tla/names.js';
import { readOptional } from '../../system/files.js';
import { CONTROL_FOLDER } from '../inventory/tree-root.js';
import { walkInventory } from '../inventory/walk.js';

/** The copy of a revision that tla keeps inside a tree. */
export function pristineFolder(root: string, revision: string): string | undefined {
  const name = parseArchName(revision);
  const path = [...versionFolders(name), ...revision.split('/')];
  return ['unlocked', 'locked']
    .map((state) => join(root, CONTROL_FOLDER, '++pristine-trees', state, ...path))
    .find((folder) => existsSync(join(folder, CONTROL_FOLDER)));
}

/** Whether a pristine's files have the times and sizes that tla noted. A sweeping edit hits them too. */
export function isUntouched(pristine: string, revision: string): boolean {
  const notes = join(pristine, CONTROL_FOLDER, ',,inode-sigs', revision.replace('/', '%'));
  const noted = new Set(
    readOptional(notes)
      ?.toString()
      .replace(/ino=\d+:/g, '')
      .split('\n'),
  );
  for (const { path, kind, id } of walkInventory(pristine)) {
    if (kind !== 'file' || id === null) continue;
    const { mtimeMs, size } = lstatSync(join(pristine, path));
    if (!noted.has(`${id}\tmtime=${Math.floor(mtimeMs / 1000)}:size=${size}`)) return false;
  }
  return true;
}
