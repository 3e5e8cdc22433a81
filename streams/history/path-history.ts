// The history of one file or folder, from the paths that each revision lists.
import type { ChangedPath, RevisionEvent } from '../log/events.js';

/** What one revision did to the file or folder being followed. */
export interface PathChange {
  /** Its path after that revision. */
  path: string;
  /** Its path before, if it or a folder above it was renamed. */
  oldPath?: string;
  added: boolean;
  renamed: boolean;
  /** For a folder: it, or anything in it, changed. */
  modified: boolean;
  deleted: boolean;
}

/** A revision in a history. That of one file or folder tells what happened to it. */
export interface HistoryEvent extends RevisionEvent {
  change?: PathChange;
}

/** Renaming a folder lists its id files as changed, which says nothing of what it holds. */
export const ID_FILE = /(?:^|\/)\.arch-ids(?:\/|$)/;

const isUnder = (path: string | undefined, folder: string): boolean =>
  path !== undefined && path.startsWith(folder) && path[folder.length] === '/';

/** Follows a path back through its renames. Give it revisions newest first. */
export class PathFollower {
  /** The revision that added the path has been met, so older ones are about something else. */
  isDone = false;
  #path: string;
  #isMet = false;
  readonly #existsIn: (path: string, revision: string) => boolean;

  /** A folder's rename does not list what it holds, so `existsIn` is asked if the path was in it. */
  constructor(path: string, existsIn: (path: string, revision: string) => boolean = () => true) {
    this.#path = path;
    this.#existsIn = existsIn;
  }

  /** Undefined if the revision leaves the path alone. */
  step({ id, paths, kind }: RevisionEvent): PathChange | undefined {
    const path = this.#path;
    const has = (status: ChangedPath['status']): boolean =>
      paths.some((listed) => listed.path === path && listed.status === status);
    // An import lists no folders, only the files in them.
    const isImported =
      kind === 'import' && (this.#isMet || paths.some((listed) => isUnder(listed.path, path)));
    const added = has('added') || has('copied') || isImported;
    const before = added ? undefined : pathBefore(path, paths);
    const oldPath = before && (this.#isMet || this.#existsIn(path, id)) ? before : undefined;
    const renamed = oldPath !== undefined;
    const deleted = !added && !renamed && has('deleted');
    const modified =
      !added && !deleted && (has('modified') || changesWithin(path, oldPath ?? path, paths));
    if (!(added || renamed || deleted || modified)) return undefined;
    this.#path = oldPath ?? path;
    this.#isMet = true;
    this.isDone = added;
    return { path, ...(renamed && { oldPath }), added, renamed, modified, deleted };
  }
}

/**
 * Whether the first of these Arch revisions has the path. They come newest first, with undefined
 * for a gap; the answer is undefined if they end or have a gap before they tell.
 */
export function pathExists(
  path: string,
  ancestry: Iterable<RevisionEvent | undefined>,
): boolean | undefined {
  let isCut = false;
  for (const revision of ancestry) {
    isCut ||= !revision;
    const paths = revision?.paths ?? [];
    const idFile = path.replace(/[^/]*$/, (name) => `.arch-ids/${name}.id`);
    const shows = ({ path: listed, status }: ChangedPath): boolean =>
      status !== 'deleted' && (listed === path || listed === idFile || isUnder(listed, path));
    if (paths.some(shows)) return true;
    const before = pathBefore(path, paths);
    const takesAway = ({ path: listed, oldPath, status }: ChangedPath): boolean =>
      (status === 'deleted' ? listed : oldPath) === (before ?? path) ||
      (before === undefined && oldPath !== undefined && isUnder(path, oldPath));
    if (revision?.kind === 'import' || paths.some(takesAway)) return isCut ? undefined : false;
    path = before ?? path;
  }
  return undefined;
}

/** The rename of the path itself wins, and then that of the nearest folder above it. */
function pathBefore(path: string, paths: readonly ChangedPath[]): string | undefined {
  let nearest: ChangedPath | undefined;
  for (const listed of paths) {
    if (listed.status !== 'renamed' || (listed.path !== path && !isUnder(path, listed.path)))
      continue;
    if (listed.path.length > (nearest?.path.length ?? 0)) nearest = listed;
  }
  return nearest?.oldPath && nearest.oldPath + path.slice(nearest.path.length);
}

function changesWithin(folder: string, oldFolder: string, paths: readonly ChangedPath[]): boolean {
  return paths.some(
    ({ path, oldPath, status }) =>
      (isUnder(path, status === 'deleted' ? oldFolder : folder) || isUnder(oldPath, oldFolder)) &&
      !ID_FILE.test(path),
  );
}
