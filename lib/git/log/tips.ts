// What the names in a request stand for at one moment, so that its commits can be listed again later.
import { RevstreamError } from '../../../streams/core/error.js';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { runGit } from '../run.js';
import type { GitLogRequest } from './arguments.js';
import { listCommits, TIP } from './listing.js';

const PUBLIC_REFS = ['--branches', '--tags', '--remotes'];

/** None in a repository that has no commits yet. A branch or a HEAD that is gone is an error. */
export async function findTips(
  folder: string,
  { revision, sinceRevision, all, publicRefs, signal }: GitLogRequest,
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
  const tipsOf = (refs: string[]): Promise<string[]> =>
    ask(['rev-list', '--no-walk=unsorted', ...refs, '--']);

  const tips = all ? await tipsOf(publicRefs ? PUBLIC_REFS : ['--all']) : [];
  if (revision !== undefined) {
    tips.push(...(await resolve(revision)));
  } else if (!all) {
    tips.push(...(await ask(['rev-parse', '--verify', '--quiet', 'HEAD^{commit}'], [0, 1])));
    if (tips.length === 0 && (await tipsOf(PUBLIC_REFS)).length > 0) {
      const reason =
        'HEAD names a branch that is not there, as after a rename: point HEAD at one that is, or give --revision';
      throw new RevstreamError('NOT_FOUND', reason, { path: folder });
    }
  }
  return sinceRevision === undefined ? tips : [...tips, ...(await resolve(`^${sinceRevision}`))];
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
