// What the hashes on git's `index` line tell.
import type { FileEvent } from '../events.js';

/** With SHA-1 and with SHA-256. */
export const EMPTY_FILE_HASH = /^(e69d|473a)/;

/** Whether git's hashes say that no line comes or goes. */
export function isContentUnchanged({ status, oldHash = '', newHash = '' }: FileEvent): boolean {
  if (status === 'added') return EMPTY_FILE_HASH.test(newHash);
  return status === 'deleted' ? EMPTY_FILE_HASH.test(oldHash) : oldHash === newHash;
}

/** Whether git has this name for the content. An abbreviated one may be of either algorithm. */
export function isBlob(content: Buffer, hash: string): boolean {
  const { createHash } = process.getBuiltinModule('node:crypto');
  return ['sha1', 'sha256'].some((algorithm) =>
    createHash(algorithm)
      .update(`blob ${content.length}\0`)
      .update(content)
      .digest('hex')
      .startsWith(hash),
  );
}
