// What changes the reading of old commits, though their hashes stay.
import { join, resolve } from 'node:path';
import { readOptional } from '../../system/files.js';
import { runGit } from '../run.js';
import type { GitLogRequest } from './arguments.js';
import { readGitFile } from './shallow.js';

/** The replacement refs, the grafts and, if it is asked for, the mailmap. */
export async function findBasis(root: string, options: GitLogRequest): Promise<string[]> {
  const { mailmap, signal } = options;
  const ask = async (args: string[], input?: string): Promise<string> =>
    (await runGit(root, args, { input, signal, okStatuses: [0, 1] })).toString();
  const basis = await Promise.all([
    ask(['for-each-ref', 'refs/replace']),
    readGitFile(root, 'info/grafts', options),
  ]);
  if (!mailmap) return basis;
  const setting = async (...args: string[]): Promise<string> =>
    (await ask(['config', ...args])).trimEnd();
  const file = await setting('--path', 'mailmap.file');
  const blob = (await setting('mailmap.blob')) || 'HEAD:.mailmap';
  const files = [join(root, '.mailmap'), ...(file ? [resolve(root, file)] : [])];
  return [
    ...basis,
    await ask(['cat-file', '--batch-check'], `${blob}\n`),
    ...files.map((path) => readOptional(path)?.toString('latin1') ?? ''),
  ];
}
