import type { ArchiveFolder } from './archive-folder.js';
import { folderListings } from './archive-reader.js';

/** The full names of an archive's revisions: version by version, oldest first in each. */
export function* archiveRevisions(folder: ArchiveFolder): Generator<string> {
  const { categories, branches, versions } = folderListings(folder);
  for (const local of categories().flatMap(branches).flatMap(versions)) {
    const version = `${folder.name}/${local}`;
    for (const level of folder.levels(version)) yield `${version}--${level}`;
  }
}
