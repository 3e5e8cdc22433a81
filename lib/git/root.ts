import { existsSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { kindAt, realPath } from '../system/place.js';

const isRepository = (folder: string): boolean =>
  ['HEAD', 'objects', 'refs'].every((name) => existsSync(join(folder, name)));

/** Whether a folder is the top of a working tree, or a bare repository. */
export function isGitRoot(folder: string): boolean {
  const dotGit = join(folder, '.git');
  // In a submodule and in a linked working tree, a file names the repository.
  return isRepository(dotGit) || kindAt(dotGit, statSync) === 'file' || isRepository(folder);
}

export function isBareRepository(folder: string): boolean {
  return isRepository(folder) && !existsSync(join(folder, '.git'));
}

/** Whether a folder is the one that `GIT_DIR` names, as in a hook, or lies in it. */
export function isInNamedRepository(folder: string): boolean {
  const { GIT_DIR } = process.env;
  return !!GIT_DIR && (realPath(folder) + sep).startsWith(realPath(GIT_DIR) + sep);
}
