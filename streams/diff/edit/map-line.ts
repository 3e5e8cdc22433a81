import { countOption } from '../../core/options.js';
import type { HunkEvent } from '../events.js';
import { checkHunkList, wholeHunks } from '../syntax/event-checks.js';
import { linesAbove } from '../syntax/hunk-header.js';

/** The number that a line of the old file has in the new, or null if one file's hunks remove it. */
export function mapLine(hunks: Iterable<HunkEvent>, oldLine: number): number | null {
  countOption('oldLine', Number.isFinite(oldLine) ? oldLine : NaN, 1);
  const around: HunkEvent[] = [];
  let shift = 0;
  for (const hunk of checkHunkList('mapLine', hunks)) {
    const above = linesAbove(hunk.oldStart, hunk.oldLines);
    if (oldLine <= above) continue;
    if (oldLine <= above + hunk.oldLines) around.push(hunk);
    else if (!hunk.continued) shift += hunk.newLines - hunk.oldLines;
  }
  for (const hunk of wholeHunks('mapLine', around)) {
    let line = linesAbove(hunk.oldStart, hunk.oldLines);
    for (const { kind } of hunk.lines) {
      if (kind !== 'add' && ++line === oldLine) return kind === 'delete' ? null : oldLine + shift;
      if (kind !== 'context') shift += kind === 'add' ? 1 : -1;
    }
  }
  return oldLine + shift;
}
