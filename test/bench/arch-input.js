// Archives of one version, committed by real tla. They are slow to make, so --keep reuses them.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ArchHome } from '../helpers/arch.js';
import { planHistory } from '../helpers/history.js';
import { programPath } from '../helpers/tools.js';

const LOGS_KEPT = 20;

/**
 * tla reads every log at each commit. Taking old ones from both the tree and its pristine copy
 * keeps that from being quadratic, and changes nothing in the archive.
 */
function forgetOldLogs(tree, level) {
  const control = join(tree.path, '{arch}');
  for (const path of readdirSync(control, { recursive: true })) {
    const isOldLog = /patch-log\/patch-/.test(path) && basename(path) !== level;
    if (isOldLog || path.includes(',,inode-sigs/')) rmSync(join(control, path));
  }
}

function commitRevisions(home, revisions) {
  const archive = home.makeArchive();
  const tree = home.initTree();
  let index = 0;
  for (const { summary, moves, writes } of planHistory({ revisions, files: 14, lines: 200 })) {
    for (const [from, to] of moves) tree.move(from, to);
    const command = index === 0 ? ['import'] : ['commit', '--out-of-date-ok'];
    tree.write(writes).tla(...command, '-s', summary);
    if (index % LOGS_KEPT === 0) forgetOldLogs(tree, `patch-${index}`);
    index++;
  }
  return archive;
}

export function archiveOf(folder, revisions) {
  const path = join(folder, `export-${revisions}`);
  const note = join(path, 'archive-path');
  if (!existsSync(note)) {
    rmSync(path, { recursive: true, force: true });
    writeFileSync(note, commitRevisions(new ArchHome(path), revisions));
  }
  return { home: new ArchHome(path), archive: readFileSync(note, 'utf8') };
}

/** Runs a script in a new repository, and prints the hash of each commit's tree. */
export function inNewRepository(home, script, ...args) {
  const whole = `set -e; cd "$(mktemp -d "$HOME/repository.XXXXXX")"; git init -q
    ${script}
    git log --all --format=%T`;
  return { command: ['sh', '-c', whole, 'sh', ...args], env: home.env };
}

export function exporting({ home, archive }) {
  for (const name of readdirSync(home.path).filter((name) => name.startsWith('repository.'))) {
    rmSync(join(home.path, name), { recursive: true });
  }
  const script = '"$1" "$2" export "$3" | git fast-import --quiet';
  return inNewRepository(home, script, process.execPath, programPath('revstream'), archive);
}

export const treesIn = (output) => readFileSync(output, 'utf8').trim().split('\n');
