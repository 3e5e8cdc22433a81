// A repository into SQLite.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { programPath, ROOT } from '../helpers/tools.js';
import { historyOf } from './git-log-input.js';

const MOST_MB = 200;

/** `first` starts from no database each time, and `again` finds the one that it left. */
export function loadsOf(context) {
  const cwd = historyOf(context);
  const database = join(context.folder, 'load.db');
  const report = join(context.folder, 'own-memory');
  const node = [process.execPath, '--require', join(ROOT, 'test/bench/programs/own-memory.cjs')];
  const load = [programPath('revstream'), 'load', database, cwd];
  const commits = Number(execFileSync('git', ['rev-list', '--count', 'HEAD'], { cwd }));
  return {
    cwd,
    database,
    commits,
    first: {
      command: ['sh', '-c', 'rm -f "$0" "$0-wal" "$0-shm"; exec "$@"', database, ...node, ...load],
      env: { OWN_MEMORY: report },
    },
    again: { command: [process.execPath, ...load] },
    // It becomes text after the runs.
    input: {
      toString() {
        const peak = Math.round(Number(readFileSync(report, 'utf8')) / 1024);
        return `${commits} commits; without git, ${peak} MB${peak >= MOST_MB ? ' (too much)' : ''}`;
      },
    },
  };
}
