// Which files of a diff are applied, and what their names in the folder are.
import { RevstreamError } from '../../streams/core/error.js';
import { fileChoiceOf, type PatternOptions } from '../../streams/core/file-choice.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import type { FileDiffEvent } from '../../streams/diff/events.js';
import { hasPrefix, strippedPaths, withoutFolders } from '../../streams/diff/read/strip.js';
import type { FolderView } from './folder-view.js';
import { nameOf, objectionTo, tidy, unsafe } from './names.js';

/** One file's diff, whose paths are now those from the folder. */
export interface NamedFile {
  diff: FileDiffEvent;
  /** The paths as names; null on a side that has no file. */
  from: string | null;
  to: string | null;
  /** For a copy that is undone: the file that it must equal once its hunks are undone. */
  original?: string;
}

interface Options extends PatternOptions {
  strip?: number | undefined;
  encoding?: string | undefined;
}

export function chooseFiles(
  patches: FileDiffEvent[][],
  view: FolderView,
  options: Options,
  notices: NoticeEvent[],
): NamedFile[][] {
  const skip = (message: string): void => {
    notices.push({ type: 'notice', code: 'SKIPPED', message });
  };
  if (!patches.some((files) => files.some(changesSomething))) {
    throw new RevstreamError('DOES_NOT_APPLY', 'the diff changes nothing: it may be cut off');
  }
  const namer = new Namer(view, options, patches.flat());
  const choice = fileChoiceOf(options);
  const chosen = patches.map((files) =>
    files.flatMap((file) => {
      const named = namer.name(file);
      const { oldPath, newPath } = named.diff;
      if (choice && [oldPath, newPath].filter(choice.wants).length === 0) return [];
      if (changesSomething(file)) return [checked(named)];
      skip(`left out ${newPath ?? ''}, whose diff changes nothing`);
      return [];
    }),
  );
  choice?.warnings().forEach(skip);
  return chosen;
}

function changesSomething({ status, binary, hunks, oldMode, newMode }: FileDiffEvent): boolean {
  return status !== 'modified' || binary || hunks.length > 0 || oldMode !== newMode;
}

function checked(file: NamedFile): NamedFile {
  for (const name of [file.from, file.to]) {
    if (name === '') throw new RevstreamError('BAD_HEADER', 'these hunks name no file');
    const objection = name === null ? undefined : objectionTo(name);
    if (name !== null && objection) throw unsafe(name, objection);
  }
  return file;
}

class Namer {
  readonly #view: FolderView;
  readonly #options: Options;
  /** What the first file that tells says of prefixes. It stands for those that do not tell. */
  readonly #hasPrefixes: boolean | undefined;

  constructor(view: FolderView, options: Options, files: FileDiffEvent[]) {
    this.#view = view;
    this.#options = options;
    const telling = files.find((file) => !file.git && hasPrefix(file) !== undefined);
    this.#hasPrefixes = telling && hasPrefix(telling);
  }

  name(file: FileDiffEvent): NamedFile {
    const [from = null, to = null] = this.#strip(file).map((path) => path && tidy(path));
    const [oldPath, newPath] =
      file.status === 'modified' && from !== to ? this.#pickOne(file, from, to) : [from, to];
    return {
      diff: { ...file, oldPath, newPath },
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
    const path = paths.find(isThere) ?? paths[0] ?? '';
    return [path, path];
  }

  #nameOf(path: string, file: FileDiffEvent): string {
    return nameOf(path, file, this.#options.encoding);
  }
}
