// Git compares many pairs of files in one run only if two trees hold them. So the pairs are put in
// trees, in a temporary folder of objects that git reads beside the repository's own.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import type { Entry } from './diff-tree.js';

const SHA1_LENGTH = 40;

/** Writes a tree of at least one entry, and gives its hash. A whole path may stand as a name. */
export function writeTree(objects: string, entries: readonly Entry[]): string {
  const content = Buffer.concat(
    entries.flatMap(({ mode, name, hash }) => [
      Buffer.from(`${mode} ${name}\0`, 'latin1'),
      Buffer.from(hash, 'hex'),
    ]),
  );
  const object = Buffer.concat([Buffer.from(`tree ${content.length}\0`), content]);
  const algorithm = entries[0]?.hash.length === SHA1_LENGTH ? 'sha1' : 'sha256';
  const hash = createHash(algorithm).update(object).digest('hex');
  const folder = join(objects, hash.slice(0, 2));
  const path = join(folder, hash.slice(2));
  // A git that is running may be reading the same tree.
  if (existsSync(path)) return hash;
  mkdirSync(folder, { recursive: true });
  writeFileSync(path, deflateSync(object, { level: 1 }));
  return hash;
}

/** Writes a tree of files that are named by their indexes. */
export function writeNumberedTree(objects: string, hashes: readonly string[]): string {
  const width = String(hashes.length).length;
  const nameOf = (index: number): string => String(index).padStart(width, '0');
  return writeTree(
    objects,
    hashes.map((hash, index) => ({ name: nameOf(index), mode: '100644', hash })),
  );
}
