import { execFileSync } from 'node:child_process';
import { createReadStream, existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { GitRepository } from '../../helpers/git.js';
import { commitToGit, planHistory } from '../../helpers/history.js';
import { programPath } from '../../helpers/tools.js';

/** Blame also follows a file that was split in two, so a real history leaves a few lines apart. */
const LEAST_AGREEMENT = 0.99;

const BLAME_EACH = `git ls-tree -rz --name-only HEAD | xargs -0 -n1 sh -c '
  printf "file %s\\n" "$0"; git blame --first-parent --root -ls HEAD -- "$0" || true'`;

function madeRepository(folder) {
  const path = join(folder, 'git-history');
  if (existsSync(join(path, '.git/index'))) return path;
  const plan = planHistory({ revisions: 800, files: 360, lines: 100, editsPerRevision: 4 });
  return commitToGit(new GitRepository(path), plan).path;
}

const linesOf = (path) => createInterface({ input: createReadStream(path), crlfDelay: Infinity });

async function agreement(ours, peer) {
  const blamed = new Map();
  let hashes;
  for await (const line of linesOf(peer)) {
    if (line.startsWith('file ')) blamed.set(line.slice('file '.length), (hashes = []));
    else if (/^[\da-f]{40}/.test(line)) hashes.push(parseInt(line.slice(0, 12), 16));
  }
  let [same, all] = [0, 0];
  for await (const text of linesOf(ours)) {
    const { path, line, revision } = JSON.parse(text);
    if (blamed.get(path)?.[line - 1] === parseInt(revision?.id.slice(0, 12), 16)) same++;
    all++;
  }
  console.error(`${same} of ${all} lines agree with git blame`);
  return same / all;
}

export default {
  work: 'Every file of a git repository, annotated',
  against: '`git blame --first-parent` for each file',
  target: 4,
  needs: ['sh', 'xargs'],
  prepare({ folder, repository }) {
    const cwd = repository ?? madeRepository(folder);
    const git = (...args) =>
      execFileSync('git', args, { cwd, encoding: 'utf8', maxBuffer: 1 << 30 }).trim();
    const files = git('ls-tree', '-r', '--name-only', 'HEAD').split('\n').length;
    const commits = git('rev-list', '--count', '--first-parent', 'HEAD');
    const annotate = [
      programPath('revstream'),
      'annotate',
      '--format=ndjson',
      '--system=git',
      '--revision=HEAD',
    ];
    return {
      input: `${repository ? basename(repository) : 'made'}: ${files} files, ${commits} commits`,
      ours: { command: [process.execPath, ...annotate], cwd },
      peer: { command: ['sh', '-c', BLAME_EACH], cwd },
      sameAnswer: async (ours, peer) => (await agreement(ours, peer)) >= LEAST_AGREEMENT,
    };
  },
};
