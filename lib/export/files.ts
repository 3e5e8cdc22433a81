// What of a tree's change git can hold.
import { type ArchMember, parentOf } from '../arch/changeset/members.js';
import { isRefusedByGit } from '../system/git-names.js';
import type { Losses } from './losses.js';
import { isFile, isSameFile, TREE_RULES, type TreeChange } from './trees.js';

/** By path: a file or symlink to write, or undefined for one to remove. */
export type FileChanges = Map<string, ArchMember | undefined>;

/** What a umask of 022 or 002 leaves, which is what a checkout of git's gives again. */
const USUAL_MODES = new Set([0o644, 0o664, 0o755, 0o775]);

export function isRefused(path: string, member: ArchMember | undefined): boolean {
  return isRefusedByGit(path, member?.kind === 'symlink');
}

/** Contents are compared, since a change of id removes and adds a file that stays the same. */
export function fileChangesOf(change: TreeChange, losses: Losses): FileChanges {
  const changes: FileChanges = new Map();
  for (const [path, before] of change.replaced) {
    if (path === TREE_RULES) continue;
    const member = change.members.get(path);
    const isLeftOut = isRefused(path, member);
    if (isLeftOut && isFile(member)) losses.add('refusedName', path);
    const after = isFile(member) && !isLeftOut ? member : undefined;
    if (member && member.kind !== 'symlink' && !USUAL_MODES.has(member.mode)) {
      losses.add('permissions', `${path} (${member.mode.toString(8)})`);
    }
    if (!isSameFile(isRefused(path, before) ? undefined : before, after)) changes.set(path, after);
  }
  for (const folder of newEmptyFolders(change)) losses.add('emptyFolder', folder);
  return changes;
}

function newEmptyFolders({ members, replaced }: TreeChange): Set<string> {
  const folders = new Set(
    Array.from(replaced.keys(), (path) => (members.has(path) ? path : parentOf(path))).filter(
      (path) => members.get(path)?.kind === 'directory' && !isRefused(path, undefined),
    ),
  );
  // What was just written mostly settles it, which spares a pass over the tree.
  for (const paths of [replaced.keys(), members.keys()]) {
    for (const path of paths) {
      if (folders.size === 0) break;
      if (members.has(path)) folders.delete(parentOf(path));
    }
  }
  return folders;
}
