import type { FileEvent } from '../events.js';
import { formatFileHeader } from '../syntax/file-header-text.js';
import { quotePath } from '../syntax/quoting.js';

/** A `file` or a `file-diff`. */
type FileFields = Omit<FileEvent, 'type'>;

/** The file with `folders` leading folders off its paths, counted on the names as they were written. */
export function stripFile(file: FileEvent, folders: number): FileEvent {
  const [oldPath, newPath] = strippedPaths(file, folders);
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

/** The old and the new path of `stripFile`. */
export function strippedPaths(file: FileFields, folders: number): [string | null, string | null] {
  const left = hasLostPrefix(file) ? folders - 1 : folders;
  const strip = (path: string | null): string | null => path && withoutFolders(path, left);
  return [strip(file.oldPath), strip(file.newPath)];
}

/** Whether the paths start with the name of a tree; undefined where they do not tell. */
export function hasPrefix(file: FileFields): boolean | undefined {
  const paths = [file.oldPath, file.newPath].filter((path) => path !== null);
  if (!mayHavePrefix(file) || !paths.every((path) => path.includes('/'))) return false;
  if (paths.every((path) => /^[ab]\//.test(path))) return true;
  const [from, to] = paths.map((path) => path.slice(0, path.indexOf('/')));
  if (to !== undefined && from !== to) return true;
  return file.oldPath === file.newPath ? false : undefined;
}

/** Whether the first folder of the paths may be only the name of a tree, as `a/` or `pkg-1.0/`. */
export function mayHavePrefix(file: FileFields): boolean {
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

function hasLostPrefix({ git, header = '', oldPath, newPath }: FileFields): boolean {
  // hg's binary notices and bzr's titles lack the prefix that their labels have.
  if (!git) return /^(=== |Binary file )/m.test(header) && !/^(--- |Binary files )/m.test(header);
  const path = oldPath ?? newPath ?? '';
  return ![path, quotePath(path)].some((name) => header.includes(`diff --git ${name} `));
}
