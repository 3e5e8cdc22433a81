import { GitRepository } from './git.js';

const FIRST_TIME = Date.UTC(2024, 0, 2, 1) / 1000;

export const lines = (count) => Array.from({ length: count }, (_, line) => `${line}\n`).join('');

/** A repository with a commit for each `[author, files]`: one each evening, eight hours behind UTC. */
export function commitByEach(commits) {
  const repo = new GitRepository();
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const script = commits.flatMap(([author, files], day) => [
    `commit refs/heads/main\ncommitter ${author} ${FIRST_TIME + day * 86400} -0800\n${data('Work')}`,
    ...Object.entries(files).map(([path, text]) => `M 644 inline ${path}\n${data(text)}`),
  ]);
  repo.feed(script.join(''), 'fast-import', '--quiet');
  repo.git('reset', '-q', '--hard');
  return repo;
}
