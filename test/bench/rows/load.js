import { readFileSync } from 'node:fs';
import { query } from '../../helpers/database.js';
import { loadsOf } from '../load.js';

const TOTALS = 'SELECT count(*), sum(added), sum(deleted) FROM file_changes';

function totalsIn(path) {
  const totals = [0, 0, 0];
  const lines = readFileSync(path, 'latin1').matchAll(/^(?:(\d+)\t(\d+)|-\t-)\t/gm);
  for (const [, added = 0, deleted = 0] of lines) {
    [1, added, deleted].forEach((value, index) => (totals[index] += Number(value)));
  }
  return totals;
}

export default {
  work: 'A first `revstream load`',
  against: '`git log --numstat`',
  target: 1.2,
  needs: ['git'],
  prepare(context) {
    const { cwd, database, first, input } = loadsOf(context);
    return {
      input,
      ours: first,
      peer: { command: ['git', 'log', '--numstat'], cwd },
      sameAnswer: (ours, peer) => query(database, TOTALS).join() === totalsIn(peer).join(),
    };
  },
};
