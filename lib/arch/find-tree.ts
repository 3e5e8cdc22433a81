// Finds the tree that holds a path, and whether Arch or git answers for it.
import { dirname, relative, sep } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { choiceOption } from '../../streams/core/options.js';
import { archiveOf } from '../../streams/tla/names.js';
import { isGitRoot } from '../git/root.js';
import { placeOf } from '../system/place.js';
import { listFolder } from './disk.js';
import { archiveLocation, libraryFolders } from './params.js';
import { isTreeRoot, logRevisions, logVersions } from './tree-logs.js';

type System = 'git' | 'arch';

export interface SystemOptions {
  /** Whose history to read, where a path is in both a git repository and an Arch tree. */
  system?: System | undefined;
}

interface TreeRequest extends SystemOptions {
  /** Naming an archive asks for Arch. */
  archives?: readonly string[] | undefined;
  /** The work needs what revisions hold, which an Arch tree's logs do not tell. */
  needsArchive?: boolean;
}

export interface FoundTree {
  system: System;
  root: string;
  /** The path from the root, with `/` between its parts; empty for the root itself. */
  scope: string;
}

const TREE_NAMES = { git: 'a git repository', arch: 'an Arch tree' };

export function checkSystem({ system }: SystemOptions): void {
  choiceOption('system', system, ['git', 'arch']);
}

export function checkArchives(archives: readonly string[] = []): void {
  if (Array.isArray(archives) && archives.every((path) => typeof path === 'string')) return;
  throw new RevstreamError('BAD_OPTION', 'archives must be an array of folders');
}

/** The nearest tree that holds `path`, which need not exist; with `system`, the nearest of those. */
export function findTree(path: string, request: TreeRequest): FoundTree {
  checkSystem(request);
  const wanted = request.system ?? (request.archives?.length ? 'arch' : undefined);
  const { folder, location } = placeOf(path);
  for (let root = folder; ; root = dirname(root)) {
    const isArch = wanted !== 'git' && isTreeRoot(root);
    const isGit = wanted !== 'arch' && isGitRoot(root);
    if (isArch || isGit) {
      const system = isArch && (!isGit || canArchAnswer(root, request)) ? 'arch' : 'git';
      return { system, root, scope: relative(root, location).replaceAll(sep, '/') };
    }
    if (root === dirname(root)) break;
  }
  const names = wanted ? TREE_NAMES[wanted] : Object.values(TREE_NAMES).join(' or ');
  throw new RevstreamError('NOT_A_TREE', `this is not in ${names}`, { path });
}

/** Many a git repository still holds the `{arch}` of a project whose archive is long gone. */
function canArchAnswer(root: string, { needsArchive }: TreeRequest): boolean {
  return logVersions(root).some(
    (version) =>
      logRevisions(root, version).length > 0 && (!needsArchive || isKnown(archiveOf(version))),
  );
}

function isKnown(archive: string): boolean {
  return (
    archiveLocation(archive) !== undefined || libraryFolders().flatMap(listFolder).includes(archive)
  );
}
