import type { FileEvent } from '../events.js';
import { formatFileHeader } from '../syntax/file-header-text.js';
import { quotePath } from '../syntax/quoting.js';

/** The file with `folders` leading folders off its paths, counted on the names as they were written. */
export function stripFile(file: FileEvent, folders: number): FileEvent {
  const left = hasLostPrefix(file) ? folders - 1 : folders;
  const oldPath = file.oldPath && withoutFolders(file.oldPath, left);
  const newPath = file.newPath && withoutFolders(file.newPath, left);
  if (oldPath === file.oldPath && newPath === file.newPath) return file;
  const stripped = { ...file, oldPath, newPath };
  if (!file.git && file.status === 'modified' && oldPath !== newPath && !file.binary) {
    // In git's format, `f.orig` and `f` would be a rename.
    const labelled = { ...file, oldPath: `a/${oldPath ?? ''}`, newPath: `b/${newPath ?? ''}` };
    return { ...stripped, header: formatFileHeader(labelled).labels };
  }
  delete stripped.header;
  return { ...stripped, git: true };
}

/** Whether the first folder of the paths may be only the name of a tree, as `a/` or `pkg-1.0/`. */
export function mayHavePrefix(file: FileEvent): boolean {
  const isSvnOrCvs = file.oldTime?.startsWith('(') || /^RCS file: /m.test(file.header ?? '');
  return !file.git && !isSvnOrCvs && !hasLostPrefix(file);
}

/** As `patch -p`: slashes in a row count once. The file's own name always stays. */
export function withoutFolders(path: string, folders: number): string {
  const folder = /[^/]*\/+/y;
  let start = 0;
  for (let left = folders; left > 0 && folder.test(path); left--) start = folder.lastIndex;
  return path.slice(start);
}

function hasLostPrefix({ git, header = '', oldPath, newPath }: FileEvent): boolean {
  // hg's binary notices and bzr's titles lack the prefix that their labels have.
  if (!git) return /^(=== |Binary file )/m.test(header) && !/^(--- |Binary files )/m.test(header);
  const path = oldPath ?? newPath ?? '';
  return ![path, quotePath(path)].some((name) => header.includes(`diff --git ${name} `));
}
