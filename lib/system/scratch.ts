import { mkdtempSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from './files.js';

/** A tool that is still being ended may add a file while its folder is removed. */
const REMOVAL = { recursive: true, force: true, maxRetries: 3 };

/** Lends a private, empty folder, which is removed however `use` or the process ends. */
export async function inScratchFolder<Result>(
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  const { onExit } = await import('signal-exit');
  let folder: string | undefined;
  const stopWatching = onExit(() => {
    if (folder !== undefined) rmSync(folder, REMOVAL);
  });
  try {
    folder = mkdtempSync(join(tmpdir(), 'revstream-'));
    return await use(folder);
  } catch (error) {
    throw fileError(error, folder ?? tmpdir());
  } finally {
    if (folder !== undefined) await rm(folder, REMOVAL);
    stopWatching();
  }
}
