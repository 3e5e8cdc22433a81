// What the readers of each kind of record share.
import { Line } from '../../core/input/line.js';
import { detach } from '../../core/strings.js';
import type { TextEvent } from '../../diff/events.js';
import type { RevisionEvent } from '../events.js';
import type { Moment } from './dates.js';
import type { RecordStart } from './first-line.js';

/** Reads one record as far as its diff. It throws a RevstreamError for a damaged one. */
export interface RecordReader {
  /** False for the line that starts the diff. */
  take(line: Line): boolean;
  /** `next` is what made the record end. */
  finish(next: 'diff' | 'record' | 'end'): RevisionEvent | TextEvent;
  /** Whether the next line is this record's, even if it looks like the start of another. */
  readonly ownsNextLine?: boolean;
  /** After an error: the revision, if the damage lies beyond the end of its message. */
  salvage?(): RevisionEvent | undefined;
}

const [SPACE, PLUS, MINUS] = [32, 43, 45];

export const NOTES_TITLE = /^Notes( \(.+\))?: *$/;
export const DIFF_START =
  /^(diff --(git|cc|combined) |Submodule \S.* [\da-f]{4,64}\.{2,3}[\da-f]{4})/;

/** Gives a revision what its first line tells, in place of any earlier reading of that line. */
export function applyStart(revision: RevisionEvent, start: RecordStart): void {
  revision.summary = start.subject ?? '';
  if (start.parents) revision.parents = start.parents;
  else if (revision.parents) delete revision.parents;
  if (start.diffParent) revision.diffParent = start.diffParent;
  if (start.refs) revision.refs = start.refs;
}

export function setDate(revision: RevisionEvent, { date, timezone }: Moment): void {
  revision.date = date;
  if (timezone !== undefined) revision.timezone = timezone;
  else if (revision.timezone !== undefined) delete revision.timezone;
}

/** Splits `Name <address>` as git does, at the first address from `from` on. */
export function parsePerson(text: string, from = 0): { name: string; email: string } {
  const open = text.indexOf('<', from);
  const close = text.indexOf('>', open);
  if (close < 0 || open < 0) return { name: detach(text.trim()), email: '' };
  return { name: detach(text.slice(0, open).trim()), email: detach(text.slice(open + 1, close)) };
}

/** Joins lines, less the blank ones at either end, into a string that shares no memory. */
export function joinParagraphs(lines: readonly string[], separator = '\n'): string {
  const isText = (line: string): boolean => line.trim() !== '';
  const kept = lines.slice(Math.max(lines.findIndex(isText), 0), lines.findLastIndex(isText) + 1);
  return kept.length === 1 ? detach(kept.join('')) : kept.join(separator);
}

/** Whether a line with this first byte may belong to a hunk. */
export function isIndentedOrMarked(byte: number): boolean {
  return byte === SPACE || byte === PLUS || byte === MINUS;
}

/** A copy of a line whose meaning only later ones will show. */
export interface HeldLine {
  bytes: Buffer;
  line: number;
  offset: number;
  fallbackEncoding: string;
}

export function holdLine(line: Line): HeldLine {
  const bytes = Buffer.from(line.bytes(line.start, line.end + 1));
  return { bytes, line: line.line, offset: line.offset, fallbackEncoding: line.fallbackEncoding };
}

/** A cursor on that line alone, so that no parser's hot loop can run on from it. */
export function restoreLine(held: HeldLine, endsInNul = false): Line {
  const line = new Line(held.fallbackEncoding);
  line.load(held.bytes, held.offset);
  if (endsInNul) line.endAtNul();
  line.line = held.line - 1;
  line.next();
  return line;
}
