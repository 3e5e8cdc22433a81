// Arch's answers to the interface in lib/repository.
import { archiveOf } from '../../streams/tla/names.js';
import { listFolder } from '../system/files.js';
import { archiveLocation, libraryFolders } from './archive/params.js';
import { logRevisions, logVersions } from './tree/logs.js';

export { archLists as lists, archLogBatches as log } from './log.js';
export { annotateArch as annotate } from './tree/annotate/prepare.js';
export { historyBatches as history } from './tree/committed-path.js';
export { uncommittedChanges as changes } from './tree/uncommitted.js';

/** Many a git repository still holds the `{arch}` of a project whose archive is long gone. */
export function takesPrecedence(root: string, needsContents: boolean): boolean {
  return logVersions(root).some(
    (version) =>
      logRevisions(root, version).length > 0 && (!needsContents || isKnown(archiveOf(version))),
  );
}

function isKnown(archive: string): boolean {
  return (
    archiveLocation(archive) !== undefined || libraryFolders().flatMap(listFolder).includes(archive)
  );
}
