import type { FileDiffEvent } from '../../streams/diff/events.js';
import { hasPrefix, strippedPaths, withoutFolders } from '../../streams/diff/read/strip.js';
import type { FolderView } from './folder-view.js';
import { nameOf, objectionTo, tidy } from './names.js';
import type { Job, NamedFile } from './series.js';

/** Turns the paths that a diff has into those of the folder. */
export class Namer {
  readonly #view: FolderView;
  readonly #options: Job['options'];
  /** What the first file that tells says of prefixes. It stands for those that do not tell. */
  #hasPrefixes: boolean | undefined;

  constructor({ view, options }: Job) {
    this.#view = view;
    this.#options = options;
  }

  /** Tells whether this file can be named without waiting for others. */
  learnFrom(file: FileDiffEvent): boolean {
    if (file.git ?? this.#options.strip !== undefined) return true;
    this.#hasPrefixes ??= hasPrefix(file);
    return this.#hasPrefixes !== undefined;
  }

  name(file: FileDiffEvent): NamedFile {
    const [from = null, to = null] = this.#strip(file).map((path) => path && tidy(path));
    const [oldPath, newPath] =
      file.status === 'modified' && from !== to ? this.#pickOne(file, from, to) : [from, to];
    return {
      diff:
        oldPath === file.oldPath && newPath === file.newPath ? file : { ...file, oldPath, newPath },
      from: oldPath && this.#nameOf(oldPath, file),
      to: newPath && this.#nameOf(newPath, file),
    };
  }

  #strip(file: FileDiffEvent): (string | null)[] {
    const { strip } = this.#options;
    if (strip !== undefined) return strippedPaths(file, strip);
    const paths = [file.oldPath, file.newPath];
    if (!(hasPrefix(file) ?? this.#hasPrefixes ?? !this.#startsInFolder(file))) return paths;
    // To take only the slash off an absolute path would be a guess at its root.
    return paths.map((path) => (path && !path.startsWith('/') ? withoutFolders(path, 1) : path));
  }

  #startsInFolder(file: FileDiffEvent): boolean {
    const [first = ''] = this.#nameOf(file.newPath ?? file.oldPath ?? '', file).split('/', 1);
    return objectionTo(first) !== undefined || this.#view.kindAt(first) !== undefined;
  }

  /** A diff of `f.orig` and `f` changes one file: the one that is there, and else the one that git would. */
  #pickOne(file: FileDiffEvent, from: string | null, to: string | null): [string, string] {
    const [oldPath, newPath] = [from ?? '', to ?? ''];
    const paths = newPath.startsWith(oldPath) ? [oldPath, newPath] : [newPath, oldPath];
    const isThere = (path: string): boolean => {
      const name = this.#nameOf(path, file);
      return !objectionTo(name) && this.#view.kindAt(name) !== undefined;
    };
    // Git's prefixes on two unlike names suggest a rename, which the diff does not state.
    const areAlike = oldPath.startsWith(newPath) || newPath.startsWith(oldPath);
    if (file.newPath?.startsWith('b/') && !areAlike) paths.pop();
    const path = paths.find(isThere) ?? paths[0] ?? '';
    return [path, path];
  }

  #nameOf(path: string, file: FileDiffEvent): string {
    return nameOf(path, file, this.#options.encoding);
  }
}
