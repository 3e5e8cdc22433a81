// A revision as the listings give it: a name, then indented lines of date, creator, summary and
// merges. Nothing labels those lines, and flags decide which of them are there.
import type { Emit } from '../core/core.js';
import { RevstreamError } from '../core/error.js';
import { choiceOption } from '../core/options.js';
import { blankRevision, type RevisionEvent } from '../core/revision.js';
import { detach } from '../core/strings.js';
import { joinSummary, parseCreator, parseStandardDate } from './fields.js';
import { isFullRevision } from './names.js';
import { type ArchLogOptions, costOf, recordLimit, tooLarge } from './record-limit.js';

export type RevisionDetail = 'date' | 'creator' | 'summary';

export interface ListedRevisionOptions extends ArchLogOptions {
  /** Which of `-D`, `-c` and `-s` tla was given. By default it is told from the lines' looks. */
  details?: readonly RevisionDetail[] | undefined;
}

const DATE_LENGTH = '2005-05-08 14:53:02 GMT'.length;
const DATE_LINE = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d GMT(?: {6}|$)/;
const CREATOR_LINE = /^[^<>]*<[^\s<>@]+@[^\s<>]*>$/;

/** Collects one revision at a time, and emits it when the next starts or the listing ends. */
export class RevisionCollector {
  readonly #emit: Emit<RevisionEvent>;
  readonly #limit: number;
  /** Whether the listing has that detail; undefined until a revision has shown that it does not. */
  #hasDate: boolean | undefined;
  #hasCreator: boolean | undefined;
  #revision: RevisionEvent | undefined;
  #lines: string[] = [];
  #length = 0;

  constructor(emit: Emit<RevisionEvent>, options: ListedRevisionOptions) {
    const { details } = options;
    for (const detail of details ?? []) {
      choiceOption('details', detail, ['date', 'creator', 'summary']);
    }
    this.#emit = emit;
    this.#limit = recordLimit(options);
    this.#hasDate = details?.includes('date');
    this.#hasCreator = details?.includes('creator');
  }

  start(id: string, offset: number): RevisionEvent {
    this.finish();
    return (this.#revision = blankRevision('arch', id, offset));
  }

  /** Takes a detail line, or an empty one. Lines of a revision that was dropped are skipped. */
  add(text: string): void {
    if (!this.#revision) return;
    this.#length += costOf(text);
    if (this.#length > this.#limit)
      throw new RevstreamError('LIMIT_EXCEEDED', tooLarge(this.#limit));
    const line = text.trim();
    if (this.#lines.length === 0 && this.#readLabel(this.#revision, line)) return;
    this.#lines.push(line);
  }

  finish(): void {
    const revision = this.#revision;
    const lines = this.#lines;
    this.drop();
    if (!revision) return;
    const heading = lines.lastIndexOf('merges in:');
    const merged = heading < 0 ? [] : lines.slice(heading + 1).filter(Boolean);
    if (merged.length > 0 && merged.every(isFullRevision)) {
      revision.merged = merged.map(detach);
      lines.length = heading;
    }
    revision.summary = joinSummary(lines);
    if (revision.date === null) this.#hasDate ??= false;
    if (revision.creator === '' && revision.email === '') this.#hasCreator ??= false;
    this.#emit(revision);
  }

  drop(): void {
    this.#revision = undefined;
    this.#lines = [];
    this.#length = 0;
  }

  /** Takes the line if it is the date, the creator or both. */
  #readLabel(revision: RevisionEvent, line: string): boolean {
    if (revision.creator !== '' || revision.email !== '') return false;
    if (revision.date === null && this.#hasDate !== false && DATE_LINE.test(line)) {
      const date = line.slice(0, DATE_LENGTH);
      revision.date = parseStandardDate(date) ?? null;
      if (revision.date === null) throw new RevstreamError('BAD_DATE', `there is no ${date}`);
      Object.assign(revision, parseCreator(line.slice(DATE_LENGTH).trim()));
      return true;
    }
    if (!(this.#hasCreator ?? CREATOR_LINE.test(line))) return false;
    Object.assign(revision, parseCreator(line));
    return true;
  }
}
