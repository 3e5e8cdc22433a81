// Archives are many small files, which synchronous calls read several times faster.
import { readdirSync, readFileSync } from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import { fileError } from '../system/files.js';

function isAbsence(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** A file's bytes, or undefined if it is not there. */
export function readOptional(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (isAbsence(error)) return undefined;
    if (error instanceof RangeError) {
      throw new RevstreamError('LIMIT_EXCEEDED', 'the file is too large to hold', { path });
    }
    throw fileError(error, path);
  }
}

/** The sorted names in a folder; none if it is not there. */
export function listFolder(path: string): string[] {
  try {
    return readdirSync(path).sort();
  } catch (error) {
    if (isAbsence(error)) return [];
    throw fileError(error, path);
  }
}
