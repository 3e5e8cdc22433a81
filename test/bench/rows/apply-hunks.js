import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { megabytesOf, program, sameBytes } from '../git-log-input.js';

const BLOCKS = 5000;
const BLOCK = `${'same\n'.repeat(99)}old\n`;
const CONTEXT = ' same\n'.repeat(40);

export default {
  work: '`applyHunks()`, on a repetitive file in which every hunk has moved',
  against: 'jsdiff `applyPatch`',
  target: 1,
  prepare({ folder }) {
    const [file, patch] = [join(folder, 'repetitive'), join(folder, 'repetitive.patch')];
    const hunks = Array.from({ length: BLOCKS }, (_, block) => {
      const start = block * 100 + 60;
      return `@@ -${start},81 +${start},81 @@\n${CONTEXT}-old\n+new\n${CONTEXT}`;
    });
    writeFileSync(patch, `--- f\n+++ f\n${hunks.join('')}`);
    writeFileSync(file, `${'same\n'.repeat(30)}${BLOCK}`.repeat(BLOCKS) + 'same\n'.repeat(40));
    return {
      input: megabytesOf(file),
      ours: program('apply-patch', 'revstream', file, patch),
      peer: program('apply-patch', 'jsdiff', file, patch),
      sameAnswer: sameBytes,
    };
  },
};
