// A tree in memory, to which changesets are applied.
import { posix } from 'node:path';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import { applyHunks } from '../../../streams/diff/apply/apply-hunks.js';
import type { ArchChangeset, ChangesetEntry } from './changeset.js';
import {
  Allowance,
  type ArchMember,
  DEFAULT_MODES,
  type MemberOptions,
  type Members,
  NO_CONTENT,
  parentOf,
} from './members.js';
import { parsePatch } from './patch.js';

/** What was at each path that a changeset touched; undefined where there was nothing. */
export type Replaced = Map<string, ArchMember | undefined>;

export class GrowingTree {
  /** A member is never changed, only replaced, so trees can share them. */
  readonly members: Members;
  readonly #allowance: Allowance;
  readonly #only: MemberOptions['only'];

  /** `name` stands for the tree in errors. Changes to paths that `only` refuses are left out. */
  constructor(members: Members, name: string, options: MemberOptions) {
    this.members = members;
    this.#allowance = new Allowance(name, options);
    this.#only = options.only;
    for (const { content } of members.values()) this.#allowance.take(content.length);
  }

  /** Everything is lifted out before anything is put back, since renames can swap two paths. */
  apply(changeset: ArchChangeset): Replaced {
    const replaced: Replaced = new Map();
    try {
      const entries = changeset.entries.filter(
        ({ oldPath, newPath }) => this.#only?.(newPath ?? oldPath ?? '') ?? true,
      );
      const lifted = entries.map(
        (entry) => [entry.newPath, changed(this.#lift(entry.oldPath, replaced), entry)] as const,
      );
      for (const [path, member] of [...lifted, ...this.#liftFromMovedFolders(entries, replaced)]) {
        if (path !== null) this.#put(path, member, replaced);
      }
    } catch (error) {
      throw withPath(error, changeset.source);
    }
    return replaced;
  }

  /** A changeset does not list the unchanged files of a folder that moves. */
  #liftFromMovedFolders(
    entries: ChangesetEntry[],
    replaced: Replaced,
  ): (readonly [string, ArchMember])[] {
    const moves = new Map<string | null, string>();
    for (const { directory, oldPath, newPath } of entries) {
      if (directory && oldPath && newPath && oldPath !== newPath) moves.set(oldPath, newPath);
    }
    if (moves.size === 0) return [];
    return [...this.members].flatMap(([path, member]) => {
      const folder = moves.get(parentOf(path));
      if (folder === undefined) return [];
      this.#lift(path, replaced);
      return [[`${folder}/${posix.basename(path)}`, member] as const];
    });
  }

  #lift(path: string | null, replaced: Replaced): ArchMember | undefined {
    const member = path === null ? undefined : this.members.get(path);
    if (path === null || !member) return undefined;
    replaced.set(path, member);
    this.members.delete(path);
    this.#allowance.giveBack(member.content.length);
    return member;
  }

  #put(path: string, member: ArchMember, replaced: Replaced): void {
    if (!replaced.has(path)) replaced.set(path, this.members.get(path));
    this.#allowance.take(member.content.length);
    this.members.set(path, member);
  }
}

function changed(old: ArchMember | undefined, entry: ChangesetEntry): ArchMember {
  const { directory, oldPath, after, patch, newMode } = entry;
  if (!old && oldPath !== null && !directory) throw misfit(oldPath, 'is not in the tree before it');
  const kind = directory ? 'directory' : (after?.kind ?? old?.kind ?? 'file');
  const mode = newMode ?? (old?.kind === kind ? old.mode : DEFAULT_MODES[kind]);
  // A copy, so that one small file does not keep its whole tarball in memory.
  const content = after ? Buffer.from(after.content) : (old?.content ?? NO_CONTENT);
  return { kind, mode, content: patch ? patched(content, patch, oldPath ?? '') : content };
}

function patched(old: Buffer, patch: Buffer, path: string): Buffer {
  try {
    return applyHunks(old, parsePatch(patch), { maxOffset: 0 });
  } catch (error) {
    if (!(error instanceof RevstreamError) || error.code !== 'DOES_NOT_APPLY') throw error;
    throw misfit(path, `differs from the diff at line ${error.line ?? 1}`, error);
  }
}

function misfit(path: string, how: string, cause?: unknown): RevstreamError {
  const reason = `the changeset does not apply: ${quote(path)} ${how}`;
  return new RevstreamError('BAD_HISTORY', reason, { cause });
}
