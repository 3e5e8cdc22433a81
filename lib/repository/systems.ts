// The version control systems. Only the checks for a root are loaded before one is used.
import { isArchiveFolder } from '../arch/archive/marks.js';
import { isTreeRoot } from '../arch/inventory/tree-root.js';
import { isGitRoot } from '../git/root.js';
import type { TreePath } from '../system/place.js';
import type { Repository, Work } from './repository.js';

export type SystemName = 'git' | 'arch';

/** What a system's `repository.ts` exports: each kind of work, with the place put first. */
export type Answers = {
  [Name in Work]: (
    place: TreePath,
    ...options: Parameters<Repository[Name]>
  ) => ReturnType<Repository[Name]>;
} & {
  /** Whether this system answers for a root that it shares with another. */
  takesPrecedence?: (root: string, needsContents: boolean) => boolean;
};

export interface System {
  name: SystemName;
  /** Completes "this is not in ...". */
  noun: string;
  isRoot: (folder: string) => boolean;
  /** Whether a folder holds revisions apart from any tree, so that it has a log and no more. */
  isArchive?: (folder: string) => boolean;
  /** Fails if the user's settings forbid a root that was searched for, not named. */
  checkFound?: (root: string) => Promise<void>;
  /** Options that it cannot honour, and whose absence would change its answer. */
  lacks?: readonly string[];
  load: () => Promise<Answers>;
}

export const SYSTEMS: readonly [System, ...System[]] = [
  {
    name: 'git',
    noun: 'a git repository',
    isRoot: isGitRoot,
    checkFound: async (root) => (await import('../git/run.js')).checkFoundRepository(root),
    load: () => import('../git/repository.js'),
  },
  {
    name: 'arch',
    noun: 'an Arch tree',
    isRoot: isTreeRoot,
    isArchive: isArchiveFolder,
    lacks: ['ignoreWhitespace', 'ignoreRev', 'ignoreRevsFile', 'findMoves', 'findCopies'],
    load: () => import('../arch/repository.js'),
  },
];
