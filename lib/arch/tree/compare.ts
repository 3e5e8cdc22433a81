// What `tla changes` lists, found without tla: two folders' inventories are joined on their ids.
import { closeSync, lstatSync, openSync, readlinkSync, readSync } from 'node:fs';
import { join, posix } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import { type ChangeCode, createChange } from '../../../streams/tla/changes.js';
import type { ChangeEvent, EntryEvent } from '../../../streams/tla/events.js';
import { fileError } from '../../system/files.js';
import { parentOf, PERMISSION_BITS } from '../changeset/members.js';
import { walkInventory } from '../inventory/walk.js';

const BLOCK_SIZE = 64 * 1024;
/** diff, and so tla, takes a file for binary if this many bytes at its start hold a NUL. */
const BINARY_PROBE_LENGTH = 4096;

/** A tree's source and control files. A file and a folder never match, even with the same id. */
export class TreeIndex {
  readonly root: string;
  readonly byKey = new Map<string, EntryEvent>();
  readonly keyOfPath = new Map<string, string>();

  constructor(root: string, onFile?: () => void) {
    this.root = root;
    for (const entry of walkInventory(root, { all: true })) {
      onFile?.();
      if (entry.id === null) continue;
      const key = `${entry.kind === 'directory' ? 'd' : 'f'}${entry.id}`;
      const twin = this.byKey.get(key);
      // Two id files are alike only if the files that they stand for are, which is reported.
      if (twin && !entry.id.startsWith('E_')) {
        const reason = `${twin.path} and ${entry.path} have the same id, ${entry.id}`;
        throw new RevstreamError('BAD_RECORD', reason, { path: root });
      }
      this.byKey.set(key, entry);
      this.keyOfPath.set(entry.path, key);
    }
  }

  has(path: string): boolean {
    return this.keyOfPath.has(path);
  }

  /** This tree's path for what `other` has at `path`. */
  counterpart(other: TreeIndex, path: string): string | undefined {
    return this.byKey.get(other.keyOfPath.get(path) ?? '')?.path;
  }
}

/** The changes from one tree to the other, in the order of their paths. */
export function compareTrees(
  before: TreeIndex,
  after: TreeIndex,
  onFile?: () => void,
): ChangeEvent[] {
  const changes: ChangeEvent[] = [];
  for (const [key, { path, kind }] of before.byKey) {
    if (!after.byKey.has(key)) changes.push(createChange(kind === 'directory' ? 'D/' : 'D ', path));
  }
  for (const [key, { path, kind }] of after.byKey) {
    onFile?.();
    const isFolder = kind === 'directory';
    const oldPath = before.byKey.get(key)?.path;
    if (oldPath === undefined) {
      changes.push(createChange(isFolder ? 'A/' : 'A ', path));
      continue;
    }
    const hasMoved =
      before.keyOfPath.get(parentOf(oldPath)) !== after.keyOfPath.get(parentOf(path));
    if (hasMoved || posix.basename(oldPath) !== posix.basename(path)) {
      changes.push(createChange(isFolder ? '/>' : '=>', path, oldPath));
    }
    for (const code of modifications(join(before.root, oldPath), join(after.root, path))) {
      changes.push(createChange(code, path));
    }
  }
  return changes.sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
}

function modifications(oldPath: string, newPath: string): ChangeCode[] {
  try {
    const [before, after] = [lstatSync(oldPath), lstatSync(newPath)];
    if (before.isSymbolicLink()) {
      if (!after.isSymbolicLink()) return ['lf'];
      return readlinkSync(oldPath, 'latin1') === readlinkSync(newPath, 'latin1') ? [] : ['->'];
    }
    if (after.isSymbolicLink()) return ['fl'];
    const codes = after.isFile() ? compareContents(oldPath, newPath) : [];
    if ((before.mode ^ after.mode) & PERMISSION_BITS) codes.push(after.isFile() ? '--' : '-/');
    return codes;
  } catch (error) {
    throw fileError(error, (error as NodeJS.ErrnoException).path ?? newPath);
  }
}

const buffers = [Buffer.allocUnsafe(BLOCK_SIZE), Buffer.allocUnsafe(BLOCK_SIZE)] as const;

function compareContents(oldPath: string, newPath: string): ChangeCode[] {
  return withFile(oldPath, (oldFile) =>
    withFile(newPath, (newFile): ChangeCode[] => {
      for (let isBinary: boolean | undefined; ;) {
        const before = buffers[0].subarray(0, readSync(oldFile, buffers[0]));
        const after = buffers[1].subarray(0, readSync(newFile, buffers[1]));
        isBinary ??= [before, after].some((block) =>
          block.subarray(0, BINARY_PROBE_LENGTH).includes(0),
        );
        if (!before.equals(after)) return [isBinary ? 'Mb' : 'M '];
        if (after.length < BLOCK_SIZE) return [];
      }
    }),
  );
}

function withFile<Result>(path: string, use: (descriptor: number) => Result): Result {
  const descriptor = openSync(path, 'r');
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
