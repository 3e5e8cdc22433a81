// The files to annotate in an Arch tree, each with its committed self.
import { join, posix } from 'node:path';
import type { AnnotatedFiles } from '../../../../streams/history/annotate/annotated-files.js';
import { NO_TEXT } from '../../../../streams/history/annotate/file-text.js';
import type { FileSelection } from '../../../../streams/history/annotate/selection.js';
import { readOptional } from '../../../system/files.js';
import { kindAt } from '../../../system/place.js';
import { walkInventory } from '../../inventory/walk.js';
import { lastingId, lastingIdAt, pathsById } from '../committed-path.js';

/** Adds the files of the tree at `working`. Without `committed`, they are all new. */
export function addArchFiles(annotated: AnnotatedFiles, working: string, committed?: string): void {
  const { selection } = annotated;
  const findCommitted =
    committed === undefined ? undefined : committedPathFinder(committed, selection.scopes);
  for (const [path, id] of selectedFiles(working, selection)) {
    const content = readOptional(join(working, path)) ?? NO_TEXT;
    const committedPath = findCommitted?.(path, id);
    const before =
      committed && committedPath ? readOptional(join(committed, committedPath)) : undefined;
    annotated.add(path, committedPath, before ?? NO_TEXT, content);
  }
}

/** Adds the files of a tree whose committed state is unknown, so that no line can be placed. */
export function addUntraceableFiles(annotated: AnnotatedFiles, working: string): void {
  for (const [path] of selectedFiles(working, annotated.selection)) {
    annotated.add(path, undefined, readOptional(join(working, path)) ?? NO_TEXT);
  }
}

function selectedFiles(root: string, selection: FileSelection): [string, string | undefined][] {
  const files = selection.scopes.flatMap((scope) => [...filesAt(root, scope)]);
  return files.filter(([path]) => selection.wants(path) && selection.admits(path));
}

function committedPathFinder(
  committed: string,
  scopes: readonly string[],
): (path: string, id: string | undefined) => string | undefined {
  const idsInScope = new Map(scopes.flatMap((scope) => [...filesAt(committed, scope)]));
  let allPaths: Map<string | null, string> | undefined;
  return (path, id) => {
    if (idsInScope.has(path) && idsInScope.get(path) === id) return path;
    return id === undefined ? undefined : (allPaths ??= pathsById(committed, 'file')).get(id);
  };
}

/** The source files at or under `scope`, with their lasting ids. */
function filesAt(root: string, scope: string): Map<string, string | undefined> {
  const files = new Map<string, string | undefined>();
  const location = join(root, scope);
  const found = kindAt(location);
  if (found === 'file') files.set(scope, lastingIdAt(root, scope, 'file'));
  if (found !== 'folder') return files;
  for (const { path, category, kind, id } of walkInventory(location)) {
    if (category === 'source' && kind === 'file') files.set(posix.join(scope, path), lastingId(id));
  }
  return files;
}
