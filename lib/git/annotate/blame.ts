// For a few files, `git blame` is faster than a pass over the history: it skips every branch that
// leaves its one file alone.
import { accessSync, constants } from 'node:fs';
import { tmpdir } from 'node:os';
import { argumentFor, type Snapshot } from '../snapshot.js';
import type { CommittedFile } from './files.js';
import type { Rules } from './rules.js';

const MAX_FILES = 6;
const FILES_AT_ONCE = 2;
/** Each is an argument, and a command's length is limited. */
const MAX_IGNORED = 500;

/** Whether to ask `git blame` about these files, which were found at or under `scope`. */
export function shouldBlame(
  files: readonly CommittedFile[],
  { ignored }: Rules,
  scope: string,
): boolean {
  const areFew = scope !== '' && files.length <= MAX_FILES && ignored.size <= MAX_IGNORED;
  // The pass needs a temporary folder.
  if (!areFew && isWritable(tmpdir())) return false;
  return files.every(({ name }) => argumentFor(name) !== undefined);
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The commit of each line, file after file. */
export async function blameEach(
  snapshot: Snapshot,
  files: readonly CommittedFile[],
  rules: Rules,
  onCommit: () => void,
): Promise<string[]> {
  const writers: string[][] = [];
  for (let at = 0; at < files.length;) {
    const some = files.slice(at, (at += FILES_AT_ONCE));
    writers.push(
      ...(await Promise.all(some.map((file) => blame(snapshot, file, rules, onCommit)))),
    );
  }
  return writers.flat();
}

async function blame(
  snapshot: Snapshot,
  { name, lineCount }: CommittedFile,
  { firstParent, ignoreWhitespace, ignored }: Rules,
  onCommit: () => void,
): Promise<string[]> {
  const args = [
    ...['-c', 'diff.algorithm=myers', '-c', 'diff.indentHeuristic=true'],
    ...['blame', '--incremental', '--no-textconv', '--no-ignore-revs-file'],
    ...(firstParent ? ['--first-parent'] : []),
    ...(ignoreWhitespace ? ['-w'] : []),
    ...[...ignored].map((commit) => `--ignore-rev=${commit}`),
    ...[snapshot.commit, '--', argumentFor(name) ?? ''],
  ];
  const writers = new Array<string>(lineCount).fill('');
  for await (const lines of snapshot.lines(args)) {
    for (const line of lines) {
      // A commit is described only the first time that it is named.
      if (line.startsWith('author ')) onCommit();
      const [, commit, first, count] = /^([\da-f]{40,64}) \d+ (\d+) (\d+)$/.exec(line) ?? [];
      if (commit) writers.fill(commit, Number(first) - 1, Number(first) - 1 + Number(count));
    }
  }
  return writers;
}
