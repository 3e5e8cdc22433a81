import type { RevisionDesc } from '../../streams/history/bunches/revision-desc.js';
import { dayOf } from '../../streams/render/text/labels.js';
import { printable } from '../../streams/render/text/printable.js';

const NAME_WIDTH = 'patch-999'.length;
const CREATOR_WIDTH = 18;

/** Columns of users' text as one line that is safe for a terminal. Empty ones are left out. */
export function row(...columns: string[]): string {
  const text = columns.filter((column) => column !== '').join('  ');
  return printable(text.replace(/\n[ \t]*/g, ' ').trimEnd());
}

/** A path as one line that is safe for a terminal. */
export function shownPath(path: string): string {
  return printable(path).replaceAll('\n', '^J');
}

export function revisionRow(revision: RevisionDesc): string {
  const { name, date, timezone, creator, email, summary } = revision;
  return row(
    name.padEnd(NAME_WIDTH),
    dayOf(date, timezone),
    (creator || email).padEnd(CREATOR_WIDTH),
    summary,
  );
}
