import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { annotate, MOST_FILES, openRepository } from '../blame.js';

const NEW_COMMITS = 78;

/** The newest commit of the main line that lacks that many, with their count. */
function earlierCommit({ git }) {
  for (let back = 1; ; back++) {
    const count = Number(git('rev-list', '--count', `HEAD~${back}..HEAD`));
    if (count >= NEW_COMMITS) return { revision: `HEAD~${back}`, count };
  }
}

export default {
  work: 'Every file, annotated with the cache of an earlier run',
  against: 'a first run',
  target: 1,
  needs: ['sh', 'cmp'],
  prepare(context) {
    const repository = openRepository(context, 'edits');
    const { cwd, files, name } = repository;
    // In a small tree, most of either run is Node's start.
    if (files.length > MOST_FILES) this.target = 6;
    const { revision, count } = earlierCommit(repository);
    const [earlier, cache] = ['earlier.cache', 'run.cache'].map((file) =>
      join(context.folder, file),
    );
    rmSync(earlier, { force: true });
    const [node, ...args] = annotate(`--revision=${revision}`, `--cache=${earlier}`);
    execFileSync(node, args, { cwd, stdio: 'ignore' });
    // Each run brings its cache up to date, so it gets a copy.
    const withCopy = ['sh', '-c', 'cp "$0" "$1" && shift && exec "$@"', earlier, cache];
    return {
      input: `${name}: ${files.length} files, ${count} new commits`,
      ours: { command: [...withCopy, ...annotate(`--cache=${cache}`)], cwd },
      peer: { command: annotate(), cwd },
      sameAnswer: (ours, peer) => spawnSync('cmp', ['-s', ours, peer]).status === 0,
    };
  },
};
