import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ArchHome, VERSION } from '../../helpers/arch.js';
import { programPath } from '../../helpers/tools.js';

const FILES = 20_000;
const FILES_IN_A_FOLDER = 50;

/** Files of up to 8 KB, with the tag at the top of half of them and at the bottom of the rest. */
function makeTree(tree, home) {
  for (let index = 0; index < FILES; index++) {
    const number = Math.floor(index / FILES_IN_A_FOLDER);
    const folder = join(tree, `part${number % 20}`, `module${number}`);
    const tag = `/* arch-tag: source file number ${index} */\n`;
    const code = '  total += weigh(items[index], options);\n'.repeat((index * 37) % 200);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `file${index}.c`), index % 2 ? tag + code : code + tag);
  }
  home.run(tree, ['init-tree', VERSION]);
  // Folders hold no tag, and tla enters only those that count as source.
  appendFileSync(join(tree, '{arch}/=tagging-method'), 'tagline\nuntagged-source source\n');
}

export default {
  work: 'Inventory of 20,000 tagline files',
  against: '`tla inventory`',
  target: 1,
  needs: ['tla'],
  repeat: 2,
  prepare({ folder }) {
    const cwd = join(folder, 'tagline-tree');
    if (!existsSync(join(cwd, '{arch}'))) makeTree(cwd, new ArchHome());
    return {
      input: '420 folders, 80 MB',
      ours: { command: [process.execPath, programPath('revstream'), 'inventory'], cwd },
      peer: {
        command: ['tla', 'inventory', '-tspbju', '-B', '--kind', '--ids', '--untagged'],
        cwd,
      },
      sameAnswer: (ours, peer) => {
        const listing = readFileSync(peer, 'latin1');
        return listing.match(/\ti_/g)?.length === FILES && readFileSync(ours, 'latin1') === listing;
      },
    };
  },
};
