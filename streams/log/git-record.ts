// What the readers of commits and of mails share.
import type { Line } from '../core/line.js';
import { blankRevision } from '../core/revision.js';
import { detach } from '../core/strings.js';
import type { TextEvent } from '../diff/events.js';
import type { RevisionEvent } from './events.js';
import type { Moment } from './git-dates.js';
import type { RecordStart } from './git-form.js';

/** Reads one record as far as its diff. It throws a RevstreamError for a damaged one. */
export interface RecordReader {
  /** False for the line that starts the diff. */
  take(line: Line): boolean;
  /** `next` is what made the record end. */
  finish(next: 'diff' | 'record' | 'end'): RevisionEvent | TextEvent;
  /** After an error: the revision, if the damage lies beyond the end of its message. */
  salvage?(): RevisionEvent | undefined;
  /** After `finish`: lines that were held back, and have proved to be the diff's. */
  heldDiff?(): Iterable<Line>;
}

export const NOTES_TITLE = /^Notes( \(.+\))?: *$/;
export const DIFF_START =
  /^(diff --(git|cc|combined) |Submodule \S.* [\da-f]{4,64}\.{2,3}[\da-f]{4})/;

export function createRevision(start: RecordStart, offset: number): RevisionEvent {
  const revision = blankRevision('git', start.id, offset);
  revision.summary = start.subject ?? '';
  if (start.parents) revision.parents = start.parents;
  if (start.diffParent) revision.diffParent = start.diffParent;
  if (start.refs) revision.refs = start.refs;
  return revision;
}

export function setDate(revision: RevisionEvent, { date, timezone }: Moment): void {
  revision.date = date;
  if (timezone !== undefined) revision.timezone = timezone;
}

/** Splits `Name <address>`. */
export function parsePerson(text: string): { name: string; email: string } {
  const close = text.lastIndexOf('>');
  const open = text.lastIndexOf('<', close);
  if (close < 0 || open < 0) return { name: detach(text.trim()), email: '' };
  return { name: detach(text.slice(0, open).trim()), email: detach(text.slice(open + 1, close)) };
}

/** Joins lines, less the blank ones at either end, into a string that shares no memory. */
export function joinParagraphs(lines: readonly string[], separator = '\n'): string {
  const isText = (line: string): boolean => line.trim() !== '';
  const kept = lines.slice(Math.max(lines.findIndex(isText), 0), lines.findLastIndex(isText) + 1);
  return kept.length === 1 ? detach(kept.join('')) : kept.join(separator);
}
