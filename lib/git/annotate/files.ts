// The files to annotate in a git repository, as committed and as edited since.
import { join } from 'node:path';
import type { FileEvent, HunkEvent } from '../../../streams/diff/events.js';
import type {
  AnnotatedFiles,
  TracedFile,
} from '../../../streams/history/annotate/annotated-files.js';
import { countLines, isBinary, NO_TEXT } from '../../../streams/history/annotate/file-text.js';
import { textOf, type Trace } from '../../../streams/history/annotate/file-trace.js';
import type { Edit } from '../../../streams/history/annotate/line-diff.js';
import { readOptional } from '../../system/files.js';
import { isWithin, kindAt } from '../../system/place.js';
import type { Snapshot } from '../snapshot.js';

/** A file with committed lines to trace. */
export interface CommittedFile {
  /** Its committed path, with one character for each byte. */
  name: string;
  lineCount: number;
  trace: Trace;
}

interface WorkingChange {
  file: FileEvent;
  edits: Edit[];
}

export async function addGitFiles(
  annotated: AnnotatedFiles,
  snapshot: Snapshot,
  scope: string,
  isWorkingTree: boolean,
  ignoreWhitespace: boolean,
): Promise<CommittedFile[]> {
  const [changes, changesBeyondSpace, blobsInScope] = await Promise.all([
    isWorkingTree ? workingChanges(snapshot, scope, []) : [],
    isWorkingTree && ignoreWhitespace ? workingChanges(snapshot, scope, ['-w', '--text']) : [],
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
  const contents = await snapshot.contents(blobs.map(({ hash }) => hash));
  const textEdits = await editsOfSeemingBinaries(snapshot, scope, changes);

  const add = (
    committedPath: string | undefined,
    committed: Buffer,
    change?: WorkingChange,
  ): TracedFile | undefined => {
    const path = change?.file.newPath ?? committedPath ?? '';
    if (!change?.file.binary) return annotated.add(path, committedPath, committed, change?.edits);
    const edits = isBinary(committed) ? undefined : textEdits.get(path);
    const working = edits ?? readOptional(join(snapshot.root, path));
    return annotated.add(path, committedPath, committed, working);
  };
  const editsBeyondSpace = new Map(
    changesBeyondSpace.map(({ file, edits }) => [file.oldPath, edits]),
  );
  const files = blobs.flatMap(({ path, name }, index) => {
    const file = add(path, contents[index] ?? NO_TEXT, changeByOldPath.get(path));
    if (!file || file.content.length === 0) return [];
    if (ignoreWhitespace) file.creditedEdits = editsBeyondSpace.get(path) ?? [];
    return { name, lineCount: countLines(file.content), trace: file.trace };
  });
  for (const change of changes) if (change.file.oldPath === null) add(undefined, NO_TEXT, change);

  const location = join(snapshot.root, scope);
  if (isWorkingTree && annotated.isEmpty && kindAt(location) === 'file') {
    annotated.add(scope, undefined, NO_TEXT, readOptional(location));
  }
  return files;
}

/**
 * By path, the edits of the text files that an attribute makes git call binary. Git must make
 * them, because it knows how the working files were converted, as to CRLF.
 */
async function editsOfSeemingBinaries(
  snapshot: Snapshot,
  scope: string,
  changes: readonly WorkingChange[],
): Promise<Map<string | null, Edit[]>> {
  const isText = (path: string): boolean =>
    !isBinary(readOptional(join(snapshot.root, path)) ?? NO_TEXT);
  const wanted = new Set(
    changes
      .map(({ file }) => (file.binary ? file.newPath : null))
      .filter((path) => path !== null && isWithin(path, scope) && isText(path)),
  );
  if (wanted.size === 0) return new Map();
  const asText = await workingChanges(snapshot, scope, ['--text']);
  return new Map(
    asText.flatMap(({ file, edits }) => (wanted.has(file.newPath) ? [[file.newPath, edits]] : [])),
  );
}

/** The changes to and from `scope`, out of those within `compared`. */
async function workingChanges(
  snapshot: Snapshot,
  scope: string,
  flags: readonly string[],
  compared = scope,
): Promise<WorkingChange[]> {
  const changes: WorkingChange[] = [];
  let edits: Edit[] | undefined;
  for await (const batch of snapshot.uncommittedChanges(compared, flags)) {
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
  return isTold ? changes : workingChanges(snapshot, scope, flags, '');
}

function addHunk(edits: Edit[], { oldStart, oldLines, lines, continued }: HunkEvent): void {
  const start = oldLines === 0 ? oldStart : oldStart - 1;
  if (!continued) edits.push({ start, removedCount: oldLines, inserted: [] });
  for (const line of lines) if (line.kind === 'add') edits.at(-1)?.inserted.push(textOf(line));
}
