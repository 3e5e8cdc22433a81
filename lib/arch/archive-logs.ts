// All of an archive folder's logs, for the commands.
import type { RevisionEvent } from '../../streams/log/events.js';
import { ArchiveFolder, type ArchiveReadOptions } from './archive-folder.js';
import { folderListings } from './archive-reader.js';
import { inBatches } from './tree-revisions.js';

/** The full names of an archive's revisions: version by version, oldest first in each. */
export function* archiveRevisions(folder: ArchiveFolder): Generator<string> {
  const { categories, branches, versions } = folderListings(folder);
  for (const local of categories().flatMap(branches).flatMap(versions)) {
    const version = `${folder.name}/${local}`;
    for (const level of folder.levels(version)) yield `${version}--${level}`;
  }
}

/** Their logs. */
export function archiveLogBatches(
  path: string,
  options?: ArchiveReadOptions,
): AsyncGenerator<RevisionEvent[]> {
  return inBatches(archiveLogs(path, options));
}

function* archiveLogs(path: string, options?: ArchiveReadOptions): Generator<RevisionEvent> {
  const folder = new ArchiveFolder(path, options);
  for (const revision of archiveRevisions(folder)) yield folder.readLog(revision);
}
