// Finds what a path is, and which system's tree it lies in.
import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileError } from '../system/files.js';

export interface Place {
  /** The path itself if it is a folder, or else the nearest one above it, without symlinks. */
  folder: string;
  /** What is left of the path below `folder`, with `/` between its parts. */
  rest: string;
}

export function placeOf(path: string): Place {
  const absolute = resolve(path);
  let folder = absolute;
  while (kindAt(folder, statSync) !== 'folder') folder = dirname(folder);
  return { folder: realpathSync(folder), rest: pathBetween(folder, absolute) };
}

/** The place's path from `root`; empty for the root itself. */
export function scopeOf({ folder, rest }: Place, root: string): string {
  return pathBetween(root, join(folder, rest));
}

export function kindAt(path: string, stat = lstatSync): 'file' | 'folder' | 'other' | undefined {
  try {
    const stats = stat(path);
    if (stats.isDirectory()) return 'folder';
    return stats.isFile() ? 'file' : 'other';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw fileError(error, path);
  }
}

/** The nearest folder, from `start` up, that holds a tree of either system. */
export function nearestTree(
  start: string,
): { root: string; isGit: boolean; isArch: boolean } | undefined {
  for (let root = start; ; root = dirname(root)) {
    const [isGit, isArch] = [existsSync(join(root, '.git')), existsSync(join(root, '{arch}'))];
    if (isGit || isArch) return { root, isGit, isArch };
    if (root === dirname(root)) return undefined;
  }
}

function pathBetween(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, '/');
}
