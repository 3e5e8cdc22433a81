// Where a path lies on the disk, and what is there.
import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileError } from './files.js';

export interface Place {
  /** The path itself if it is a folder, or else the nearest one above it. */
  folder: string;
  /** The whole path, which need not exist. */
  location: string;
}

/** Both are absolute, and go through no symlink to a folder. */
export function placeOf(path: string): Place {
  const absolute = resolve(path);
  let nearest = absolute;
  while (kindAt(nearest, statSync) !== 'folder') nearest = dirname(nearest);
  const folder = realpathSync(nearest);
  return { folder, location: join(folder, relative(nearest, absolute)) };
}

/** A path without its symlinks, or as it is if nothing is there. */
export const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

export function kindAt(path: string, stat = lstatSync): 'file' | 'folder' | 'other' | undefined {
  if (path.includes('\0')) return undefined;
  try {
    const stats = stat(path);
    if (stats.isDirectory()) return 'folder';
    return stats.isFile() ? 'file' : 'other';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'ELOOP') return undefined;
    throw fileError(error, path);
  }
}

/** A path in a working tree or a repository. */
export interface TreePath {
  /** As the user gave it. */
  path: string;
  root: string;
  /** The path from the root, with `/` between its parts; empty for the root itself. */
  scope: string;
}

/** Whether `path` is `scope` or lies under it. The empty scope is the whole tree. */
export function isWithin(path: string | null | undefined, scope: string): boolean {
  return typeof path === 'string' && (scope === '' || `${path}/`.startsWith(`${scope}/`));
}
