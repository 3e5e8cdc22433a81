import type { FileEvent, HunkEvent } from '../events.js';
import type { SavedLine } from './saved-lines.js';

/** Why a header that began cannot stand. */
export interface HeaderFault {
  reason: string;
}

/** The lines above a file's first hunk, taken one at a time. */
export interface FileHeader {
  readonly lines: SavedLine[];
  /** True once no further line can belong to it. */
  readonly isComplete: boolean;
  /** Whether hunks may follow the lines taken so far. */
  readonly takesHunks: boolean;
  /** Whether its `---` and `+++` lines have both come. */
  readonly hasLabels: boolean;
  /** Takes the line's text if it belongs here; the caller then adds the line to `lines`. */
  take(text: string): boolean;
  /** The file; a fault; or undefined if these lines only looked like a header. */
  describe(next: Follower): FileEvent | HeaderFault | undefined;
}

/** What comes after a header: its first hunk, some other line, or the end of the input. */
export type Follower = HunkEvent | 'line' | 'end';
