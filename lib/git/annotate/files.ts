// The files to annotate in a git repository, as committed and as edited since.
import { join } from 'node:path';
import type { FileEvent, HunkEvent } from '../../../streams/diff/events.js';
import { type AnnotatedFiles } from '../../../streams/history/annotated-files.js';
import { NO_TEXT } from '../../../streams/history/file-text.js';
import type { Edit } from '../../../streams/history/line-diff.js';
import { textOf } from '../../../streams/history/trace.js';
import { readOptional } from '../../system/files.js';
import { isWithin, kindAt } from '../../system/place.js';
import type { Snapshot } from '../snapshot.js';

interface WorkingChange {
  file: FileEvent;
  edits: Edit[];
}

export async function addGitFiles(
  annotated: AnnotatedFiles,
  snapshot: Snapshot,
  scope: string,
  isWorkingTree: boolean,
): Promise<void> {
  const [changes, blobsInScope] = await Promise.all([
    isWorkingTree ? workingChanges(snapshot, scope) : [],
    snapshot.blobs(scope),
  ]);
  const changeByOldPath = new Map(changes.map((change) => [change.file.oldPath, change]));
  const hasMovedIn = changes.some(
    ({ file }) => file.oldPath !== null && !isWithin(file.oldPath, scope),
  );
  const blobs = (hasMovedIn ? await snapshot.blobs('') : blobsInScope).filter(({ path }) => {
    const change = changeByOldPath.get(path);
    return isWithin(change ? change.file.newPath : path, scope);
  });
  const contents = await snapshot.contents(blobs);

  const add = (
    committedPath: string | undefined,
    committed: Buffer,
    change?: WorkingChange,
  ): void => {
    const path = change?.file.newPath ?? committedPath ?? '';
    // An attribute can make git call a text file binary, and then it gives no hunks.
    const working = change?.file.binary ? readOptional(join(snapshot.root, path)) : change?.edits;
    annotated.add(path, committedPath, committed, working);
  };
  blobs.forEach(({ path }, index) =>
    add(path, contents[index] ?? NO_TEXT, changeByOldPath.get(path)),
  );
  for (const change of changes) if (change.file.oldPath === null) add(undefined, NO_TEXT, change);

  const location = join(snapshot.root, scope);
  if (isWorkingTree && annotated.isEmpty && kindAt(location) === 'file') {
    annotated.add(scope, undefined, NO_TEXT, readOptional(location));
  }
}

/** The changes to and from `scope`, out of those within `compared`. */
async function workingChanges(
  snapshot: Snapshot,
  scope: string,
  compared = scope,
): Promise<WorkingChange[]> {
  const changes: WorkingChange[] = [];
  let edits: Edit[] | undefined;
  for await (const batch of snapshot.uncommittedChanges(compared)) {
    for (const event of batch) {
      if (event.type === 'hunk' && edits) addHunk(edits, event);
      if (event.type !== 'file') continue;
      edits = isWithin(event.newPath, scope) ? [] : undefined;
      if (!edits && !isWithin(event.oldPath, scope)) continue;
      changes.push({ file: event, edits: edits ?? [] });
    }
  }
  // A file that seems new may have been renamed from elsewhere, which only the whole tree shows.
  const isTold = compared === '' || changes.every(({ file }) => file.oldPath !== null);
  return isTold ? changes : workingChanges(snapshot, scope, '');
}

function addHunk(edits: Edit[], { oldStart, oldLines, lines, continued }: HunkEvent): void {
  const start = oldLines === 0 ? oldStart : oldStart - 1;
  if (!continued) edits.push({ start, removedCount: oldLines, inserted: [] });
  for (const line of lines) if (line.kind === 'add') edits.at(-1)?.inserted.push(textOf(line));
}
