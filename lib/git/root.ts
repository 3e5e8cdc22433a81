import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { kindAt } from '../system/place.js';

const isRepository = (folder: string): boolean =>
  ['HEAD', 'objects', 'refs'].every((name) => existsSync(join(folder, name)));

/** Whether a folder is the top of a working tree, or a bare repository. */
export function isGitRoot(folder: string): boolean {
  const dotGit = join(folder, '.git');
  // In a submodule and in a linked working tree, a file names the repository.
  return isRepository(dotGit) || kindAt(dotGit, statSync) === 'file' || isRepository(folder);
}
