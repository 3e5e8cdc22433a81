// How a working tree differs from its revision. tla's own commands for this leave a pristine copy
// in the tree, so the two are compared from outside.
import { existsSync, lstatSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { RevstreamError } from '../../../streams/core/error.js';
import { decodeText } from '../../../streams/core/input/encoding.js';
import type { ChangeEvent } from '../../../streams/tla/events.js';
import type { TreePath } from '../../system/place.js';
import { runTla } from '../../system/tla.js';
import { runTool, type Tool } from '../../system/tool.js';
import { RevisionFinder, type FinderOptions } from '../archive/revision-finder.js';
import { ArchChangeset } from '../changeset/changeset.js';
import { findCommittedTree, withFolderOf } from './committed-tree.js';
import { compareTrees, TreeIndex } from './compare.js';
import { treeRevision, treeVersion } from './logs.js';

const DIFF: Tool = { command: 'diff', installHint: 'install diffutils to compare files' };

async function withCommittedTree<Result>(
  root: string,
  options: FinderOptions,
  use: (folder: string) => Result | Promise<Result>,
): Promise<Result> {
  options.signal?.throwIfAborted();
  const revision = treeRevision(root);
  if (revision === undefined) {
    const reason = `the tree has no revision of ${treeVersion(root)} to compare with; import it first`;
    throw new RevstreamError('NOT_FOUND', reason, { path: root });
  }
  return withFolderOf(await findCommittedTree(root, revision, new RevisionFinder(options)), use);
}

/** `onProgress` is called each time a file is looked at. */
export function uncommittedChanges(
  { root }: Pick<TreePath, 'root'>,
  options: FinderOptions & { onProgress?: ((files: number) => void) | undefined },
): Promise<ChangeEvent[]> {
  let files = 0;
  const onFile = (): void => options.onProgress?.(++files);
  return withCommittedTree(root, options, (committed) =>
    compareTrees(new TreeIndex(committed, onFile), new TreeIndex(root, onFile), onFile),
  );
}

export async function uncommittedChangeset(
  root: string,
  folder: string,
  options: FinderOptions,
): Promise<ArchChangeset> {
  if (existsSync(folder)) {
    throw new RevstreamError('IO_FAILED', 'the folder exists already', { path: folder });
  }
  await withCommittedTree(root, options, (committed) =>
    runTla(['changeset', resolve(committed), root, resolve(folder)], { signal: options.signal }),
  );
  return ArchChangeset.fromFolder(folder);
}

/** The unified diff of one file, which may be new, renamed or removed. */
export function uncommittedDiff(
  root: string,
  path: string,
  options: FinderOptions,
): Promise<string> {
  return withCommittedTree(root, options, async (committed) => {
    const [before, after] = [new TreeIndex(committed), new TreeIndex(root)];
    const isPresent = after.has(path);
    if (!isPresent && !before.has(path)) {
      throw new RevstreamError('NOT_FOUND', 'this is not under version control', { path });
    }
    const sides = [
      diffSide('orig', committed, isPresent ? before.counterpart(after, path) : path),
      diffSide('mod', root, isPresent ? path : after.counterpart(before, path)),
    ];
    const args = [
      '-u',
      ...sides.map(({ label }) => `--label=${label}`),
      ...sides.map(({ file }) => file),
    ];
    const { signal, encoding } = options;
    const diff = await runTool(DIFF, args, { signal, okStatuses: [0, 1], env: { LC_ALL: 'C' } });
    const lines = diff.toString('latin1').split('\n');
    return lines.map((line) => decodeText(Buffer.from(line, 'latin1'), encoding)).join('\n');
  });
}

function diffSide(
  name: string,
  tree: string,
  path: string | undefined,
): { label: string; file: string } {
  if (path === undefined) return { label: '/dev/null', file: '/dev/null' };
  const file = resolve(join(tree, path));
  if (lstatSync(file).isFile()) return { label: `${name}/${path}`, file };
  throw new RevstreamError('BAD_OPTION', 'only a plain file has a diff', { path });
}
