import { archiveOf, exporting, treesIn } from '../arch-input.js';

const [FEW, MANY] = [300, 3000];

export default {
  work: `${MANY} Arch revisions into git, with \`git fast-import\``,
  against: `the first ${FEW} of them`,
  /** At most 12 times the time. */
  target: 0.083,
  needs: ['tla', 'git', 'sh'],
  prepare: ({ folder }) => ({
    input: 'ten times the revisions',
    ours: exporting(archiveOf(folder, MANY)),
    peer: exporting(archiveOf(folder, FEW)),
    sameAnswer: (many, few) =>
      treesIn(many).length === MANY && treesIn(many).slice(-FEW).join() === treesIn(few).join(),
  }),
};
