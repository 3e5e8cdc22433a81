import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from './files.js';

/** Lends a private, empty folder, which is removed however `use` ends. */
export async function inScratchFolder<Result>(
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  let folder: string | undefined;
  try {
    folder = await mkdtemp(join(tmpdir(), 'revstream-'));
    return await use(folder);
  } catch (error) {
    throw fileError(error, folder ?? tmpdir());
  } finally {
    if (folder !== undefined) await rm(folder, { recursive: true, force: true });
  }
}
