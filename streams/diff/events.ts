import type { NoticeEvent } from '../core/notice.js';
import type { ProblemEvent } from '../core/problem.js';
import type { FileStatus } from '../core/revision.js';

export type { FileStatus };

/** How an event's text was saved, where that is not plain UTF-8 with line feeds. */
export interface Spelling {
  /** The encoding of text that was not UTF-8. */
  encoding?: string;
  /** The diff's own lines ended in CRLF; the event's text has that CR removed. */
  crlf?: true;
  /** A UTF-8 byte-order mark came first. */
  bom?: true;
}

/** The start of one file's diff. Its hunks and its `file-end` follow. */
export interface FileEvent extends Spelling {
  type: 'file';
  /** Null for an added file. */
  oldPath: string | null;
  /** Null for a deleted file. */
  newPath: string | null;
  status: FileStatus;
  binary: boolean;
  /** The diff is in git's format, so its paths have lost their prefixes. */
  git?: true;
  /** Octal, as git writes it: `100644`, `120000` for a symlink, `160000` for a submodule. */
  oldMode?: string;
  newMode?: string;
  /** Git's object names, often abbreviated. */
  oldHash?: string;
  newHash?: string;
  /** What follows the path on the `---` line, as written: a time, or a revision. */
  oldTime?: string;
  newTime?: string;
  /** Percent, for a rename or a copy. */
  similarity?: number;
  /** Percent, for a file that git took as rewritten. */
  dissimilarity?: number;
  /** A merge's diff against several parents. */
  combined?: true;
  /** Under `lenient`: the file is deleted whatever it holds, as `*** Delete File` says. */
  anyContent?: true;
  /** The header's lines as written. Without it, `formatDiff` writes a header from the fields. */
  header?: string;
}

export interface HunkLine {
  kind: 'context' | 'add' | 'delete';
  /** Without the leading marker and the line feed. The CR of a CRLF file stays. */
  text: string;
  /** Counted from 1; null where that side lacks the line. */
  oldLine: number | null;
  newLine: number | null;
  /** The file ends here without a line feed. */
  noNewline?: true;
  /** The line that said so, with its line end, where it is not the usual English one. */
  notice?: { text: string; encoding?: string };
  /** The marker columns, where `kind` does not tell them: a combined diff, a stripped blank line. */
  markers?: string;
  /** The line's end in the diff, where it differs from that of the hunk's header. */
  eol?: string;
  /** The encoding of a line that was not UTF-8. */
  encoding?: string;
}

export interface LineRange {
  start: number;
  lines: number;
}

/** A hunk, or one piece of a large hunk. Every piece carries the whole hunk's ranges. */
export interface HunkEvent extends Spelling {
  type: 'hunk';
  oldStart: number;
  oldLines: number;
  newStart: number;
  newLines: number;
  /** What follows the closing `@@`, such as a function's name. */
  heading: string;
  lines: HunkLine[];
  /** Set on each piece after the first. */
  continued?: true;
  /** Under `lenient`: the ranges were mended to fit the lines. */
  repaired?: true;
  /** Under `lenient`: the diff gave no line numbers, so those of the hunk and its lines are guesses. */
  guessed?: true;
  /** Lines that stand above a guessed hunk in the old file, in order: `@@ class A`, `@@ def f():`. */
  scope?: string[];
  /** The hunk ends where the file does, as `*** End of File` says. */
  atEnd?: true;
  /** A combined diff's range in each parent; the first is also `oldStart` and `oldLines`. */
  parents?: LineRange[];
  /** The `@@` line, where it is not written the way git would write these fields. */
  header?: string;
}

export interface FileEndEvent {
  type: 'file-end';
  added: number;
  deleted: number;
  /** The file's diff was damaged, and the counts are of what could be read. */
  damaged?: true;
}

/** Whole lines, with their line ends, that are not hunks: messages, signatures, binary patches. */
export interface TextEvent extends Spelling {
  type: 'text';
  text: string;
}

export type DiffEvent = FileEvent | HunkEvent | FileEndEvent | TextEvent | ProblemEvent;

/** Only a lenient reading gives notices. */
export type LenientDiffEvent = DiffEvent | NoticeEvent;

/** What a stage for diffs takes: their events, maybe among the revisions of a log. */
export type DiffInput = LenientDiffEvent | { type: 'revision' };

/** One file's whole diff, from `groupFiles`. */
export interface FileDiffEvent extends Omit<FileEvent, 'type'>, Omit<FileEndEvent, 'type'> {
  type: 'file-diff';
  /** Each is whole, however large. */
  hunks: HunkEvent[];
  /** The lines below `GIT binary patch`. */
  binaryPatch?: string;
}
