import type { FileEvent } from '../events.js';
import { quotePath } from '../syntax/quoting.js';

/** The file for a hunk with no header: more of the file above, if that can have more, or a nameless one. */
export function fileOfLoneHunk(
  above: FileEvent | undefined,
  startsInput: boolean,
): FileEvent | undefined {
  if (above?.binary || above?.status === 'deleted') return undefined;
  const path = above?.newPath ?? '';
  const file: FileEvent = {
    type: 'file',
    oldPath: path,
    newPath: path,
    status: 'modified',
    binary: false,
  };
  if (above?.git) file.git = true;
  else if (above?.status === 'modified' && above.header) Object.assign(file, above);
  else if (!startsInput) file.header = `--- ${quotePath(path)}\n+++ ${quotePath(path)}\n`;
  return file;
}
