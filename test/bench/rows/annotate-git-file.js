import { agreement, annotate, openRepository } from '../blame.js';

/** Of the files that the newest commits changed, the one that they changed most often. */
function busiestFile({ git, files }) {
  const counts = new Map(files.map((path) => [path, 0]));
  for (const path of git('log', '-z', '--format=', '--name-only', '-n1000').split('\0'))
    if (counts.has(path)) counts.set(path, counts.get(path) + 1);
  return files.reduce((a, b) => (counts.get(b) > counts.get(a) ? b : a));
}

export default {
  work: 'One file of a git repository, annotated',
  against: '`node -e 0`, then `git blame`',
  target: 0.5,
  needs: ['sh'],
  prepare(context) {
    const repository = openRepository(context, 'edits');
    const { cwd, name, commits } = repository;
    const path = busiestFile(repository);
    const blame = '"$0" -e 0 && git blame --no-textconv --porcelain HEAD -- "$1"';
    return {
      input: `${name}: ${path}, ${commits} commits`,
      ours: { command: annotate('--', path), cwd },
      peer: { command: ['sh', '-c', blame, process.execPath, path], cwd },
      async sameAnswer(ours, peer) {
        const { same, all } = await agreement(ours, peer, [path]);
        return all > 0 && same === all;
      },
    };
  },
};
