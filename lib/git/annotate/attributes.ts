// What a repository's attributes say of who made its files.
import { join } from 'node:path';
import type { Mark } from '../../../streams/history/annotate/selection.js';
import { inScratchFolder } from '../../system/scratch.js';
import type { Snapshot } from '../snapshot.js';

const ATTRIBUTES = ['linguist-generated', 'linguist-vendored', 'filter', 'diff'];

/** All of the index counts, and writing one has no effect on the repository. */
const PLAIN_INDEX = [
  'core.fsmonitor=',
  'core.hooksPath=/dev/null',
  'core.sparseCheckout=false',
  'core.splitIndex=false',
].flatMap((setting) => ['-c', setting]);

const isOn = (value: string | undefined): boolean => value === 'set' || value === 'true';
const isOff = (value: string | undefined): boolean => value === 'unset' || value === 'false';

/** The mark of each of these files, by the attributes of the working tree or else of the commit. */
export async function readMarks(
  snapshot: Snapshot,
  names: readonly string[],
  isWorkingTree: boolean,
): Promise<(Mark | undefined)[]> {
  const input = Buffer.from(names.map((name) => `${name}\0`).join(''), 'latin1');
  const check = [...PLAIN_INDEX, 'check-attr', '--stdin', '-z'];
  const fields = isWorkingTree
    ? await snapshot.fields([...check, ...ATTRIBUTES], { input })
    : await inScratchFolder(async (folder) => {
        // Before 2.40, git reads a commit's attributes only through an index.
        const env = { GIT_INDEX_FILE: join(folder, 'index') };
        await snapshot.fields([...PLAIN_INDEX, 'read-tree', snapshot.commit], { env });
        return snapshot.fields([...check, '--cached', ...ATTRIBUTES], { input, env });
      });
  // Each answer is the path, the attribute and its value.
  const values = fields.filter((_, index) => index % 3 === 2);
  return names.map((_, index) => {
    const [generated, vendored, filter, diff] = values.slice(
      index * ATTRIBUTES.length,
      (index + 1) * ATTRIBUTES.length,
    );
    if (filter === 'lfs') return 'lfs';
    if (isOn(generated)) return 'generated';
    if (isOn(vendored)) return 'vendored';
    // The attribute `binary` unsets `diff`.
    if (diff === 'unset') return 'binary';
    return isOff(generated) ? 'written' : undefined;
  });
}
