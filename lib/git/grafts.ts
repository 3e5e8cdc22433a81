import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { GitLogEvent } from '../../streams/log/events.js';
import { type GitOptions, runGit } from './run.js';

/**
 * Git marks both the end of a shallow clone and a commit in `info/grafts` as `grafted`, and its raw
 * format gives the stored parents of both. This gives a graft its new parents, and unmarks it.
 */
export async function* applyGrafts(
  folder: string,
  batches: AsyncIterable<GitLogEvent[]>,
  options: Pick<GitOptions, 'signal'>,
): AsyncGenerator<GitLogEvent[]> {
  const revParse = async (...args: string[]): Promise<string> =>
    (await runGit(folder, ['rev-parse', ...args], options)).toString().trimEnd();
  let shallowEnds: Set<string> | undefined;
  for await (const batch of batches) {
    for (const event of batch) {
      if (event.type !== 'revision' || !event.refs?.includes('grafted')) continue;
      shallowEnds ??= linesOf(
        resolve(realpathSync(folder), await revParse('--git-path', 'shallow')),
      );
      if (shallowEnds.has(event.id)) continue;
      event.parents = (await revParse(`${event.id}^@`)).split('\n').filter(Boolean);
      delete event.refs;
    }
    yield batch;
  }
}

function linesOf(file: string): Set<string> {
  return new Set(existsSync(file) ? readFileSync(file, 'latin1').split('\n') : []);
}
