import { runAll } from '../../streams/core/run.js';
import { type Grouped, openFileGrouper, ungroup } from '../../streams/diff/edit/group.js';
import { openDiffReverser } from '../../streams/diff/edit/reverse.js';
import type { DiffInput } from '../../streams/diff/events.js';
import type { NamedFile } from './choose-files.js';

/** The patches that undo these, from the last file of the last. */
export function reversePatches(patches: NamedFile[][]): NamedFile[][] {
  return patches.toReversed().map((files) => files.toReversed().map(reverseFile));
}

function reverseFile({ diff, from, to }: NamedFile): NamedFile {
  // No diff says the opposite of a copy, but its hunks reverse as those of a rename.
  const isCopy = diff.status === 'copied';
  const events = ungroup(isCopy ? { ...diff, status: 'renamed' } : diff);
  const reversed = runAll<DiffInput, DiffInput>(openDiffReverser, events);
  const grouped = runAll<DiffInput, Grouped<DiffInput>>(openFileGrouper, reversed);
  const opposite = grouped.find((event) => event.type === 'file-diff') ?? diff;
  if (!isCopy || from === null) return { diff: opposite, from: to, to: from };
  const removal = { ...opposite, status: 'deleted', newPath: null } as const;
  return { diff: removal, from: to, to: null, original: from };
}
