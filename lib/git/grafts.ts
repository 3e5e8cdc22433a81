import type { GitLogEvent } from '../../streams/log/events.js';
import { readGitFile } from './log/shallow.js';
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
  let shallowEnds: Set<string> | undefined;
  for await (const batch of batches) {
    for (const event of batch) {
      if (event.type !== 'revision' || !event.refs?.includes('grafted')) continue;
      shallowEnds ??= new Set((await readGitFile(folder, 'shallow', options)).split('\n'));
      if (shallowEnds.has(event.id)) continue;
      const parents = await runGit(folder, ['rev-parse', `${event.id}^@`], options);
      event.parents = parents.toString().split('\n').filter(Boolean);
      delete event.refs;
    }
    yield batch;
  }
}
