import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { programPath } from '../../helpers/tools.js';

export default {
  work: '`revstream diff` on a tiny file',
  against: '`node -e 0`',
  target: 0.5,
  repeat: 10,
  prepare({ folder }) {
    const path = join(folder, 'tiny.diff');
    writeFileSync(path, '--- a/f\n+++ b/f\n@@ -1 +1 @@\n-pear\n+quince\n');
    return {
      input: '5 lines',
      ours: { command: [process.execPath, programPath('revstream'), 'diff', path] },
      peer: { command: [process.execPath, '-e', '0'] },
      sameAnswer: (ours) => readFileSync(ours, 'utf8').endsWith('"added":1,"deleted":1}\n'),
    };
  },
};
