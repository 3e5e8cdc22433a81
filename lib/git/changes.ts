// A git working tree's uncommitted changes, staged or not, as the events that Arch's are.
import { parseBatches } from '../../streams/core/run.js';
import type { DiffEvent, FileEndEvent, FileEvent } from '../../streams/diff/events.js';
import { openDiffParser } from '../../streams/diff/read/parser.js';
import { createChange } from '../../streams/tla/changes.js';
import type { ChangeEvent } from '../../streams/tla/events.js';
import type { TreePath } from '../system/place.js';
import { DIFF_FLAGS, runGit, streamGit } from './run.js';

const SYMLINK_MODE = '120000';

/** Untracked files are left out. Paths are from the root of the working tree. */
export async function gitChanges(
  { root: folder }: TreePath,
  { encoding }: { encoding: string },
): Promise<ChangeEvent[]> {
  // Unlike `git diff`, this leaves the index as it is.
  const args = ['diff-index', ...DIFF_FLAGS, '--unified=0', await baseOf(folder), '--'];
  const options = { encoding, hunks: false, maxLineLength: Infinity };
  const changes: ChangeEvent[] = [];
  let file: FileEvent | undefined;
  let previous: FileEvent | undefined;
  for await (const batch of parseBatches<DiffEvent>(
    (emit) => openDiffParser(emit, options),
    streamGit(folder, args),
  )) {
    for (const event of batch) {
      if (event.type === 'file') [previous, file] = [file, event];
      if (event.type !== 'file-end' || !file) continue;
      // Git shows a swap of file and symlink as a removal and an addition.
      if (
        file.status === 'added' &&
        previous?.status === 'deleted' &&
        previous.oldPath === file.newPath
      ) {
        changes.splice(
          -1,
          1,
          createChange(file.newMode === SYMLINK_MODE ? 'fl' : 'lf', file.newPath ?? ''),
        );
      } else {
        changes.push(...changesOf(file, event));
      }
    }
  }
  return changes;
}

/** HEAD, or the empty tree before the first commit. */
async function baseOf(folder: string): Promise<string> {
  const head = await runGit(folder, ['rev-parse', '--verify', '--quiet', 'HEAD'], {
    okStatuses: [0, 1],
  });
  const base =
    head.length > 0 ? head : await runGit(folder, ['hash-object', '-t', 'tree', '--stdin']);
  return base.toString().trim();
}

function changesOf(file: FileEvent, { added, deleted }: FileEndEvent): ChangeEvent[] {
  const { oldPath, newPath, oldMode, newMode, binary } = file;
  if (newPath === null) return [createChange('D ', oldPath ?? '')];
  if (oldPath === null) return [createChange('A ', newPath)];
  const changes = oldPath === newPath ? [] : [createChange('=>', newPath, oldPath)];
  if (binary) changes.push(createChange('Mb', newPath));
  else if (added + deleted > 0)
    changes.push(createChange(newMode === SYMLINK_MODE ? '->' : 'M ', newPath));
  if (oldMode !== newMode) changes.push(createChange('--', newPath));
  return changes;
}
