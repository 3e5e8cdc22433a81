import type { NoticeEvent } from '../core/notice.js';
import type { RevisionEvent } from '../log/events.js';

export type { NoticeEvent };

export type RevisionSummary = Pick<
  RevisionEvent,
  'id' | 'summary' | 'creator' | 'email' | 'date' | 'timezone'
>;

/** One line of a file, with the revision that last wrote it. */
export interface AnnotationEvent {
  type: 'annotation';
  path: string;
  /** Counted from 1. */
  line: number;
  /** Without its line end. */
  text: string;
  /** Null where history cannot tell, and for an uncommitted line. */
  revision: RevisionSummary | null;
  /** The line is an edit in the working tree. */
  uncommitted?: true;
  /** The file's path in the last revision, where the working tree has renamed it. */
  committedPath?: string;
}

export type AnnotateEvent = AnnotationEvent | NoticeEvent;

export interface AuthorShare {
  creator: string;
  email: string;
  lines: number;
  /** From `readOwners`: when the newest of these lines was written, and the author's zone then. */
  date?: string;
  timezone?: string;
}

/** Whose the lines of one file or folder are, or those of all files. */
export interface AuthorsEvent {
  type: 'authors';
  /** A folder's ends in `/`. Null for the total, which comes last. */
  path: string | null;
  lines: number;
  /** Most lines first. */
  authors: AuthorShare[];
  /** Lines that have no author: edits in the working tree, and those that history cannot place. */
  uncommitted: number;
  unknown: number;
}
