import { type PathLike, readdirSync, readFileSync, renameSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { checkArgument } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';

/** Turns an error from the file system into the one error type. Other errors pass as they are. */
export function fileError(error: unknown, path: string): unknown {
  if (!(error instanceof Error) || !('syscall' in error)) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return new RevstreamError('NOT_FOUND', 'there is no such file or folder', {
      path,
      cause: error,
    });
  }
  const reason = code === 'EISDIR' ? 'this is a folder, not a file' : plainReason(message);
  return new RevstreamError('IO_FAILED', reason, { path, cause: error });
}

/** From "ENOSPC: no space left on device, write" to "no space left on device". */
function plainReason(message: string): string {
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

function isAbsence(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** A file's bytes, or undefined if it is not there. Many small files read fastest synchronously. */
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

/** The pauses, in milliseconds, before a rename is tried again. */
const RENAME_PAUSES = [10, 20, 40, 80, 160, 320, 640];
const FILE_IS_HELD = new Set(['EPERM', 'EACCES', 'EBUSY']);

/** Renames. Windows refuses that for a moment while a virus scanner or an indexer holds the file. */
export function putInPlace(from: PathLike, to: PathLike): void {
  for (const pause of process.platform === 'win32' ? RENAME_PAUSES : []) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!FILE_IS_HELD.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  renameSync(from, to);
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

/** A path that a caller gave, as a string, though Node's own functions take URLs and Buffers too. */
export function checkPath(name: string, path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  const text = Buffer.isBuffer(path)
    ? path.toString()
    : checkArgument(name, path as string, 'string');
  if (!text.includes('\0')) return text;
  throw new RevstreamError('NOT_FOUND', `${name} holds a NUL, as that of no file does`);
}
