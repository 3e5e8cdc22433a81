// How the selected files differ in the working tree from their committed selves.
import { join } from 'node:path';
import type { FileEvent, HunkEvent } from '../../../streams/diff/events.js';
import { isBinary, NO_TEXT } from '../../../streams/history/annotate/file-text.js';
import { textOf } from '../../../streams/history/annotate/file-trace.js';
import type { Edit } from '../../../streams/history/annotate/line-diff.js';
import type { FileSelection } from '../../../streams/history/annotate/selection.js';
import { readOptional } from '../../system/files.js';
import type { Snapshot } from '../snapshot.js';

export interface WorkingChange {
  file: FileEvent;
  edits: Edit[];
}

/** The changes to and from the selection's scopes, out of those within `compared`. */
export async function workingChanges(
  snapshot: Snapshot,
  selection: FileSelection,
  flags: readonly string[],
  compared = selection.scopes,
): Promise<WorkingChange[]> {
  const changes: WorkingChange[] = [];
  let edits: Edit[] | undefined;
  for await (const batch of snapshot.uncommittedChanges(compared, flags)) {
    for (const event of batch) {
      if (event.type === 'hunk' && edits) addHunk(edits, event);
      if (event.type !== 'file') continue;
      edits = selection.scopeOf(event.newPath) === undefined ? undefined : [];
      if (!edits && selection.scopeOf(event.oldPath) === undefined) continue;
      changes.push({ file: event, edits: edits ?? [] });
    }
  }
  // A file that seems new may have been renamed from elsewhere, which only the whole tree shows.
  const isTold = compared.includes('') || changes.every(({ file }) => file.oldPath !== null);
  return isTold ? changes : workingChanges(snapshot, selection, flags, ['']);
}

/**
 * By path, the edits of the text files that an attribute makes git call binary. Git must make
 * them, because it knows how the working files were converted, as to CRLF.
 */
export async function editsOfSeemingBinaries(
  snapshot: Snapshot,
  selection: FileSelection,
  changes: readonly WorkingChange[],
): Promise<Map<string | null, Edit[]>> {
  const isText = (path: string): boolean =>
    !isBinary(readOptional(join(snapshot.root, path)) ?? NO_TEXT);
  const wanted = new Set(
    changes
      .map(({ file }) => (file.binary ? file.newPath : null))
      .filter((path) => path !== null && selection.scopeOf(path) !== undefined && isText(path)),
  );
  if (wanted.size === 0) return new Map();
  const asText = await workingChanges(snapshot, selection, ['--text']);
  return new Map(
    asText.flatMap(({ file, edits }) => (wanted.has(file.newPath) ? [[file.newPath, edits]] : [])),
  );
}

function addHunk(edits: Edit[], { oldStart, oldLines, lines, continued }: HunkEvent): void {
  const start = oldLines === 0 ? oldStart : oldStart - 1;
  if (!continued) edits.push({ start, removedCount: oldLines, inserted: [] });
  for (const line of lines) if (line.kind === 'add') edits.at(-1)?.inserted.push(textOf(line));
}
