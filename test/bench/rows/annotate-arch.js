import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ArchHome, TlaTree } from '../../helpers/arch.js';
import { BUSY_FILE, commitToArch, misplaced, planHistory } from '../../helpers/history.js';
import { parseNdjson, programPath } from '../../helpers/tools.js';

const REVISIONS = 300;

/** Fetches each changeset into a folder of its own, and prints the name of each one it got. */
const FETCH_EACH =
  'into=$(mktemp -d "$0/fetched.XXXXXX"); for name; do tla get-changeset "$name" "$into/${name#*/}" >&2 && echo "$name"; done';

function makeHistory(folder) {
  const note = join(folder, 'tree-path');
  if (!existsSync(note)) rmSync(folder, { recursive: true, force: true });
  const home = new ArchHome(folder);
  if (!existsSync(note)) {
    const { tree } = commitToArch(
      home,
      planHistory({ revisions: REVISIONS, files: 14, lines: 200 }),
    );
    writeFileSync(note, tree.path);
  }
  return new TlaTree(home, readFileSync(note, 'utf8'));
}

export default {
  work: `One file through ${REVISIONS} Arch revisions`,
  against: '`tla get-changeset` for each',
  target: 8,
  needs: ['tla', 'sh'],
  prepare({ folder }) {
    const { path: cwd, home } = makeHistory(join(folder, 'arch-history'));
    for (const name of readdirSync(home.path).filter((name) => name.startsWith('fetched.'))) {
      rmSync(join(home.path, name), { recursive: true });
    }
    const tla = (...args) => home.run(cwd, args).toString().trim().split('\n');
    const commits = tla('log-versions')
      .flatMap((version) => tla('logs', '-f', version))
      .filter((name) => !name.endsWith('base-0'));
    const lineCount = readFileSync(join(cwd, BUSY_FILE), 'utf8').split('\n').length - 1;
    const annotate = [programPath('revstream'), 'annotate', '--format=ndjson', BUSY_FILE];
    return {
      input: `${lineCount} lines, edited in every revision`,
      ours: { command: [process.execPath, ...annotate], cwd, env: home.env },
      peer: { command: ['sh', '-c', FETCH_EACH, home.path, ...commits], cwd, env: home.env },
      // The peer only fetches, so each line is checked against the revision that its text names.
      sameAnswer(ours, peer) {
        const lines = parseNdjson(readFileSync(ours, 'utf8'));
        const fetched = readFileSync(peer, 'utf8').trim().split('\n');
        return (
          lines.length === lineCount &&
          misplaced(lines).length === 0 &&
          fetched.length === commits.length
        );
      },
    };
  },
};
