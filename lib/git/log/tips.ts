// What the names in a request stand for at one moment, so that its commits can be listed again later.
import { RevstreamError } from '../../../streams/core/error.js';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { runGit, streamGit } from '../run.js';
import { type GitLogRequest, listFromInputArguments } from './arguments.js';
import { CommitQueue } from './commit-queue.js';

/** A commit's hash, with `^` before it if its ancestry is left out. */
const TIP = /^\^?[\da-f]{40,64}$/;

/** With `mayBeGone`, a branch that is not there has no commits, and is no error. */
export async function findTips(
  folder: string,
  { revision, sinceRevision, all, signal }: GitLogRequest,
  mayBeGone = false,
): Promise<string[]> {
  const ask = async (args: string[], okStatuses = [0]): Promise<string[]> => {
    const lines = (await runGit(folder, args, { signal, okStatuses })).toString().split('\n');
    return lines.filter((line) => TIP.test(line));
  };
  const resolve = async (name: string): Promise<string[]> => {
    // The object of a tag can be pruned though its commit stays.
    const commits = (await ask(['rev-parse', name, '--'])).map((id) => `${id}^{commit}`);
    return ask(['rev-parse', ...commits, '--']);
  };
  const ifThere = (name: string): Promise<string[]> =>
    ask(['rev-parse', '--verify', '--quiet', `${name}^{commit}`], [0, 1]);

  const tips = all ? await ask(['rev-list', '--no-walk=unsorted', '--all', '--']) : [];
  if (revision !== undefined) {
    const isBranch = !/\.\.|[~^:]/.test(revision);
    tips.push(...(await (mayBeGone && isBranch ? ifThere : resolve)(revision)));
  } else if (!all) {
    tips.push(...(await ifThere('HEAD')));
  }
  return sinceRevision === undefined ? tips : [...tips, ...(await resolve(`^${sinceRevision}`))];
}

/** The commits that the request would have picked when it had these tips. */
export async function listCommits(
  folder: string,
  tips: readonly string[],
  options: GitLogRequest,
): Promise<string[]> {
  if (!tips.every((tip) => TIP.test(tip))) {
    throw new RevstreamError('BAD_CHECKPOINT', 'this checkpoint is damaged');
  }
  if (tips.length === 0) return [];
  const input = `${tips.join('\n')}\n`;
  const args = listFromInputArguments(options);
  return new CommitQueue(streamGit(folder, args, { input, signal: options.signal })).fill(Infinity);
}

/** A notice if `sinceRevision` is no ancestor of what is read, as after a force-push. */
export async function checkAncestry(
  folder: string,
  options: GitLogRequest,
): Promise<NoticeEvent[]> {
  const { sinceRevision, signal } = options;
  if (sinceRevision === undefined) return [];
  const tips = await findTips(folder, options);
  const since = tips.pop()?.replace('^', '') ?? '';
  const others = tips.filter((tip) => !tip.startsWith('^')).map((tip) => `^${tip}`);
  const lost = await listCommits(folder, [since, ...others], { maxCount: 1, signal });
  if (lost.length === 0) return [];
  const message = `${sinceRevision} is no ancestor of what is read: if history was rewritten, some revisions that were read before are gone`;
  return [{ type: 'notice', code: 'NOT_AN_ANCESTOR', message }];
}
