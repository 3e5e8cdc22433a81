// The lines between a `commit` line and its message.
import { quote, RevstreamError } from '../../core/error.js';
import type { Header, RevisionEvent } from '../events.js';
import { parseGitDate, parseStoredDate, type ZoneRule } from '../record/dates.js';
import { parsePerson, setDate } from '../record/record-reader.js';

export interface CommitHeaders {
  take(text: string): void;
  /** The blank line below the headers has come. */
  close(): void;
  /** Whether a log may end here, as it does when its last commit has no message. */
  readonly isComplete: boolean;
}

/** The raw format: a commit as it is stored, in which tools may write any line they like. */
export class StoredHeaders implements CommitHeaders {
  readonly #revision: RevisionEvent;
  #author: Header | undefined;
  #committer: Header | undefined;
  /** The header that an indented line would continue. */
  #open: Header | undefined;
  #isAmongParents = true;

  constructor(revision: RevisionEvent) {
    this.#revision = revision;
    // This format names every parent, so none means a root.
    revision.parents = [];
  }

  get isComplete(): boolean {
    return this.#committer !== undefined;
  }

  take(text: string): void {
    const revision = this.#revision;
    const space = text.indexOf(' ');
    if (space === 0 && this.#open) {
      this.#open.value += `\n${text.slice(1)}`;
      return;
    }
    const name = space < 0 ? text : text.slice(0, space);
    const header = { name, value: text.slice(name.length + 1) };
    this.#open = undefined;
    this.#isAmongParents &&= name === 'parent' || (name === 'tree' && !revision.headers[0]);
    if (name === 'parent' && this.#isAmongParents) revision.parents?.push(header.value);
    else if (!this.#takePerson(header)) revision.headers.push((this.#open = header));
  }

  close(): void {
    // Git asks for no header but the tree.
  }

  /** Of several authors or committers git shows the last, and one without an address not at all. */
  #takePerson(header: Header): boolean {
    const revision = this.#revision;
    const { name: role, value } = header;
    if ((role !== 'author' && role !== 'committer') || !hasAddress(value)) return false;
    const earlier = role === 'author' ? this.#author : this.#committer;
    if (earlier) revision.headers.push(earlier);
    const { name, email } = parsePerson(value);
    const moment = parseStoredDate(value.slice(value.lastIndexOf('>') + 1));
    if (role === 'author') {
      this.#author = header;
      revision.creator = name;
      revision.email = email;
      setDate(revision, moment);
    } else {
      this.#committer = header;
      revision.committer = { name, email, date: moment.date };
    }
    return true;
  }
}

function hasAddress(person: string): boolean {
  const open = person.indexOf('<');
  return open >= 0 && person.includes('>', open);
}

const PRINTED_HEADER = /^([A-Z][A-Za-z]*|Reflog message):(?: +|$)/;

/** The medium, short, full and fuller formats. */
export class PrintedHeaders implements CommitHeaders {
  readonly #revision: RevisionEvent;
  readonly #zoneRule: ZoneRule | undefined;
  #author: Header | undefined;
  #date: Header | undefined;

  constructor(revision: RevisionEvent, zoneRule: ZoneRule | undefined) {
    this.#revision = revision;
    this.#zoneRule = zoneRule;
  }

  get isComplete(): boolean {
    const { committer, date } = this.#revision;
    if (this.#date?.name === 'AuthorDate') return typeof committer?.date === 'string';
    return committer !== undefined || date !== null;
  }

  take(text: string): void {
    const [opening, name] = PRINTED_HEADER.exec(text) ?? [];
    if (opening === undefined || name === undefined) {
      throw new RevstreamError('BAD_HEADER', `${quote(text)} is not a header of a commit`);
    }
    const header = { name, value: text.slice(opening.length) };
    if (!this.#takeField(header)) this.#revision.headers.push(header);
  }

  close(): void {
    // Git leaves out an author that it cannot read, but then the date as well.
    if (this.#date && !this.#author) {
      throw new RevstreamError('BAD_HEADER', `commit ${this.#revision.id} names no author`);
    }
  }

  #takeField(header: Header): boolean {
    const revision = this.#revision;
    const { value } = header;
    switch (header.name) {
      case 'Author':
        if (this.#author) revision.headers.push(this.#author);
        this.#author = header;
        ({ name: revision.creator, email: revision.email } = parsePerson(value));
        return true;
      case 'Date':
      case 'AuthorDate':
        if (this.#date) revision.headers.push(this.#date);
        this.#date = header;
        setDate(revision, parseGitDate(value, this.#zoneRule));
        return true;
      case 'Commit':
        revision.committer = { ...parsePerson(value), date: null };
        return true;
      case 'CommitDate':
        if (!revision.committer) return false;
        if (this.#author && !this.#date) {
          throw new RevstreamError('BAD_HEADER', `commit ${revision.id} has lost its AuthorDate`);
        }
        revision.committer.date = parseGitDate(value, this.#zoneRule).date;
        return true;
      case 'Merge':
        revision.parents ??= value.trim().split(' ');
        return true;
      default:
        return false;
    }
  }
}
