import { runAll } from '../../streams/core/run.js';
import { type Grouped, openFileGrouper, ungroup } from '../../streams/diff/edit/group.js';
import { openDiffReverser } from '../../streams/diff/edit/reverse.js';
import type { DiffInput } from '../../streams/diff/events.js';
import type { HeapShare } from '../../streams/diff/syntax/held-length.js';
import type { NamedFile, SeriesSink } from './series.js';

/** Holds a whole series, and gives `next` what undoes it, from the last file of the last patch. */
export function reverseSeries(next: SeriesSink<NamedFile>, held: HeapShare): SeriesSink<NamedFile> {
  const files: (NamedFile | 'end of patch')[] = [];
  return {
    add(file) {
      held.add(file.diff);
      files.push(file);
    },
    endPatch() {
      if (files.at(-1) !== 'end of patch') files.push('end of patch');
    },
    end() {
      for (let file; (file = files.pop());) {
        if (file === 'end of patch') next.endPatch();
        else next.add(reverseFile(file));
      }
      next.end();
    },
  };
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
