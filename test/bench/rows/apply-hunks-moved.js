import { applyRow } from './apply-hunks.js';

const BLOCKS = 5000;
const BLOCK = `${'same\n'.repeat(99)}old\n`;
const CONTEXT = ' same\n'.repeat(40);

export default applyRow('a repetitive file in which every hunk has moved', () => ({
  content: `${'same\n'.repeat(30)}${BLOCK}`.repeat(BLOCKS) + 'same\n'.repeat(40),
  hunks: Array.from({ length: BLOCKS }, (_, block) => {
    const start = block * 100 + 60;
    return `@@ -${start},81 +${start},81 @@\n${CONTEXT}-old\n+new\n${CONTEXT}`;
  }),
}));
