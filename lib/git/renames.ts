// Asks git where a new file came from. Names are bytes, since they need not be UTF-8.
import { isUtf8 } from 'node:buffer';
import { runGit } from './run.js';

export interface FileSource {
  name: Buffer;
  isCopy: boolean;
}

const MOVE_FLAGS = ['-z', '-M', '-l1000', '--diff-filter=RC', '--name-status'];

/** The file of `parent` that was renamed or copied to `name` in the commit `id`. */
export async function sourceOf(
  root: string,
  name: Buffer,
  parent: string,
  id: string,
): Promise<FileSource | undefined> {
  // With --follow git looks for this file's source alone, so a mass move does not make it give up.
  const search = isUtf8(name) ? ['--follow', '--', name.toString()] : ['--'];
  return sourceIn(
    await runGit(root, ['diff-tree', ...MOVE_FLAGS, '-r', parent, id, ...search]),
    name,
  );
}

/** The same for a rename that is staged. */
export async function stagedSourceOf(root: string, name: Buffer): Promise<FileSource | undefined> {
  const args = ['diff-index', ...MOVE_FLAGS, '--cached', 'HEAD', '--'];
  // Before the first commit this fails, and any other fault is one that the log reports.
  return sourceIn(await runGit(root, args, { okStatuses: [0, 128] }), name);
}

function sourceIn(listing: Buffer, name: Buffer): FileSource | undefined {
  const wanted = name.toString('latin1');
  const moves = listing.toString('latin1').matchAll(/([RC])\d*\0(.*?)\0(.*?)\0/gs);
  for (const [, letter, source = '', target] of moves) {
    if (target === wanted) return { name: Buffer.from(source, 'latin1'), isCopy: letter === 'C' };
  }
  return undefined;
}
