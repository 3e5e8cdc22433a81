// Where a path lies on the disk, and what is there.
import { lstatSync, realpathSync, statSync } from 'node:fs';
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
