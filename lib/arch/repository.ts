// Arch's answers to the interface in lib/repository.
import type { LogEvent } from '../../streams/log/events.js';
import { archiveOf } from '../../streams/tla/names.js';
import { listFolder } from '../system/files.js';
import { archiveLocation, libraryFolders } from './archive/params.js';
import { archLogBatches } from './log.js';
import { logRevisions, logVersions } from './tree/logs.js';

export { annotateArch as annotate } from './tree/annotate/prepare.js';
export { historyBatches as history } from './tree/committed-path.js';
export { uncommittedChanges as changes } from './tree/uncommitted.js';

/** The batches may hold notices too, which `readLog` and the commands pass on. */
export const log = archLogBatches as (
  ...args: Parameters<typeof archLogBatches>
) => AsyncGenerator<LogEvent[]>;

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
