import { existsSync } from 'node:fs';
import { checkOptions } from '../../../streams/core/arguments.js';
import { RevstreamError } from '../../../streams/core/error.js';
import { isArchiveName } from '../../../streams/tla/names.js';
import { checkPath } from '../../system/files.js';
import { ArchiveFolder } from './folder.js';
import { ArchFolderStorage } from './folder-storage.js';
import { ArchLibraryStorage, isLibraryFolder } from './library-storage.js';
import { isArchiveFolder } from './marks.js';
import { archiveLocation, localArchiveFolder } from './params.js';
import { type ArchStorage, type ArchStorageOptions, STORAGE_OPTIONS } from './storage.js';
import { ArchTlaStorage } from './tla-storage.js';

/**
 * The storage for an archive's folder, a library's folder, or a name that starts with a registered
 * archive, which becomes the working name. Only an archive that is not a local folder needs tla.
 */
export function openArchStorage(target: string, options: ArchStorageOptions = {}): ArchStorage {
  target = checkPath('the target', target);
  options = checkOptions('openArchStorage', options, STORAGE_OPTIONS);
  if (isArchiveFolder(target)) {
    const workingName = options.workingName ?? new ArchiveFolder(target).name;
    return new ArchFolderStorage({ ...options, folder: target, workingName });
  }
  if (isLibraryFolder(target)) {
    return new ArchLibraryStorage({ ...options, folder: target });
  }
  const [archive = ''] = target.split('/', 1);
  if (isArchiveName(archive) && archiveLocation(archive) !== undefined) {
    const Storage = localArchiveFolder(archive) ? ArchFolderStorage : ArchTlaStorage;
    return new Storage({ ...options, workingName: target });
  }
  if (existsSync(target)) {
    const reason = 'this is neither an Arch archive nor a revision library';
    throw new RevstreamError('BAD_ARCHIVE', reason, { path: target });
  }
  throw new RevstreamError('NOT_FOUND', 'there is no such folder or registered archive', {
    path: target,
  });
}
