import { compareTree, openRepository } from '../blame.js';

const IGNORED_COMMITS = 20;

/** The commits that replaced the most lines, as one that reformats does. */
function largestRewrites({ git }) {
  const log = git('log', '--no-merges', '--format=%H', '--shortstat', '--max-count=5000');
  return [...log.matchAll(/^(\w+)\n\n.* (\d+) insertion.* (\d+) deletion/gm)]
    .map(([, commit, added, deleted]) => ({ commit, lines: Math.min(added, deleted) }))
    .sort((a, b) => b.lines - a.lines)
    .slice(0, IGNORED_COMMITS);
}

export default {
  work: `Every file, annotated past its repository's ${IGNORED_COMMITS} largest rewrites`,
  against: '`git blame --ignore-rev` for each file',
  target: 1,
  needs: ['sh', 'xargs'],
  prepare(context) {
    const repository = openRepository(context, 'merges');
    const flags = largestRewrites(repository).map(({ commit }) => `--ignore-rev=${commit}`);
    return compareTree(this, repository, context.folder, flags);
  },
};
