// Each revision's tree, from its parent's by one changeset. Paths have one character for each byte.
import { RevstreamError } from '../../streams/core/error.js';
import { archiveOf, isControlPath } from '../../streams/tla/names.js';
import { NOT_SOURCE, strayError } from '../arch/archive/build-tree.js';
import { type Notify, skipNotice } from '../arch/archive/notices.js';
import { GrowingTree, type Replaced } from '../arch/changeset/growing-tree.js';
import {
  type ArchMember,
  type MemberOptions,
  type Members,
  parentOf,
  type UnpackOptions,
} from '../arch/changeset/members.js';
import type { Revision } from './graph.js';
import { Heritage } from './heritage.js';

export const TREE_RULES = '{arch}/=tagging-method';

/** Without the patch logs, a tree does not grow with its history. */
const isKept = (path: string): boolean =>
  path === TREE_RULES || !(isControlPath(path) || NOT_SOURCE.test(path));

export interface TreeChange {
  members: Members;
  /** How it differs from its parent's. */
  replaced: Replaced;
}

interface Step {
  tree: GrowingTree;
  replaced: Replaced;
}

export const isExecutable = ({ mode }: ArchMember): boolean => (mode & 0o100) !== 0;

/** Whether git would see no difference. It sees no folders. */
export function isSameFile(a: ArchMember | undefined, b: ArchMember | undefined): boolean {
  if (!isFile(a) || !isFile(b)) return isFile(a) === isFile(b);
  const isSameMode = a.kind === 'symlink' || isExecutable(a) === isExecutable(b);
  return a.kind === b.kind && isSameMode && a.content.equals(b.content);
}

/** A plain file or a symlink. */
export function isFile(member: ArchMember | undefined): member is ArchMember {
  return member !== undefined && member.kind !== 'directory';
}

export class Trees {
  readonly #options: MemberOptions;
  readonly #notify: Notify;
  readonly #heritage: Heritage<GrowingTree>;

  constructor(order: readonly Revision[], limits: UnpackOptions, notify: Notify) {
    this.#options = { ...limits, only: isKept };
    this.#notify = notify;
    this.#heritage = new Heritage(order, ({ members }) => this.#grow(new Map(members)));
  }

  /** Give it the revisions in their order. The result holds until the next call. */
  next(revision: Revision): TreeChange {
    const inherited = this.#heritage.take(revision);
    const { tree, replaced } =
      inherited && !revision.needsCachedTree
        ? this.#advance(inherited, revision)
        : this.#takeWhole(this.#storedTree(revision), inherited?.members);
    this.#heritage.leave(revision, tree);
    return { members: tree.members, replaced };
  }

  /** Stands in for `next`, or follows one that failed. False if there is no sound cached tree. */
  resumeFromCache(revision: Revision): boolean {
    const cached = revision.folder.readCachedTree(revision.id, isKept);
    if (cached instanceof Map) this.#heritage.leave(revision, this.#grow(cached));
    return cached instanceof Map;
  }

  #grow(members: Members): GrowingTree {
    return new GrowingTree(members, 'the tree', this.#options);
  }

  #takeWhole(members: Members, before: Members | undefined): Step {
    const paths = [...members.keys(), ...(before?.keys() ?? [])];
    const replaced: Replaced = new Map(paths.map((path) => [path, before?.get(path)]));
    return { tree: this.#grow(members), replaced };
  }

  #storedTree({ id, folder, continuationOf, needsCachedTree }: Revision): Members {
    const imported = needsCachedTree ? undefined : folder.readImport(id, isKept);
    const members = imported ?? folder.readCachedTree(id, isKept);
    if (!(members instanceof Map)) {
      const ancestor = continuationOf ?? id;
      const reason =
        `it continues ${ancestor}, and has no sound cached tree; ` +
        `give the folder of the archive ${archiveOf(ancestor)} too`;
      throw new RevstreamError('NOT_FOUND', reason, { path: folder.path });
    }
    if (continuationOf !== undefined && !needsCachedTree) {
      const message = `the history starts at ${id}: it continues ${continuationOf}, which none of the archives holds`;
      this.#notify({ type: 'notice', code: 'HISTORY_CUT', message });
    }
    return members;
  }

  #advance(tree: GrowingTree, revision: Revision): Step {
    const { id, folder } = revision;
    const changeset = folder.readChangeset(id);
    const replaced = changeset ? tree.apply(changeset) : new Map<string, undefined>();
    const stray = findNewStray(tree.members, replaced);
    if (stray !== undefined) throw strayError(stray, id, folder);

    const cached = folder.readCachedTree(id, isKept);
    if (!(cached instanceof Map)) return { tree, replaced };
    const differing = [...new Set([...cached.keys(), ...tree.members.keys()])].filter(
      (path) => !isSameFile(cached.get(path), tree.members.get(path)),
    );
    if (differing.length === 0) return { tree, replaced };
    const reason = `its changesets do not give its cached tree, which is taken instead, as tla takes it`;
    this.#notify({ ...skipNotice(`the changeset of ${id}`, reason), path: folder.path });
    for (const path of differing) {
      if (!replaced.has(path)) replaced.set(path, tree.members.get(path));
    }
    return { tree: this.#grow(cached), replaced };
  }
}

/** A path that was just put under a file or a symlink, which git would drop for it in silence. */
function findNewStray(members: Members, replaced: Replaced): string | undefined {
  for (const [path, before] of replaced) {
    if (before || !members.has(path)) continue;
    for (let folder = parentOf(path); folder !== ''; folder = parentOf(folder)) {
      if (isFile(members.get(folder))) return path;
    }
  }
  return undefined;
}
