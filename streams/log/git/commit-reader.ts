import { quote, RevstreamError } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import type { RevisionEvent } from '../events.js';
import type { ZoneRule } from '../record/dates.js';
import { PathListing } from '../record/path-listing.js';
import {
  DIFF_START,
  joinParagraphs,
  NOTES_TITLE,
  type RecordReader,
} from '../record/record-reader.js';
import { setBody } from '../record/trailers.js';
import { type CommitHeaders, PrintedHeaders, StoredHeaders } from './commit-headers.js';
import { BARE_HASHES, CUSTOM_FORMAT, STRAY_NUL } from './refusals.js';

const INDENT = '    ';
const FIRST_STORED_HEADER = /^tree [\da-f]{40}/;
const FIRST_PRINTED_HEADER = /^(Author|AuthorDate|Commit|Date|Merge|Reflog):/;
/** Lines that no path of --name-only is likely to be, and that show a record has lost its start. */
const PART_OF_RECORD =
  /^(Author: |Date: {3}|Merge: |@@ -\d|--- a\/|\+\+\+ b\/|index [\da-f]+\.\.| )|[^ -\uffff]/;

const LISTING_WITHOUT_TABS = /^((\d+|-) +(\d+|-)|[ADMT]|[CR]\d{3}|:\d{6} \d{6} .{1,200}) {2,}\S/;

interface CommitLayout {
  /** Such a record has only the notes and the listing left to read. */
  isOneline: boolean;
  /** The log starts with a hash alone, which only a listing or a diff shows to be git's own form. */
  isBare: boolean;
  /** The raw format straight from git, where nothing that looks like damage is any. */
  isStored: boolean;
  /** Its first line ends in a space, so the spaces that end its other lines are no part of them. */
  isPadded: boolean;
}

type Part = 'headers' | 'message' | 'notes' | 'listing' | 'names';

/** Reads what follows a `commit` line in the medium, short, full, fuller and raw formats. */
export class CommitReader implements RecordReader {
  readonly #revision: RevisionEvent;
  readonly #zoneRule: ZoneRule | undefined;
  readonly #layout: CommitLayout;
  readonly #message: string[] = [];
  #notes: string[] | undefined;
  #listing: PathListing | undefined;
  #part: Part;
  #headers: CommitHeaders | undefined;
  /** Lines stood where the headers should start. */
  #hasPreamble = false;
  #isAfterBlank = false;
  /** A NUL ended the headers: the end of a commit with no message under -z, or else damage. */
  #mayBeZeroed = false;

  constructor(revision: RevisionEvent, zoneRule: ZoneRule | undefined, layout: CommitLayout) {
    this.#revision = revision;
    this.#zoneRule = zoneRule;
    this.#layout = layout;
    this.#part = layout.isOneline ? 'listing' : 'headers';
    if (layout.isStored) this.#headers = new StoredHeaders(revision);
  }

  get ownsNextLine(): boolean {
    return this.#listing
      ? this.#listing.awaitsPath
      : this.#layout.isStored && this.#part === 'headers';
  }

