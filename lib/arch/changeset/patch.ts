import { parseAll } from '../../../streams/core/run.js';
import type { DiffEvent, HunkEvent } from '../../../streams/diff/events.js';
import { openDiffParser } from '../../../streams/diff/read/parser.js';

const BARE_HEADER = Buffer.from('--- a\n+++ b');

/** The hunks of one file's patch in a changeset. */
export function parsePatch(patch: Buffer, encoding?: string): HunkEvent[] {
  // tla writes the names raw, line feeds and all, so the header is replaced.
  const hunks = patch.subarray(Math.max(patch.indexOf('\n@@ -'), 0));
  const diff = Buffer.concat([BARE_HEADER, hunks]);
  const events = parseAll<DiffEvent>((emit) => openDiffParser(emit, { encoding }), diff);
  return events.filter((event) => event.type === 'hunk');
}
