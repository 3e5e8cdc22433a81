import type { ProblemEvent } from '../core/problem.js';
import type { RevisionEvent } from '../core/revision.js';

/** tla's six classes of names; `tree` is the root of a nested tree. */
export type EntryCategory = 'source' | 'precious' | 'backup' | 'junk' | 'unrecognized' | 'tree';

export type EntryKind = 'file' | 'directory' | 'symlink';

/** One name in a tree's inventory. */
export interface EntryEvent {
  type: 'entry';
  path: string;
  /** Null only for saved output that has no class column. */
  category: EntryCategory | null;
  /** Null only for saved output that was made without `--kind`. */
  kind: EntryKind | null;
  /** It is named like source, but has no id. */
  untagged: boolean;
  /** Only source has one. */
  id: string | null;
  /** The encoding of a path that is not UTF-8. */
  encoding?: string;
}

/** What is different about a modified path. */
export type Modification =
  'text' | 'binary' | 'permissions' | 'symlink-target' | 'file-to-symlink' | 'symlink-to-file';

/** One change to a path. A path that changed in several ways has several. */
export interface ChangeEvent {
  type: 'change';
  /** The path after the change; for a deleted one, the path it had. */
  path: string;
  /** Where a renamed path came from. */
  oldPath?: string;
  status: 'added' | 'deleted' | 'modified' | 'renamed';
  directory: boolean;
  /** Given when `status` is `modified`, unless a merge swapped a file and a symlink, either way. */
  modification?: Modification;
  /** A merge could not apply the change. */
  conflict?: true;
  /** The conflict is that the tree lacks the path. */
  missing?: true;
}

/** A version in an archive's outline. Its revisions follow, if the outline lists them. */
export interface VersionEvent {
  type: 'version';
  /** The full name. */
  id: string;
  archive: string;
  category: string;
  /** Null for a version without a branch. */
  branch: string | null;
  /** The number alone, as `1.0`. */
  version: string;
  /** The oldest and newest level; null where the outline gives no range, as for an empty version. */
  first: string | null;
  last: string | null;
}

export type InventoryEvent = EntryEvent | ProblemEvent;
export type ChangesEvent = ChangeEvent | ProblemEvent;
export type RevisionsEvent = RevisionEvent | ProblemEvent;
export type BrowseEvent = VersionEvent | RevisionEvent | ProblemEvent;
