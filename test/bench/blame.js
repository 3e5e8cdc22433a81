// What the rows that compare `revstream annotate` with `git blame` share.
import { execFileSync } from 'node:child_process';
import { createReadStream, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { GitRepository } from '../helpers/git.js';
import { commitToGit, planHistory } from '../helpers/history.js';
import { commitWithMerges } from '../helpers/merge-history.js';
import { programPath } from '../helpers/tools.js';

const LEAST_AGREEMENT = 0.999;
/** In a larger tree only a sample is blamed, since all would take most of an hour. */
export const MOST_FILES = 1000;
const SAMPLE_SIZE = 100;

const MADE = {
  edits: (repository) =>
    commitToGit(
      repository,
      planHistory({ revisions: 800, files: 360, lines: 100, editsPerRevision: 4 }),
    ),
  merges: (repository) => commitWithMerges(repository, 1, 800),
};

/** The repository that was given, or a made one that is rich in `edits` or in `merges`. */
export function openRepository({ folder, repository }, kind) {
  const cwd = repository ?? join(folder, `git-${kind}`);
  if (!repository && !existsSync(join(cwd, '.git/index'))) MADE[kind](new GitRepository(cwd));
  const git = (...args) =>
    execFileSync('git', args, { cwd, encoding: 'utf8', maxBuffer: 1 << 30 }).trim();
  // Blame prints nothing for an empty file.
  const files = git('ls-tree', '-rlz', 'HEAD')
    .split('\0')
    .flatMap((entry) => /^\d+ blob \w+ +[1-9]\d*\t(.*)/s.exec(entry)?.[1] ?? []);
  const name = repository ? basename(repository) : 'made';
  return { cwd, git, files, name, commits: git('rev-list', '--count', 'HEAD') };
}

export const annotate = (...args) => [
  ...[process.execPath, programPath('revstream'), 'annotate'],
  ...['--format=ndjson', '--system=git', '--revision=HEAD', ...args],
];

/** One pass over a whole tree against a loop of blames. It adds the agreement to `row.against`. */
export function compareTree(row, { cwd, files, name, commits }, folder, flags = []) {
  const step = files.length > MOST_FILES ? Math.round(files.length / SAMPLE_SIZE) : 1;
  const sample = files.filter((_, index) => index % step === 0);
  const list = join(folder, 'blamed-files');
  writeFileSync(list, sample.join('\0'));
  const loop = 'xargs -0 -n1 git blame --no-textconv --porcelain "$@" HEAD -- <"$0"';
  if (step > 1) row.against += `, scaled from ${sample.length} files`;
  return {
    input: `${name}: ${files.length} files, ${commits} commits`,
    ours: { command: annotate(...flags), cwd },
    peer: { command: ['sh', '-c', loop, list, ...flags], cwd, share: sample.length / files.length },
    async sameAnswer(ours, peer) {
      const { same, all } = await agreement(ours, peer, sample);
      row.against += `; ${same} of ${all} lines agree`;
      return same / all >= LEAST_AGREEMENT;
    },
  };
}

const linesOf = (path) => createInterface({ input: createReadStream(path), crlfDelay: Infinity });

/** Counts the lines that have blame's commit and author. `paths` are the files that it printed. */
export async function agreement(ours, peer, paths) {
  const [authors, commits] = [new Map(), new Map()];
  const unread = paths.values();
  let lines;
  for (const line of readFileSync(peer, 'utf8').split('\n')) {
    const [, commit, number] = /^([\da-f]{40,64}) \d+ (\d+)/.exec(line) ?? [];
    if (number === '1') commits.set(unread.next().value, (lines = []));
    if (commit) lines.push(commit);
    else if (line.startsWith('author ')) authors.set(lines.at(-1), line.slice('author '.length));
  }
  let [same, all] = [0, 0];
  for await (const text of linesOf(ours)) {
    const { path, line, revision } = JSON.parse(text);
    if (!commits.has(path)) continue;
    const commit = commits.get(path)[line - 1];
    // A name that is not UTF-8 can be compared only as far as it is ASCII.
    const [author, creator] = [authors.get(commit), revision?.creator];
    const isAuthor = author?.includes('\ufffd')
      ? ascii(author) === ascii(creator)
      : author === creator;
    if (commit === revision?.id && isAuthor) same++;
    all++;
  }
  return { same, all };
}

const ascii = (text = '') => text.replace(/[^ -~]/g, '');
