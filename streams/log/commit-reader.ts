import { quote, RevstreamError } from '../core/error.js';
import type { Line } from '../core/line.js';
import type { RevisionEvent } from './events.js';
import { parseGitDate, type ZoneRule } from './git-dates.js';
import {
  DIFF_START,
  joinParagraphs,
  NOTES_TITLE,
  parsePerson,
  type RecordReader,
  setDate,
} from './git-record.js';
import { PathListing } from './path-listing.js';

const INDENT = '    ';
const HEADER = /^([A-Z][A-Za-z]*|Reflog message):(?: +|$)/;
const RAW_HEADER = /^([a-z][a-z\d-]*) /;
/** Lines that no path of --name-only is likely to be, and that show a record has lost its start. */
const PART_OF_RECORD =
  /^(Author: |Date: {3}|Merge: |@@ -\d|--- a\/|\+\+\+ b\/|index [\da-f]+\.\.| )|[^ -\uffff]/;

const LISTING_WITHOUT_TABS = /^((\d+|-) +(\d+|-)|[ADMT]|[CR]\d{3}|:\d{6} \d{6} .{1,200}) {2,}\S/;

interface CommitLayout {
  /** Such a record has only the notes and the listing left to read. */
  isOneline: boolean;
  /** Its first line ends in a space, so the spaces that end a listed path are no part of it. */
  isPadded: boolean;
}

type Part = 'signature' | 'headers' | 'message' | 'notes' | 'listing' | 'names';

/** Reads what follows a `commit` line in the medium, short, full, fuller and raw formats. */
export class CommitReader implements RecordReader {
  readonly #revision: RevisionEvent;
  readonly #zoneRule: ZoneRule | undefined;
  readonly #isOneline: boolean;
  readonly #isPadded: boolean;
  readonly #message: string[] = [];
  #notes: string[] | undefined;
  #listing: PathListing | undefined;
  #part: Part;
  #isRaw = false;
  #hasAuthor = false;
  /** The header that gave the author's date. */
  #dateName: string | undefined;
  #isAfterBlank = false;

  constructor(revision: RevisionEvent, zoneRule: ZoneRule | undefined, layout: CommitLayout) {
    this.#revision = revision;
    this.#zoneRule = zoneRule;
    this.#isOneline = layout.isOneline;
    this.#isPadded = layout.isPadded;
    this.#part = layout.isOneline ? 'listing' : 'signature';
  }

  take(line: Line): boolean {
    const part = this.#part;
    if (part === 'signature' || part === 'headers') {
      this.#takeHeader(this.#isRaw ? line.copy() : line.copy().trimEnd());
      return true;
    }
    const indented =
      part === 'message' ? this.#message : part === 'notes' ? this.#notes : undefined;
    const isEmpty = isBlank(line);
    // An editor that trims lines leaves the blank ones of a message without their indent.
    if (indented && (isEmpty || line.startsWith(INDENT))) {
      indented.push(isEmpty ? '' : line.text(line.start + INDENT.length));
    } else if (!isEmpty) {
      const text = line.text();
      if (DIFF_START.test(text)) return false;
      this.#takeTrailer(this.#isPadded ? text.trimEnd() : text, line);
    }
    this.#isAfterBlank = isEmpty && !line.startsWith(INDENT);
    return true;
  }

