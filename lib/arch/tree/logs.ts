// What a tree's {arch} folder tells, read without tla. All names here are full names.
import { join, sep } from 'node:path';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import { type ArchLogOptions, readSingleArchLog } from '../../../streams/log/arch-log.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import {
  compareArchNames,
  compareLevels,
  isArchName,
  isLevel,
  parseArchName,
  versionFolders,
  versionOf,
} from '../../../streams/tla/names.js';
import { listFolder, readOptional } from '../../system/files.js';
import { CONTROL_FOLDER } from '../inventory/tree-root.js';

/** The version that the tree commits to. */
export function treeVersion(root: string): string {
  const path = join(root, CONTROL_FOLDER, '++default-version');
  const version = readOptional(path)?.toString().trim();
  if (version === undefined) {
    // tla counts this file as precious, so exports and imports into other systems often lack it.
    const [only, other] = tipVersions(root);
    if (only !== undefined && other === undefined) return only;
    const reason =
      'this file is missing, so the tree has no version; write a full version name in it';
    throw new RevstreamError('NOT_FOUND', reason, { path });
  }
  if (version.includes('/') && isArchName(version, 'version')) return version;
  const reason = `${quote(version)} is not the full name of an Arch version`;
  throw new RevstreamError('BAD_NAME', reason, { path });
}

/** The versions whose newest log no other version has merged or continued. */
function tipVersions(root: string): string[] {
  const versions = logVersions(root);
  if (versions.length === 1) return versions;
  const histories = versions.map((version) => logRevisions(root, version));
  const tips = new Set(histories.flatMap((revisions) => revisions.at(-1) ?? []));
  for (const revision of histories.flat()) {
    const { merged = [], continuationOf = '' } = readTreeLog(root, revision) ?? {};
    for (const source of [...merged, continuationOf]) if (source !== revision) tips.delete(source);
  }
  return [...tips].map(versionOf);
}

/** The versions that the tree keeps logs for, in order. */
export function logVersions(root: string): string[] {
  const versions: string[] = [];
  const list = (...names: string[]): string[] => listFolder(join(root, CONTROL_FOLDER, ...names));
  for (const category of list().filter((name) => isArchName(name, 'category'))) {
    for (const branch of list(category)) {
      for (const version of list(category, branch)) {
        for (const archive of list(category, branch, version)) {
          const name = `${archive}/${version}`;
          const hasLogs = list(category, branch, version, archive).includes('patch-log');
          if (hasLogs && isArchName(name, 'version')) versions.push(name);
        }
      }
    }
  }
  return versions.sort(compareArchNames);
}

function logFolder(root: string, version: string): string {
  const name = parseArchName(version, 'version');
  return join(root, CONTROL_FOLDER, ...versionFolders(name), name.archive ?? '', 'patch-log');
}

export function logPath(root: string, revision: string): string {
  const name = parseArchName(revision, 'revision');
  // Not `join`, which is slow to normalise what a checked name cannot hold.
  return [
    root,
    CONTROL_FOLDER,
    ...versionFolders(name),
    name.archive,
    'patch-log',
    name.level,
  ].join(sep);
}

/** The revisions of a version that the tree has logs for, oldest first. */
export function logRevisions(root: string, version: string): string[] {
  return listFolder(logFolder(root, version))
    .filter(isLevel)
    .sort(compareLevels)
    .map((level) => `${version}--${level}`);
}

/** The newest revision of the tree's version; undefined before the import. */
export function treeRevision(root: string): string | undefined {
  return logRevisions(root, treeVersion(root)).at(-1);
}

/** A revision's log; undefined if the tree lacks it. */
export function readTreeLog(
  root: string,
  revision: string,
  options?: ArchLogOptions,
): RevisionEvent | undefined {
  const path = logPath(root, revision);
  const bytes = readOptional(path);
  try {
    return bytes && readSingleArchLog(bytes, options);
  } catch (error) {
    throw withPath(error, path);
  }
}
