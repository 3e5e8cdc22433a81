import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadsOf } from '../load.js';
import { measure } from '../measure.js';

const heldIn = (path) => /([\d,]+) revisions, ([\d,]+) added/.exec(readFileSync(path, 'utf8'));

export default {
  work: '`revstream load` with nothing new',
  against: 'the first load',
  target: 10,
  needs: ['git'],
  prepare(context) {
    const { commits, first, again } = loadsOf(context);
    measure(first, join(context.folder, 'ours.out'));
    return {
      input: `${commits} commits`,
      ours: again,
      peer: first,
      sameAnswer: (ours, peer) => heldIn(ours)[1] === heldIn(peer)[2] && heldIn(ours)[2] === '0',
    };
  },
};
