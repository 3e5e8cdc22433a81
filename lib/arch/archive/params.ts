// The user's Arch settings, as tla keeps them in ~/.arch-params.
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { listFolder, readOptional } from '../../system/files.js';

function paramsPath(...names: string[]): string {
  return join(homedir(), '.arch-params', ...names);
}

function readLines(...names: string[]): string[] {
  const text = readOptional(paramsPath(...names))?.toString() ?? '';
  return text.split(/\r?\n/).filter((line) => line !== '');
}

export function defaultArchive(): string | undefined {
  return readLines('=default-archive')[0];
}

/** The folders of the user's revision libraries. */
export function libraryFolders(): string[] {
  return readLines('=revision-library');
}

export function registeredArchives(): string[] {
  return listFolder(paramsPath('=locations')).filter((name) => name.includes('@'));
}

/** Where an archive is registered: a folder or a URL. */
export function archiveLocation(archive: string): string | undefined {
  return archive.includes('/') ? undefined : readLines('=locations', archive)[0];
}

/** The folder that an archive is registered at; undefined if it is remote or not registered. */
export function localArchiveFolder(archive: string): string | undefined {
  const location = archiveLocation(archive)?.replace(/^file:\/\//, '');
  return location !== undefined && isAbsolute(location) ? location : undefined;
}
