import type { ChangedPath } from '../../log/events.js';

export type Direction = 'forwards' | 'backwards';

/** Where the paths of a tree go in one revision. A renamed directory takes its contents along. */
export class Renames {
  readonly files = new Map<string, string>();
  readonly directories = new Map<string, string>();

  constructor(changes: readonly ChangedPath[], direction: Direction) {
    for (const { path, oldPath, status, directory } of changes) {
      if (status !== 'renamed' || oldPath === undefined) continue;
      const renames = directory ? this.directories : this.files;
      if (direction === 'forwards') renames.set(oldPath, path);
      else renames.set(path, oldPath);
    }
  }

  /** A file's own rename counts first, then that of its nearest renamed directory. */
  apply(path: string): string {
    const renamed = this.files.get(path);
    if (renamed !== undefined || this.directories.size === 0) return renamed ?? path;
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const directory = this.directories.get(path.slice(0, end));
      if (directory !== undefined) return directory + path.slice(end);
    }
    return path;
  }
}