  finish(next: 'diff' | 'record' | 'end'): RevisionEvent {
    const revision = this.#revision;
    if (this.#listing) revision.paths = this.#listing.paths;
    if (this.#notes) revision.notes = joinParagraphs(this.#notes);
    if (this.#isOneline) return revision;
    if (this.#part === 'names' && next === 'record' && !this.#isAfterBlank) {
      const reason = `${quote(revision.paths.at(-1)?.path ?? '')} is no part of commit ${revision.id}`;
      throw new RevstreamError('BAD_RECORD', reason);
    }

    // The last commit of a log ends with its headers if it has no message.
    const isInHeaders = this.#part === 'signature' || this.#part === 'headers';
    const mayEndHere = next === 'end' && this.#hasAuthor && this.#hasLastHeader();
    if (isInHeaders && !mayEndHere) {
      throw new RevstreamError('TRUNCATED', `commit ${revision.id} is cut off in its headers`);
    }
    const lines = this.#message;
    const first = Math.max(lines.findIndex(Boolean), 0);
    const blank = lines.indexOf('', first);
    const summaryEnd = blank < 0 ? lines.length : blank;
    revision.summary = joinParagraphs(lines.slice(first, summaryEnd), ' ');
    revision.body = joinParagraphs(lines.slice(summaryEnd));
    return revision;
  }

  salvage(): RevisionEvent | undefined {
    const isInText = this.#part === 'message' || this.#part === 'notes';
    if (this.#part === 'signature' || this.#part === 'headers') return undefined;
    if (isInText && !this.#isAfterBlank) return undefined;
    // What was taken for names was the start of the damage.
    if (this.#part === 'names' && !this.#isAfterBlank) this.#listing?.paths.splice(0);
    return this.finish('end');
  }

  #hasLastHeader(): boolean {
    const { committer } = this.#revision;
    if (this.#isRaw) return committer !== undefined;
    if (this.#dateName === 'AuthorDate') return typeof committer?.date === 'string';
    return committer !== undefined || this.#revision.date !== null;
  }

  #takeHeader(text: string): void {
    // Without a message, the `---` of --stat takes the place of the blank line.
    if (text === '' || text === '---') {
      if (!this.#hasAuthor) {
        throw new RevstreamError('BAD_HEADER', `commit ${this.#revision.id} names no author`);
      }
      this.#part = 'message';
      return;
    }
    if (this.#part === 'signature') {
      this.#isRaw = /^tree [\da-f]{40}/.test(text);
      // What --show-signature prints here is a verdict of gpg's, and no part of the commit.
      if (!this.#isRaw && !/^(Author|Merge|Reflog):/.test(text)) return;
      this.#part = 'headers';
    }
    const [opening, name] = (this.#isRaw ? RAW_HEADER : HEADER).exec(text) ?? [];
    const previous = this.#revision.headers.at(-1);
    if (opening !== undefined && name !== undefined) {
      this.#setHeader(name, text.slice(opening.length));
    } else if (this.#isRaw && previous && text.startsWith(' ')) {
      previous.value += `\n${text.slice(1)}`;
    } else {
      throw new RevstreamError('BAD_HEADER', `${quote(text)} is not a header of a commit`);
    }
  }

  #setHeader(name: string, value: string): void {
    const revision = this.#revision;
    switch (name) {
      case 'Author':
      case 'author':
        if (this.#hasAuthor) break;
        ({ name: revision.creator, email: revision.email } = parsePerson(value));
        this.#hasAuthor = true;
        if (this.#isRaw) this.#setHeader('Date', rawDate(value));
        return;
      case 'Date':
      case 'AuthorDate':
        setDate(revision, parseGitDate(value, this.#zoneRule));
        this.#dateName = name;
        return;
      case 'Commit':
      case 'committer':
        revision.committer = { ...parsePerson(value), date: null };
        if (this.#isRaw) this.#setHeader('CommitDate', rawDate(value));
        return;
      case 'CommitDate':
        if (!revision.committer) break;
        if (this.#dateName === undefined) {
          throw new RevstreamError('BAD_HEADER', `commit ${revision.id} has lost its AuthorDate`);
        }
        revision.committer.date = parseGitDate(value, this.#zoneRule).date;
        return;
      case 'Merge':
        revision.parents ??= value.trim().split(' ');
        return;
      case 'tree':
        // The raw format names every parent, so none means a root.
        revision.parents = [];
        break;
      case 'parent':
        revision.parents?.push(value);
        return;
    }
    revision.headers.push({ name, value });
  }

  /** A line after the message: a title of notes, or a part of a listing. */
  #takeTrailer(text: string, line: Line): void {
    if (NOTES_TITLE.test(text) && !this.#listing) {
      this.#notes ??= [];
      this.#part = 'notes';
      return;
    }
    const isFirst = !this.#listing;
    this.#listing ??= new PathListing(line.fallbackEncoding);
    if (this.#part !== 'names' && (text.trimEnd() === '---' || this.#listing.take(text))) {
      this.#part = 'listing';
      return;
    }
    const startsNames =
      isFirst && (this.#isAfterBlank || this.#isOneline || this.#message.length === 0);
    const goesOn = this.#part === 'names' && !this.#isAfterBlank;
    if (text.includes('\0')) {
      const reason = 'this log was written with -z: write it without that flag';
      throw new RevstreamError('UNSUPPORTED_FORMAT', reason);
    }
    if (isFirst && LISTING_WITHOUT_TABS.test(text)) {
      const reason = `the tabs of ${quote(text)} have become spaces: save the log straight from git`;
      throw new RevstreamError('UNSUPPORTED_FORMAT', reason);
    }
    if (!(startsNames || goesOn) || PART_OF_RECORD.test(text)) {
      const reason = `${quote(text)} is no part of commit ${this.#revision.id}, and starts no other`;
      throw new RevstreamError('BAD_RECORD', reason);
    }
    this.#part = 'names';
    this.#listing.takeName(text);
  }
}

function isBlank({ view, start, contentEnd }: Line): boolean {
  let at = contentEnd;
  while (at > start && view[at - 1] === ' ') at--;
  return at === start;
}

/** The seconds and zone after a raw header's address; empty where a broken commit has none. */
function rawDate(person: string): string {
  const date = person.slice(person.lastIndexOf('>') + 1).trim();
  return /^-?\d{1,11}( [-+]{1,2}\d{3,9})?$/.test(date) ? date : '';
}
