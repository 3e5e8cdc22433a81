// A repository as a CSV of file changes, against git's own counts.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { programPath, ROOT } from '../helpers/tools.js';
import { historyOf } from './git-log-input.js';

const MOST_MB = 128;

const countsIn = (path, pattern) =>
  Array.from(readFileSync(path, 'latin1').matchAll(pattern), ([, added = '', deleted = '']) =>
    [added, deleted].join(),
  ).join(' ');

export const rowsOfNewest = (most) => ({
  work: '`revstream log --rows files --format csv`',
  against: '`git log --numstat`',
  target: 1.5,
  needs: ['git'],
  prepare(context) {
    const cwd = historyOf(context);
    const limit = `--max-count=${most}`;
    const commits = Number(execFileSync('git', ['rev-list', '--count', limit, 'HEAD'], { cwd }));
    const report = join(context.folder, 'own-memory');
    const node = [process.execPath, '--require', join(ROOT, 'test/bench/programs/own-memory.cjs')];
    const flags = ['--rows', 'files', '--format', 'csv', limit];
    return {
      // It becomes text after the runs.
      input: {
        toString() {
          const peak = Math.round(Number(readFileSync(report, 'utf8')) / 1024);
          return `${commits} commits; without git, ${peak} MB${peak >= MOST_MB ? ' (too much)' : ''}`;
        },
      },
      ours: {
        command: [...node, programPath('revstream'), 'log', cwd, ...flags],
        env: { OWN_MEMORY: report },
      },
      peer: { command: ['git', 'log', '--numstat', limit], cwd },
      sameAnswer: (ours, peer) =>
        countsIn(ours, /,(\d*),(\d*),(?:true|false)$/gm) ===
        countsIn(peer, /^(?:(\d+)\t(\d+)|-\t-)\t/gm),
    };
  },
});
