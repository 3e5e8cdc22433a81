// The files by which an archive's folder is known.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const FORMAT_FILE = '.archive-version';
export const NAME_FILE = '=meta-info/name';

/** Whether a folder is meant as an archive; opening it tells whether it is a sound one. */
export function isArchiveFolder(path: string): boolean {
  return existsSync(join(path, FORMAT_FILE)) || existsSync(join(path, NAME_FILE));
}
