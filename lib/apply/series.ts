// What the steps of applying a diff share, and pass on to each other.
import type { Emit } from '../../streams/core/core.js';
import type { PatternOptions } from '../../streams/core/file-choice.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import type { FileDiffEvent } from '../../streams/diff/events.js';
import type { HeapShare } from '../../streams/diff/syntax/held-length.js';
import type { FolderView } from './folder-view.js';

export interface Job {
  view: FolderView;
  options: PatternOptions & { strip?: number | undefined; encoding?: string | undefined };
  notify: Emit<NoticeEvent>;
  /** Counts what the steps keep until the end. */
  held: HeapShare;
}

/** One file's diff, with the paths that it has in the folder. */
export interface NamedFile {
  diff: FileDiffEvent;
  /** The paths as names; null on a side that has no file. */
  from: string | null;
  to: string | null;
  /** For a copy that is undone: the file that it must equal once its hunks are undone. */
  original?: string;
}

/** Takes the files of a series of patches. Most input is one patch. */
export interface SeriesSink<File> {
  add(file: File): void;
  endPatch(): void;
  end(): void;
}
