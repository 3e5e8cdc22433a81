import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { gitDiff } from '../../helpers/patches.js';
import { programPath } from '../../helpers/tools.js';
import { plant, treeOf } from '../../helpers/trees.js';

const [FILES, LINES] = [1000, 400];

/** Each file has 14 KB, and the patch changes it in three places. */
function sourceTree(isChanged) {
  const textOf = (file) =>
    Array.from({ length: LINES }, (_, line) => {
      const call = isChanged && (line + file) % 133 < 2 ? 'improve' : 'compute';
      return `  const value${line} = ${call}(${file}, ${line});\n`;
    }).join('');
  return Object.fromEntries(
    Array.from({ length: FILES }, (_, file) => [`part${file % 40}/file${file}.js`, textOf(file)]),
  );
}

export default {
  work: '`revstream apply`, on one patch',
  against: '`node -e 0`, then `git apply`',
  target: 0.5,
  needs: ['git', 'sh'],
  repeat: 2,
  prepare({ folder }) {
    const [before, after] = [sourceTree(false), sourceTree(true)];
    const patch = join(folder, 'many-files.patch');
    writeFileSync(patch, gitDiff(before, after));
    const side = (name, command) => {
      const tree = join(folder, name);
      mkdirSync(tree, { recursive: true });
      return {
        tree,
        command,
        env: { GIT_CEILING_DIRECTORIES: folder },
        // Each run gets the old files anew, before its clock starts.
        get cwd() {
          return plant(before, tree);
        },
      };
    };
    const gitApply = '"$0" -e 0 && git apply --whitespace=nowarn "$1"';
    const ours = side('applied', [process.execPath, programPath('revstream'), 'apply', patch]);
    const peer = side('applied-by-git', ['sh', '-c', gitApply, process.execPath, patch]);
    return {
      input: `${FILES} files`,
      ours,
      peer,
      sameAnswer: () => [ours, peer].every(({ tree }) => isDeepStrictEqual(treeOf(tree), after)),
    };
  },
};
