// The files to annotate in a git repository, as committed and as edited since.
import { join } from 'node:path';
import type { AnnotatedFiles } from '../../../streams/history/annotate/annotated-files.js';
import { countLines, isBinary, NO_TEXT } from '../../../streams/history/annotate/file-text.js';
import type { Trace } from '../../../streams/history/annotate/file-trace.js';
import { ALL_LINES, spansWithin } from '../../../streams/history/annotate/line-spans.js';
import type { FileSelection } from '../../../streams/history/annotate/selection.js';
import type { TracedFile } from '../../../streams/history/annotate/traced-file.js';
import { readOptional } from '../../system/files.js';
import { kindAt } from '../../system/place.js';
import type { Snapshot, TreeEntry } from '../snapshot.js';
import { readMarks } from './attributes.js';
import type { PartialClone } from './partial-clone.js';
import { editsOfSeemingBinaries, type WorkingChange, workingChanges } from './working-changes.js';
import type { Start } from './writers.js';

/** A file with lines to trace. */
export interface CommittedFile extends Start {
  /** Its first line's place among the lines of all files. */
  place: number;
  lineCount: number;
  trace: Trace;
}

interface Settings {
  isWorkingTree: boolean;
  ignoreWhitespace: boolean;
  followsMoves: boolean;
  partial: PartialClone | undefined;
}

/** A file by its path now. It has an entry unless it is new, and a change unless it is as committed. */
interface Found {
  path: string;
  entry?: TreeEntry;
  change?: WorkingChange | undefined;
}

export async function addGitFiles(
  annotated: AnnotatedFiles,
  snapshot: Snapshot,
  settings: Settings,
): Promise<CommittedFile[]> {
  const { selection } = annotated;
  const { isWorkingTree, ignoreWhitespace, followsMoves, partial } = settings;
  const [changes, changesBeyondSpace, entries] = await Promise.all([
    isWorkingTree ? workingChanges(snapshot, selection, []) : [],
    isWorkingTree && ignoreWhitespace ? workingChanges(snapshot, selection, ['-w', '--text']) : [],
    snapshot.entries(selection.scopes),
  ]);
  const hasMovedIn = changes.some(
    ({ file }) => file.oldPath !== null && selection.scopeOf(file.oldPath) === undefined,
  );
  const wanted = findWanted(
    selection,
    hasMovedIn ? await snapshot.entries(['']) : entries,
    changes,
  );
  const found = await admitted(wanted, selection, snapshot, settings);
  const hashes = found.flatMap(({ entry }) => entry?.hash ?? []);
  await partial?.fetch(hashes);
  const contents = (await snapshot.contents(hashes)).values();
  const textEdits = await editsOfSeemingBinaries(snapshot, selection, changes);
  const editsBeyondSpace = new Map(
    changesBeyondSpace.map(({ file, edits }) => [file.oldPath, edits]),
  );

  const files: CommittedFile[] = [];
  let place = 0;
  const follow = (file: TracedFile | undefined, name: string, isWorking = false): void => {
    if (!file || file.content.length === 0) return;
    const isEdited = file.edits.length > 0;
    const lineCount = isEdited ? countLines(file.content) : file.lineCount;
    // The spans count the working file's lines.
    const spans = spansWithin(isEdited ? ALL_LINES : annotated.spans, lineCount);
    const ranges = spans.map(({ start, end }) => ({
      start,
      length: end - start,
      place: place + start,
    }));
    if (ranges.length === 0) return;
    files.push({
      commit: snapshot.commit,
      name,
      isWorking,
      ranges,
      place,
      lineCount,
      trace: file.trace,
    });
    place += lineCount;
  };

  for (const { path, entry, change } of found) {
    const committed = (entry && contents.next().value) ?? NO_TEXT;
    const location = join(snapshot.root, path);
    // An edit may itself have moved lines, so git must blame the working file.
    if (change && followsMoves && kindAt(location) === 'file') {
      follow(
        annotated.add(path, entry?.path, readOptional(location) ?? NO_TEXT),
        nameOf(path),
        true,
      );
      continue;
    }
    const edits = isBinary(committed) ? undefined : textEdits.get(path);
    const working = change?.file.binary ? (edits ?? readOptional(location)) : change?.edits;
    const file = annotated.add(path, entry?.path, committed, working);
    if (!file || !entry || file.content.length === 0) continue;
    if (ignoreWhitespace) file.creditedEdits = editsBeyondSpace.get(entry.path) ?? [];
    follow(file, entry.name);
  }

  // A file that is not under version control counts only where it is named.
  for (const path of isWorkingTree ? selection.scopes : []) {
    const location = join(snapshot.root, path);
    if (selection.hasMatched(path) || kindAt(location) !== 'file') continue;
    if (selection.wants(path) && selection.admits(path))
      annotated.add(path, undefined, NO_TEXT, readOptional(location));
  }
  return files;
}

const nameOf = (path: string): string => Buffer.from(path).toString('latin1');

function findWanted(
  selection: FileSelection,
  entries: readonly TreeEntry[],
  changes: readonly WorkingChange[],
): Found[] {
  const changeByOldPath = new Map(changes.map((change) => [change.file.oldPath, change]));
  const found: Found[] = [];
  for (const entry of entries) {
    const change = changeByOldPath.get(entry.path);
    const path = change ? change.file.newPath : entry.path;
    if (path === null || !selection.wants(path)) continue;
    if (entry.isSubmodule) selection.leftOut.set(path, 'submodule');
    else found.push({ path, entry, change });
  }
  for (const change of changes) {
    const { oldPath, newPath: path } = change.file;
    if (oldPath === null && path !== null && selection.wants(path)) found.push({ path, change });
  }
  return found;
}

async function admitted(
  found: Found[],
  selection: FileSelection,
  snapshot: Snapshot,
  { isWorkingTree, partial }: Settings,
): Promise<Found[]> {
  if (!selection.writtenOnly || found.length === 0) return found;
  if (partial) {
    const lists = (await snapshot.entries([''])).filter(({ path }) =>
      path.endsWith('.gitattributes'),
    );
    await partial.fetch(lists.map(({ hash }) => hash));
  }
  const names = found.map(({ path, entry }) => (entry?.path === path ? entry.name : nameOf(path)));
  const marks = await readMarks(snapshot, names, isWorkingTree);
  return found.filter(({ path }, index) => selection.admits(path, marks[index]));
}
