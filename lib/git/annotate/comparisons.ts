// Compares the versions of files that a list of steps needs, all in one run of git.
import { rawLinesOf } from '../../../streams/history/annotate/file-text.js';
import type { Snapshot } from '../snapshot.js';
import type { Hunk } from './ranges.js';
import type { Step } from './routes.js';
import type { Rules } from './rules.js';
import { writeNumberedTree } from './scratch-trees.js';
import { matchSimilarLines } from './similar-lines.js';

export interface Comparison {
  hunks: Hunk[];
  /** For an ignored commit: the old line that each changed line most likely was. */
  guess?: () => Map<number, number>;
}

/** By a parent of a step. */
export type Comparisons = Map<Step['parents'][number], Comparison>;

interface Pair extends Comparison {
  name: string;
  oldHash: string;
  newHash: string;
}

export async function compareVersions(
  snapshot: Snapshot,
  objects: string,
  steps: readonly Step[],
  { ignoreWhitespace, ignored }: Rules,
): Promise<Comparisons> {
  const comparisons = new Map<Step['parents'][number], Pair>();
  const guessed: Pair[] = [];
  for (const { commit, file, parents } of steps) {
    if (!file) continue;
    for (const parent of parents) {
      const pair = { name: file.name, oldHash: parent.hash, newHash: file.hash, hunks: [] };
      comparisons.set(parent, pair);
      if (ignored.has(commit)) guessed.push(pair);
    }
  }
  if (comparisons.size > 0) {
    await addHunks(snapshot, objects, [...comparisons.values()], ignoreWhitespace);
  }
  if (guessed.length > 0) await addGuesses(snapshot, guessed);
  return comparisons;
}

async function addHunks(
  snapshot: Snapshot,
  objects: string,
  pairs: Pair[],
  ignoreWhitespace: boolean,
): Promise<void> {
  // Git stores a version as changes to its neighbour, so it reads one file's versions fastest in a row.
  pairs.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  const trees = (['oldHash', 'newHash'] as const).map((side) =>
    writeNumberedTree(
      objects,
      pairs.map((pair) => pair[side]),
    ),
  );
  const args = ['diff-tree', '--text', ...(ignoreWhitespace ? ['-w'] : [])];
  let hunks: Hunk[] | undefined;
  for await (const batch of snapshot.diff(args, trees, { lines: false, objects })) {
    for (const event of batch) {
      if (event.type === 'file') hunks = pairs[Number(event.newPath)]?.hunks;
      if (event.type !== 'hunk' || event.continued) continue;
      // An empty range names the line before it.
      const oldStart = event.oldStart - Math.sign(event.oldLines);
      const newStart = event.newStart - Math.sign(event.newLines);
      const [oldEnd, newEnd] = [oldStart + event.oldLines, newStart + event.newLines];
      hunks?.push({ oldStart, oldEnd, newStart, newEnd });
    }
  }
}

async function addGuesses(snapshot: Snapshot, pairs: Pair[]): Promise<void> {
  const contents = await snapshot.contents(pairs.flatMap((pair) => [pair.oldHash, pair.newHash]));
  pairs.forEach((pair, index) => {
    const versions = contents.slice(2 * index, 2 * index + 2);
    pair.guess = () => {
      const [oldLines = [], newLines = []] = versions.map(rawLinesOf);
      return matchSimilarLines(oldLines, newLines, pair.hunks);
    };
  });
}