  take(line: Line): boolean {
    const part = this.#part;
    if (part === 'headers') {
      this.#mayBeZeroed = line.endsInNul;
      this.#takeHeader(line);
      return true;
    }
    if (this.#listing?.awaitsPath) return this.#listing.take(line.text(), line);
    const indented =
      part === 'message' ? this.#message : part === 'notes' ? this.#notes : undefined;
    const isEmpty = isBlank(line);
    // An editor that trims lines leaves the blank ones of a message without their indent.
    if (indented && (isEmpty || line.startsWith(INDENT))) {
      const text = isEmpty ? '' : line.text(line.start + INDENT.length);
      indented.push(this.#layout.isPadded ? text.trimEnd() : text);
    } else if (!isEmpty) {
      const text = line.text();
      if (DIFF_START.test(text) && !line.endsInNul) return false;
      this.#takeBelow(this.#layout.isPadded ? text.trimEnd() : text, line);
    }
    this.#isAfterBlank = isEmpty && !line.startsWith(INDENT);
    return true;
  }

  finish(next: 'diff' | 'record' | 'end'): RevisionEvent {
    const revision = this.#revision;
    if (this.#listing) this.#listing.applyTo(revision);
    if (this.#notes) revision.notes = joinParagraphs(this.#notes);
    if (this.#layout.isBare && !this.#listing && next !== 'diff') {
      throw new RevstreamError('UNSUPPORTED_FORMAT', BARE_HASHES);
    }
    if (this.#layout.isOneline) return revision;
    if (this.#part === 'names' && next === 'record' && !this.#isAfterBlank) {
      const reason = `${quote(revision.paths.at(-1)?.path ?? '')} is no part of commit ${revision.id}`;
      throw new RevstreamError('BAD_RECORD', reason);
    }

    if (!this.#layout.isStored) this.#checkWhole(next);
    const lines = this.#message;
    const first = Math.max(lines.findIndex(Boolean), 0);
    const blank = lines.indexOf('', first);
    const summaryEnd = blank < 0 ? lines.length : blank;
    revision.summary = joinParagraphs(lines.slice(first, summaryEnd), ' ');
    setBody(revision, joinParagraphs(lines.slice(summaryEnd)));
    return revision;
  }

  salvage(): RevisionEvent | undefined {
    const isInText = this.#part === 'message' || this.#part === 'notes';
    if (this.#part === 'headers' || this.#layout.isBare || this.#isNameless) return undefined;
    if ((isInText && !this.#isAfterBlank) || this.#mayBeZeroed) return undefined;
    if (this.#listing?.awaitsPath) return undefined;
    // What was taken for names was the start of the damage.
    if (this.#part === 'names' && !this.#isAfterBlank) this.#listing?.paths.splice(0);
    return this.finish('end');
  }

  /** Git prints no header for people whom it cannot read, but a commit with nothing is none. */
  get #isNameless(): boolean {
    return !this.#headers && !this.#layout.isOneline && this.#message.length === 0;
  }

  #checkWhole(next: 'diff' | 'record' | 'end'): void {
    const { id } = this.#revision;
    if (this.#part !== 'headers') {
      if (this.#isNameless) throw new RevstreamError('BAD_HEADER', `commit ${id} names no author`);
    } else if (!this.#headers && this.#hasPreamble && next === 'record') {
      throw new RevstreamError('UNSUPPORTED_FORMAT', CUSTOM_FORMAT);
    } else if (next !== 'end' || !this.#headers?.isComplete) {
      throw new RevstreamError('TRUNCATED', `commit ${id} is cut off in its headers`);
    }
  }

  #takeHeader(line: Line): void {
    const { isStored } = this.#layout;
    const written = isStored ? line.copy(line.start, line.end) : line.copy();
    const text = this.#headers instanceof StoredHeaders ? written : written.trimEnd();
    // Without a message, the `---` of --stat takes the place of the blank line.
    if (text === '' || (text === '---' && !isStored)) {
      if (!this.#headers && this.#hasPreamble) {
        const reason = `commit ${this.#revision.id} names no author: it is damaged, or ${CUSTOM_FORMAT}`;
        throw new RevstreamError('BAD_HEADER', reason);
      }
      this.#headers?.close();
      this.#part = 'message';
      return;
    }
    this.#headers ??= this.#openHeaders(text);
    this.#headers?.take(text);
  }

  #openHeaders(text: string): CommitHeaders | undefined {
    if (FIRST_STORED_HEADER.test(text)) return new StoredHeaders(this.#revision);
    if (FIRST_PRINTED_HEADER.test(text)) return new PrintedHeaders(this.#revision, this.#zoneRule);
    // What --show-signature prints here is a verdict of gpg's, and no part of the commit.
    this.#hasPreamble = true;
    return undefined;
  }

  /** A line after the message: a title of notes, or a part of a listing. */
  #takeBelow(text: string, line: Line): void {
    if (NOTES_TITLE.test(text) && !this.#listing) {
      this.#notes ??= [];
      this.#part = 'notes';
      return;
    }
    const isFirst = !this.#listing;
    this.#listing ??= new PathListing(line.fallbackEncoding);
    if (this.#part !== 'names' && (text.trimEnd() === '---' || this.#listing.take(text, line))) {
      this.#part = 'listing';
      return;
    }
    if (this.#listing.continuePath(text, line)) return;
    const startsNames =
      isFirst && (this.#isAfterBlank || this.#layout.isOneline || this.#message.length === 0);
    const goesOn = this.#part === 'names' && !this.#isAfterBlank;
    if (text.includes('\0')) throw new RevstreamError('UNSUPPORTED_FORMAT', STRAY_NUL);
    if (this.#layout.isBare) throw new RevstreamError('UNSUPPORTED_FORMAT', BARE_HASHES);
    if (isFirst && LISTING_WITHOUT_TABS.test(text)) {
      const reason = `the tabs of ${quote(text)} have become spaces: save the log straight from git`;
      throw new RevstreamError('UNSUPPORTED_FORMAT', reason);
    }
    if (!(startsNames || goesOn) || (PART_OF_RECORD.test(text) && !line.endsInNul)) {
      const reason = `${quote(text)} is no part of commit ${this.#revision.id}, and starts no other`;
      throw new RevstreamError('BAD_RECORD', reason);
    }
    this.#part = 'names';
    this.#listing.takeName(text, line);
  }
}

function isBlank({ view, start, contentEnd }: Line): boolean {
  let at = contentEnd;
  while (at > start && view[at - 1] === ' ') at--;
  return at === start;
}
