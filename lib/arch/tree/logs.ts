// What a tree's {arch} folder tells, read without tla. All names here are full names.
import { join, sep } from 'node:path';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import { type ArchLogOptions, readSingleArchLog } from '../../../streams/log/arch/parser.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import {
  compareArchNames,
  compareLevels,
  isArchiveName,
  isArchName,
  isLevel,
  parseArchName,
  versionFolders,
  versionOf,
} from '../../../streams/tla/names.js';
import { readOptional } from '../../system/files.js';
import { allVersions, nestedFolder, nestedListings } from '../archive/listings.js';
import { listNames, type Notify } from '../archive/notices.js';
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
export function logVersions(root: string, notify?: Notify): string[] {
  const control = join(root, CONTROL_FOLDER);
  const hasLogs = (folder: string): boolean =>
    listNames(folder, 'patch log', (name) => name === 'patch-log', notify).length > 0;
  return allVersions(nestedListings([control], notify))
    .flatMap((version) => {
      const folder = nestedFolder(control, version);
      return listNames(folder, 'archive', isArchiveName, notify)
        .filter((archive) => hasLogs(join(folder, archive)))
        .map((archive) => `${archive}/${version}`);
    })
    .sort(compareArchNames);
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
export function logRevisions(root: string, version: string, notify?: Notify): string[] {
  return listNames(logFolder(root, version), 'patch log', isLevel, notify)
    .sort(compareLevels)
    .map((level) => `${version}--${level}`);
}

/** The revisions of all versions. `notify` hears of whatever lies among their logs and is skipped. */
export function allLogRevisions(root: string, notify?: Notify): string[] {
  return logVersions(root, notify).flatMap((version) => logRevisions(root, version, notify));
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
