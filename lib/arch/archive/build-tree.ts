// Builds any revision's tree in memory: from the nearest stored tree, through each changeset.
import { setImmediate } from 'node:timers/promises';
import { quote, RevstreamError } from '../../../streams/core/error.js';
import type { StageOptions } from '../../../streams/core/options.js';
import { levelOf, previousLevel, versionOf } from '../../../streams/tla/names.js';
import type { ArchChangeset } from '../changeset/changeset.js';
import { GrowingTree } from '../changeset/growing-tree.js';
import {
  Allowance,
  DEFAULT_MODES,
  findStray,
  type Members,
  NO_CONTENT,
  parentOf,
  type UnpackOptions,
} from '../changeset/members.js';
import type { ArchiveFolder } from './folder.js';
import type { FolderSet } from './folder-set.js';

export interface BuildOptions extends UnpackOptions, StageOptions {
  /** Hears of each changeset that is applied, oldest first. */
  onChangeset?: ((revision: string, changeset: ArchChangeset) => void) | undefined;
}

/** Archives are read synchronously, so the event loop is given a turn this often. */
export const REVISIONS_PER_TURN = 64;

/** tla's scratch files and caches, which are never part of a revision. */
export const NOT_SOURCE = /(?:^|\/)(?:,,|\+\+)/;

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

/** Tags can lead into any of `folders`. */
export async function buildTree(
  revision: string,
  folders: FolderSet,
  options: BuildOptions = {},
): Promise<Members> {
  const { members, steps } = findStoredTree(revision, folders);
  const tree = new GrowingTree(members, revision, options);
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
  throw strayError(stray, revision, folders.require(revision));
}

export function strayError(
  stray: string,
  revision: string,
  folder: { path: string },
): RevstreamError {
  const reason = `in ${revision}, ${quote(stray)} lies under a symlink or a file`;
  return new RevstreamError('UNSAFE_PATH', reason, { path: folder.path });
}

/** The nearest sound tree, and the revisions that lead back to it, newest first. */
function findStoredTree(
  revision: string,
  folders: FolderSet,
): { members: Members; steps: Map<string, ArchiveFolder> } {
  const steps = new Map<string, ArchiveFolder>();
  let lastTag: string | undefined;
  let damage: RevstreamError | undefined;
  for (let id = revision; ;) {
    // With no way round it, a damaged cached tree is the fault to name.
    if (damage && !folders.find(id)) throw damage;
    const folder = folders.require(id);
    const members = folder.readImport(id) ?? folder.readCachedTree(id);
    if (members instanceof Map) return { members, steps };
    damage = members ?? damage;
    steps.set(id, folder);
    const continued = folder.continuationOf(id);
    if (continued !== undefined) lastTag = folder.continuationPath(id);
    id = continued ?? revisionBefore(id, folder);
    if (steps.has(id)) throw loopError(id, lastTag);
  }
}

export function loopError(revision: string, path: string | undefined): RevstreamError {
  const reason = `the tags loop: ${revision} is its own ancestor`;
  return new RevstreamError('BAD_HISTORY', reason, { path });
}

/** What a revision that is neither a tag nor an import follows. */
export function revisionBefore(
  revision: string,
  folder: Pick<ArchiveFolder, 'path' | 'levels'>,
): string {
  const [version, level] = [versionOf(revision), levelOf(revision)];
  const before = previousLevel(level) ?? levelBefore(level, folder.levels(version));
  if (before !== undefined) return `${version}--${before}`;
  const reason = `neither a tree nor an ancestor is stored for ${revision}`;
  throw new RevstreamError('BAD_ARCHIVE', reason, { path: folder.path });
}

function levelBefore(level: string, levels: string[]): string | undefined {
  return levels[levels.indexOf(level) - 1];
}
