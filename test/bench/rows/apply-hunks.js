import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { megabytesOf, program, sameBytes } from '../git-log-input.js';

/** `make` gives the file's content and the hunks. */
export const applyRow = (file, make) => ({
  work: `\`applyHunks()\`, on ${file}`,
  against: 'jsdiff `applyPatch`',
  target: 1,
  prepare({ folder }) {
    const [path, patch] = [join(folder, 'unpatched'), join(folder, 'hunks.patch')];
    const { content, hunks } = make();
    writeFileSync(patch, `--- f\n+++ f\n${hunks.join('')}`);
    writeFileSync(path, content);
    return {
      input: megabytesOf(path),
      ours: program('apply-patch', 'revstream', path, patch),
      peer: program('apply-patch', 'jsdiff', path, patch),
      sameAnswer: sameBytes,
    };
  },
});

export default applyRow('a file in which every hunk is in its place', () => {
  const lines = Array.from({ length: 100_000 }, (_, at) => `  total += weigh(items[${at}]);\n`);
  const context = (from) => ` ${lines.slice(from, from + 3).join(' ')}`;
  const hunks = Array.from({ length: lines.length / 50 }, (_, block) => {
    const at = block * 50;
    const change = `-${lines[at + 3]}+  skip(${at});\n`;
    return `@@ -${at + 1},7 +${at + 1},7 @@\n${context(at)}${change}${context(at + 4)}`;
  });
  return { content: lines.join(''), hunks };
});
