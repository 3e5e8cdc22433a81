// The files to annotate in a git repository, as committed and as edited since.
import { join } from 'node:path';
import type { FileEvent, HunkEvent } from '../../streams/diff/events.js';
import { textOf } from '../../streams/history/trace.js';
import { readOptional } from '../arch/disk.js';
import type { Repository } from '../git/repository.js';
import { kindAt } from '../system/place.js';
import type { Edit } from './line-diff.js';
import { NO_TEXT } from './text.js';
import { isWithin, type Tracing } from './tracing.js';

interface WorkingChange {
  file: FileEvent;
  edits: Edit[];
}

export async function addGitFiles(
  tracing: Tracing,
  repository: Repository,
  scope: string,
  isWorkingTree: boolean,
): Promise<void> {
  const [changes, blobsInScope] = await Promise.all([
    isWorkingTree ? workingChanges(repository, scope) : [],
    repository.blobs(scope),
  ]);
  const changeByOldPath = new Map(changes.map((change) => [change.file.oldPath, change]));
  const hasMovedIn = changes.some(
    ({ file }) => file.oldPath !== null && !isWithin(file.oldPath, scope),
  );
  const blobs = (hasMovedIn ? await repository.blobs('') : blobsInScope).filter(({ path }) => {
    const change = changeByOldPath.get(path);
    return isInScope(change ? change.file.newPath : path, scope);
  });
  const contents = await repository.contents(blobs);

  const add = (
    committedPath: string | undefined,
    committed: Buffer,
    change?: WorkingChange,
  ): void => {
    const path = change?.file.newPath ?? committedPath ?? '';
    // An attribute can make git call a text file binary, and then it gives no hunks.
    const working = change?.file.binary ? readOptional(join(repository.root, path)) : change?.edits;
    tracing.add(path, committedPath, committed, working);
  };
  blobs.forEach(({ path }, index) =>
    add(path, contents[index] ?? NO_TEXT, changeByOldPath.get(path)),
  );
  for (const change of changes) if (change.file.oldPath === null) add(undefined, NO_TEXT, change);

  const location = join(repository.root, scope);
  if (isWorkingTree && tracing.isEmpty && kindAt(location) === 'file') {
    tracing.add(scope, undefined, NO_TEXT, readOptional(location));
  }
}

/** The changes to and from `scope`, out of those within `compared`. */
async function workingChanges(
  repository: Repository,
  scope: string,
  compared = scope,
): Promise<WorkingChange[]> {
  const changes: WorkingChange[] = [];
  let edits: Edit[] | undefined;
  for await (const batch of repository.uncommittedChanges(compared)) {
    for (const event of batch) {
      if (event.type === 'hunk' && edits) addHunk(edits, event);
      if (event.type !== 'file') continue;
      edits = isInScope(event.newPath, scope) ? [] : undefined;
      if (!edits && !isInScope(event.oldPath, scope)) continue;
      changes.push({ file: event, edits: edits ?? [] });
    }
  }
  // A file that seems new may have been renamed from elsewhere, which only the whole tree shows.
  const isTold = compared === '' || changes.every(({ file }) => file.oldPath !== null);
  return isTold ? changes : workingChanges(repository, scope, '');
}

function addHunk(edits: Edit[], { oldStart, oldLines, lines, continued }: HunkEvent): void {
  const start = oldLines === 0 ? oldStart : oldStart - 1;
  if (!continued) edits.push({ start, removedCount: oldLines, inserted: [] });
  for (const line of lines) if (line.kind === 'add') edits.at(-1)?.inserted.push(textOf(line));
}

function isInScope(path: string | null, scope: string): boolean {
  return path !== null && isWithin(path, scope);
}
