import { agreement, annotate, openRepository } from '../blame.js';

const [FEWEST_FILES, MOST_FILES] = [7, 20];

/** Of the folders of that size, the one that the newest commits changed most often. */
function busiestFolder({ git, files }) {
  const foldersOf = (path) =>
    [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
  const countsIn = (paths) => {
    const counts = new Map();
    for (const folder of paths.flatMap(foldersOf))
      counts.set(folder, (counts.get(folder) ?? 0) + 1);
    return counts;
  };
  const changes = countsIn(git('log', '-z', '--format=', '--name-only', '-n5000').split('\0'));
  const [folder] = [...countsIn(files)]
    .filter(([, size]) => size >= FEWEST_FILES && size <= MOST_FILES)
    .map(([folder]) => folder)
    .sort((a, b) => (changes.get(b) ?? 0) - (changes.get(a) ?? 0));
  if (folder) return folder;
  throw new Error(`No folder has ${FEWEST_FILES} to ${MOST_FILES} files`);
}

export default {
  work: 'A small folder of a git repository, annotated',
  against: '`node -e 0`, then `git blame` for each file',
  target: 0.7,
  needs: ['sh'],
  prepare(context) {
    const repository = openRepository(context, 'merges');
    const { cwd, files, name, commits } = repository;
    const folder = busiestFolder(repository);
    const paths = files.filter((path) => path.startsWith(folder));
    const loop =
      '"$0" -e 0 && for path; do git blame --no-textconv --porcelain HEAD -- "$path"; done';
    return {
      input: `${name}: ${folder}, ${paths.length} files, ${commits} commits`,
      ours: { command: annotate('--', folder), cwd },
      peer: { command: ['sh', '-c', loop, process.execPath, ...paths], cwd },
      async sameAnswer(ours, peer) {
        const { same, all } = await agreement(ours, peer, paths);
        return all > 0 && same === all;
      },
    };
  },
};
