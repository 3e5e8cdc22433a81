// Makes an event of a mail's headers and text.
import { RevstreamError } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import { blankRevision } from '../../core/revision.js';
import { detach } from '../../core/strings.js';
import type { TextEvent } from '../../diff/events.js';
import type { Header, RevisionEvent } from '../events.js';
import type { ZoneRule } from '../record/dates.js';
import { PathListing } from '../record/path-listing.js';
import { joinParagraphs, NOTES_TITLE, setDate } from '../record/record-reader.js';
import { setBody } from '../record/trailers.js';
import { takeInBodyHeaders, unquoteFromLines } from './body.js';
import { decodeWords } from './encoded-words.js';
import { parseAuthor, parseMailDate, parseSubject } from './fields.js';
import type { MailHeaders } from './headers.js';
import { MessageText } from './message.js';

const COVER_LETTER = /(?<![\d/.])0+\/\d+\b/;

export interface MailStart extends Pick<Line, 'line' | 'offset' | 'fallbackEncoding'> {
  /** That of the commit, where `git format-patch` wrote the mail. */
  hash: string | undefined;
}

export class MailReader {
  readonly text: MessageText;
  readonly #revision: RevisionEvent;
  readonly #headers: MailHeaders;
  readonly #zoneRule: ZoneRule | undefined;
  readonly #fallbackEncoding: string;
  readonly #isCommit: boolean;
  readonly #keepsSubjects: boolean;
  /** What the subject has lost. */
  #prefix = '';

  constructor(
    { hash, offset, fallbackEncoding }: MailStart,
    headers: MailHeaders,
    zoneRule: ZoneRule | undefined,
    keepsSubjects: boolean,
  ) {
    const messageId = headers.get('message-id')?.replace(/^<([^>]*)>.*/, '$1');
    // `--zero-commit` hides the hash.
    const id = hash === undefined || /^0+$/.test(hash) ? (messageId ?? hash) : hash;
    this.#revision = blankRevision('git', id ?? '', offset);
    this.#headers = headers;
    this.#zoneRule = zoneRule;
    this.#fallbackEncoding = fallbackEncoding;
    this.#isCommit = hash !== undefined;
    this.#keepsSubjects = keepsSubjects;
    this.#setSubject(headers.get('subject') ?? '');
    // Only a reply to a cover letter can bring a patch.
    this.text = new MessageText(!this.#isCoverLetter || this.#isReply);
  }

  /** What is no patch comes as text. `isAlone` says that the input is this one mail. */
  finish(isAlone: boolean): RevisionEvent | TextEvent {
    const revision = this.#revision;
    const { lines, statRule, diff } = this.text;
    const hasDiff = diff.length > 0;
    if (!hasDiff && lines.includes('-- ')) lines.length = lines.lastIndexOf('-- ');
    const isNamedPatch = /PATCH/i.test(this.#prefix);
    const mayBePatch = !this.#isReply && !this.#isCoverLetter;
    if (
      !hasDiff &&
      !(mayBePatch && (this.#isCommit || isNamedPatch || (isAlone && statRule < 0)))
    ) {
      const title = `${this.#isReply ? 'Re: ' : ''}${revision.summary}`;
      return { type: 'text', text: `${title}\n\n${joinParagraphs(lines)}\n` };
    }
    if (statRule >= 0 && !hasDiff) throw this.#error('TRUNCATED', 'ends before its diff');

    this.#applyHeaders();
    const rule = this.#findRule(lines);
    if (rule >= 0) this.#readBelowRule(lines.splice(rule));
    const hasPatch = this.#isCommit || hasDiff || rule >= 0;
    const inBody = hasPatch ? takeInBodyHeaders(lines, this.#isCommit, this.#zoneRule) : [];
    for (const header of inBody) this.#override(header);
    if (this.#headers.get('from') === undefined && !inBody.some(({ name }) => name === 'From')) {
      throw this.#error('BAD_HEADER', 'has no From header');
    }
    setBody(revision, joinParagraphs(unquoteFromLines(lines)));
    return revision;
  }

  get #isReply(): boolean {
    return /(^|\] ?)re:/i.test(this.#prefix);
  }

  get #isCoverLetter(): boolean {
    return COVER_LETTER.test(this.#prefix);
  }

  #error(code: 'TRUNCATED' | 'BAD_HEADER', fault: string): RevstreamError {
    const { id } = this.#revision;
    return new RevstreamError(code, `the mail ${id && `of ${id} `}${fault}`);
  }

  #applyHeaders(): void {
    const revision = this.#revision;
    for (const { name, value: written } of this.#headers.all) {
      const [key, value] = [name.toLowerCase(), written.trim()];
      // A date that cannot be read stays among the headers.
      const moment = key === 'date' && parseMailDate(value, this.#zoneRule);
      if (key === 'from') this.#setAuthor(value);
      else if (moment) setDate(revision, moment);
      else revision.headers.push({ name, value: decodeWords(value) });
    }
  }

  /** What the mail itself said is then the sender's, and is kept among the headers. */
  #override({ name, value }: Header): void {
    const revision = this.#revision;
    const sent = this.#headers.get(name.toLowerCase());
    if (name === 'From') {
      if (sent) revision.headers.push({ name, value: `${revision.creator} <${revision.email}>` });
      this.#setAuthor(value);
    } else if (name === 'Date') {
      if (sent && revision.date) revision.headers.push({ name, value: sent });
      setDate(revision, parseMailDate(value, this.#zoneRule) ?? { date: null });
    } else {
      this.#setSubject(value);
    }
  }

  #setAuthor(value: string): void {
    const { name, email } = parseAuthor(value, this.#isCommit);
    this.#revision.creator = detach(name);
    this.#revision.email = detach(email);
  }

  #setSubject(value: string): void {
    const { prefix, summary } = parseSubject(value, this.#isCommit, this.#keepsSubjects);
    this.#prefix = prefix;
    this.#revision.summary = detach(summary);
  }

  /** A commit's message may hold `---`. Without a diffstat, that ends it only above notes. */
  #findRule(lines: readonly string[]): number {
    if (!this.#isCommit) return lines.findIndex((text) => text.trimEnd() === '---');
    if (this.text.statRule >= 0) return this.text.statRule;
    const rule = lines.lastIndexOf('---');
    const below = lines.slice(rule + 1).find(Boolean);
    return below === undefined || NOTES_TITLE.test(below) ? rule : -1;
  }

  /** Below the `---` stand notes, the diffstat, and remarks that are meant for no commit. */
  #readBelowRule([rule, ...below]: readonly string[]): void {
    const lines = rule === '---' ? below : below.map((text) => text.trimEnd());
    const listing = new PathListing(this.#fallbackEncoding);
    const notes: string[] = [];
    const remarks: string[] = [];
    let isInNotes = false;
    for (const text of lines) {
      const isNotesTitle = NOTES_TITLE.test(text);
      isInNotes = isNotesTitle || (isInNotes && (text === '' || text.startsWith('    ')));
      if (isInNotes && !isNotesTitle) notes.push(text.slice(4));
      else if (!isInNotes && !(/^ \S/.test(text) && listing.take(text))) remarks.push(text);
    }
    const revision = this.#revision;
    listing.applyTo(revision);
    const allNotes = joinParagraphs([...notes, ...remarks]);
    if (allNotes !== '') revision.notes = allNotes;
  }
}
