// Builds any revision's tree in memory: from the nearest stored tree, through each changeset.
import { posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { encodeText } from '../../../streams/core/encoding.js';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import type { StageOptions } from '../../../streams/core/options.js';
import { levelOf, previousLevel, versionOf } from '../../../streams/tla/names.js';
import type { ArchChangeset, ChangesetEntry } from '../changeset/changeset.js';
import {
  Allowance,
  type ArchMember,
  findStray,
  type Members,
  NO_CONTENT,
  parentOf,
  type UnpackOptions,
} from '../changeset/members.js';
import { parsePatch } from '../changeset/patch.js';
import type { ArchiveFolder } from './folder.js';

export interface BuildOptions extends UnpackOptions, StageOptions {
  /** Hears of each changeset that is applied, oldest first. */
  onChangeset?: ((revision: string, changeset: ArchChangeset) => void) | undefined;
}

const DEFAULT_MODES = { file: 0o644, directory: 0o755, symlink: 0o777 };
/** Archives are read synchronously, so the event loop is given a turn this often. */
export const REVISIONS_PER_TURN = 64;
const LF = Buffer.from('\n');

/** tla's scratch files and caches, which are never part of a revision. */
const NOT_SOURCE = /(?:^|\/)(?:,,|\+\+)/;

/** A stored tree as `tla get` would leave it, but without caches. */
export function asCheckout(stored: Members, version: string, options: UnpackOptions = {}): Members {
  const allowance = new Allowance(version, options);
  const members = new Map([...stored].filter(([path]) => !NOT_SOURCE.test(path)));
  // A changeset does not list the folders that its new patch logs need.
  for (const path of members.keys()) {
    allowance.take(0);
    const parent = parentOf(path);
    if (parent === '' || members.has(parent)) continue;
    members.set(parent, { kind: 'directory', mode: DEFAULT_MODES.directory, content: NO_CONTENT });
  }
  const content = Buffer.from(`${version}\n`);
  return members.set('{arch}/++default-version', {
    kind: 'file',
    mode: DEFAULT_MODES.file,
    content,
  });
}

/** `folderOf` gives the archive that holds a revision, since tags can lead into other archives. */
export async function buildTree(
  revision: string,
  folderOf: (revision: string) => ArchiveFolder,
  options: BuildOptions = {},
): Promise<Members> {
  const steps = new Map<string, ArchiveFolder>();
  let id = revision;
  let lastTag: string | undefined;
  let members: Members | undefined;
  for (let folder = folderOf(id); !(members = folder.readTree(id)); folder = folderOf(id)) {
    steps.set(id, folder);
    const continued = folder.continuationOf(id);
    if (continued !== undefined) lastTag = folder.continuationPath(id);
    id = continued ?? revisionBefore(id, folder);
    if (steps.has(id)) {
      const reason = `the tags loop: ${id} is its own ancestor`;
      throw new RevstreamError('BAD_HISTORY', reason, { path: lastTag });
    }
  }
  const tree = new GrowingTree(members, new Allowance(revision, options));
  for (const [index, [step, folder]] of [...steps].reverse().entries()) {
    if (index % REVISIONS_PER_TURN === 0) await setImmediate();
    options.signal?.throwIfAborted();
    const changeset = folder.readChangeset(step);
    if (!changeset) continue;
    tree.apply(changeset);
    options.onChangeset?.(step, changeset);
  }
  const stray = findStray(members);
  if (stray === undefined) return members;
  const reason = `in ${revision}, ${quote(stray)} lies under a symlink or a file`;
  throw new RevstreamError('UNSAFE_PATH', reason, { path: folderOf(revision).path });
}

function revisionBefore(revision: string, folder: ArchiveFolder): string {
  const [version, level] = [versionOf(revision), levelOf(revision)];
  const before = previousLevel(level) ?? levelBefore(level, folder.levels(version));
  if (before !== undefined) return `${version}--${before}`;
  const reason = `neither a tree nor an ancestor is stored for ${revision}`;
  throw new RevstreamError('BAD_ARCHIVE', reason, { path: folder.path });
}

function levelBefore(level: string, levels: string[]): string | undefined {
  return levels[levels.indexOf(level) - 1];
}

class GrowingTree {
  readonly #members: Members;
  readonly #allowance: Allowance;

  constructor(members: Members, allowance: Allowance) {
    this.#members = members;
    this.#allowance = allowance;
    for (const { content } of members.values()) allowance.take(content.length);
  }

  /** Everything is lifted out before anything is put back, since renames can swap two paths. */
  apply(changeset: ArchChangeset): void {
    try {
      const lifted = changeset.entries.map(
        (entry) => [entry.newPath, changed(this.#lift(entry.oldPath), entry)] as const,
      );
      for (const [path, member] of [...lifted, ...this.#liftFromMovedFolders(changeset)]) {
        if (path !== null) this.#put(path, member);
      }
    } catch (error) {
      throw withPath(error, changeset.source);
    }
  }

  /** A changeset does not list the unchanged files of a folder that moves. */
  #liftFromMovedFolders({ entries }: ArchChangeset): (readonly [string, ArchMember])[] {
    const moves = new Map<string | null, string>();
    for (const { directory, oldPath, newPath } of entries) {
      if (directory && oldPath && newPath && oldPath !== newPath) moves.set(oldPath, newPath);
    }
    if (moves.size === 0) return [];
    return [...this.#members].flatMap(([path, member]) => {
      const folder = moves.get(parentOf(path));
      if (folder === undefined) return [];
      this.#lift(path);
      return [[`${folder}/${posix.basename(path)}`, member] as const];
    });
  }

  #lift(path: string | null): ArchMember | undefined {
    const member = path === null ? undefined : this.#members.get(path);
    if (path === null || !member) return undefined;
    this.#members.delete(path);
    this.#allowance.giveBack(member.content.length);
    return member;
  }

  #put(path: string, member: ArchMember): void {
    this.#allowance.take(member.content.length);
    this.#members.set(path, member);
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

/** Applies a diff exactly: a line that is not as the diff says is an error. */
function patched(old: Buffer, patch: Buffer, path: string): Buffer {
  const pieces: Buffer[] = [];
  let at = 0;
  let linesPassed = 0;
  for (const event of parsePatch(patch)) {
    const from = at;
    const linesBefore = event.oldLines === 0 ? event.oldStart : event.oldStart - 1;
    for (; linesPassed < linesBefore; linesPassed++) {
      at = old.indexOf(LF, at) + 1;
      if (at === 0) throw misfit(path, `has no line ${linesBefore}`);
    }
    pieces.push(old.subarray(from, at));
    for (const { kind, text, encoding, noNewline } of event.lines) {
      const line = encodeText(noNewline ? text : `${text}\n`, encoding);
      if (kind !== 'delete') pieces.push(line);
      if (kind === 'add') continue;
      linesPassed++;
      if (!line.equals(old.subarray(at, (at += line.length)))) {
        throw misfit(path, `differs from the diff at line ${linesPassed}`);
      }
    }
  }
  return Buffer.concat([...pieces, old.subarray(at)]);
}

function misfit(path: string, how: string): RevstreamError {
  return new RevstreamError('BAD_HISTORY', `the changeset does not apply: ${quote(path)} ${how}`);
}
