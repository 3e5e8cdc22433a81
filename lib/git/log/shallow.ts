// A shallow clone lacks the parents of its oldest commits, so git takes them to add every file.
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { type Cut, cutNotice } from '../../../streams/log/checkpoint.js';
import type { GitLogEvent } from '../../../streams/log/events.js';
import { readOptional } from '../../system/files.js';
import { runGit } from '../run.js';
import type { GitLogRequest } from './arguments.js';
import { listCommits } from './listing.js';

const COMMIT_WITH_PARENTS = /^([\da-f]+) commit \d+\ntree .*\n((?:parent .*\n)+)/gm;

/** A file of the repository's own, such as `shallow`; empty if it is not there. */
export async function readGitFile(
  folder: string,
  name: string,
  { signal }: GitLogRequest,
): Promise<string> {
  const path = (await runGit(folder, ['rev-parse', '--git-path', name], { signal })).toString();
  return readOptional(resolve(realpathSync(folder), path.slice(0, -1)))?.toString('latin1') ?? '';
}

/** The stored parents of each end. A clone that is just deep enough lists a true root, which is none. */
async function shallowEnds(folder: string, options: GitLogRequest): Promise<Map<string, string[]>> {
  const input = await readGitFile(folder, 'shallow', options);
  if (input === '') return new Map();
  const commits = await runGit(folder, ['cat-file', '--batch'], { input, signal: options.signal });
  const listed = new Set(input.split('\n'));
  const ends = new Map<string, string[]>();
  for (const [, id = '', lines = ''] of commits.toString('latin1').matchAll(COMMIT_WITH_PARENTS)) {
    if (listed.has(id)) ends.set(id, lines.match(/[\da-f]{40,64}/g) ?? []);
  }
  return ends;
}

export async function findCut(
  folder: string,
  tips: readonly string[],
  { firstParent, signal }: GitLogRequest,
): Promise<Cut> {
  const all = await shallowEnds(folder, { signal });
  const reached = all.size > 0 ? await listCommits(folder, tips, { firstParent, signal }) : [];
  const ends = new Map<string, string[]>();
  for (const id of reached) {
    const parents = all.get(id);
    if (parents) ends.set(id, parents);
  }
  return { ends, reached };
}

/** Takes the paths from each end, and gives a notice. A diff stays, since annotating starts from it. */
export async function* withoutUnknownChanges(
  folder: string,
  batches: AsyncIterable<GitLogEvent[]>,
  options: GitLogRequest,
): AsyncGenerator<(GitLogEvent | NoticeEvent)[]> {
  let ends: Map<string, string[]> | undefined;
  for await (const batch of batches) {
    const events: (GitLogEvent | NoticeEvent)[] = [];
    for (const event of batch) {
      events.push(event);
      if (event.type !== 'revision' || !event.refs?.includes('grafted')) continue;
      // Rows are made without the headers that would tell a true root from an end.
      if (options.counts && !options.messages) delete event.refs;
      ends ??= await shallowEnds(folder, options);
      if (!ends.has(event.id) || !(options.changedPaths || options.diffs)) continue;
      event.paths = [];
      events.push(cutNotice(event.id));
    }
    yield events;
  }
}
