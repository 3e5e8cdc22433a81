import { quote, RevstreamError } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import { detach } from '../../core/strings.js';
import type { TextEvent } from '../../diff/events.js';
import { quotedLength } from '../../diff/syntax/quoting.js';
import type { Header, RevisionEvent } from '../events.js';
import { parseGitDate, type ZoneRule } from '../record/dates.js';
import type { GitLogForm } from '../record/first-line.js';
import { PathListing, STAT_TOTAL } from '../record/path-listing.js';
import {
  DIFF_START,
  type HeldLine,
  holdLine,
  restoreLine,
  joinParagraphs,
  NOTES_TITLE,
  parsePerson,
  type RecordReader,
  setDate,
} from '../record/record-reader.js';
import { setBody } from '../record/trailers.js';
import { takeInBodyHeaders, unquoteFromLines } from './body.js';
import { decodeCharset, decodeName, decodeWords } from './encoded-words.js';

const SUBJECT_PREFIX = /^(?:\[[^\]]{0,200}\]){1,4} ?/;
const COVER_LETTER = /[[ ]0+\/\d+\]/;
const FOREIGN_DIFF_START = /^(diff |Index: |--- \S)/;

/** How far past a `diff --git` line to look for a diffstat, which shows it to be a quotation. */
const LOOK_AHEAD_BYTES = 64 * 1024;

/**
 * Reads a mail of `git format-patch`. Its message is not indented and may hold `---` or a diff, so
 * it ends at the `---` that a diffstat follows; without one, at the first diff.
 */
export class MailReader implements RecordReader {
  readonly #revision: RevisionEvent;
  readonly #zoneRule: ZoneRule | undefined;
  readonly #fallbackEncoding: string;
  readonly #form: GitLogForm;
  readonly #headers: Header[] = [];
  /** Undefined until the headers have ended. */
  #lines: string[] | undefined;
  #charset: string | undefined;
  #isCoverLetter = false;
  #lastRule = -1;
  /** The index of the `---` above the diffstat. */
  #statRule = -1;
  /** From the first `diff --git` on, while no diffstat has been seen. These are in `#lines` too. */
  #held: HeldLine[] = [];
  #heldBytes = 0;

  constructor(
    revision: RevisionEvent,
    zoneRule: ZoneRule | undefined,
    fallbackEncoding: string,
    form: GitLogForm,
  ) {
    this.#form = form;
    this.#revision = revision;
    this.#zoneRule = zoneRule;
    this.#fallbackEncoding = fallbackEncoding;
  }

  take(line: Line): boolean {
    const lines = this.#lines;
    if (!lines) {
      this.#takeHeader(line.copy());
      return true;
    }
    const charset = line.encoding && this.#charset;
    const text = charset ? decodeCharset(line.bytes(), charset) : line.text();
    if (this.#statRule >= 0 && FOREIGN_DIFF_START.test(text)) return false;
    if (this.#heldBytes > LOOK_AHEAD_BYTES) return false;
    if (text.trimEnd() === '---') this.#lastRule = lines.length;
    if (STAT_TOTAL.test(text) && this.#lastRule >= lines.length - this.#linesSinceQuotation()) {
      this.#statRule = this.#lastRule;
      this.#held = [];
      this.#heldBytes = 0;
    } else if (this.#held.length > 0 || (!this.#isCoverLetter && DIFF_START.test(text))) {
      const held = holdLine(line);
      this.#held.push(held);
      this.#heldBytes += held.bytes.length;
    }
    lines.push(text);
    return true;
  }

  finish(next: 'diff' | 'record' | 'end'): RevisionEvent | TextEvent {
    const revision = this.#revision;
    if (!this.#lines) {
      throw new RevstreamError('TRUNCATED', `the mail of ${revision.id} is cut off in its headers`);
    }
    const lines = this.#lines.slice(0, this.#lines.length - this.#held.length);
    const hasDiff = next === 'diff' || this.#held.length > 0;
    if (this.#statRule >= 0 && !hasDiff && !this.#isCoverLetter) {
      throw new RevstreamError('TRUNCATED', `the mail of ${revision.id} ends before its diff`);
    }
    if (!hasDiff && lines.includes('-- ')) lines.length = lines.lastIndexOf('-- ');
    if (this.#isCoverLetter) {
      return { type: 'text', text: `${revision.summary}\n\n${joinParagraphs(lines)}\n` };
    }
    const rule = this.#statRule >= 0 ? this.#statRule : findBareRule(lines);
    if (rule >= 0) this.#readBelowRule(lines.splice(rule));
    const message = unquoteFromLines(lines);
    for (const header of takeInBodyHeaders(message, this.#zoneRule)) this.#override(header);
    setBody(revision, joinParagraphs(message));
    return revision;
  }

  heldDiff(): Line[] {
    return this.#held.map(restoreLine);
  }

  /** What the mail itself said is then the sender's, and is kept among the headers. */
  #override({ name, value }: Header): void {
    const revision = this.#revision;
    if (name === 'From') {
      revision.headers.push({ name, value: `${revision.creator} <${revision.email}>` });
      this.#setAuthor(value);
    } else if (name === 'Date') {
      const sent = this.#headers.find((header) => header.name.toLowerCase() === 'date');
      if (sent) revision.headers.push({ name, value: sent.value.trim() });
      setDate(revision, parseGitDate(value, this.#zoneRule));
    } else {
      this.#setSubject(decodeWords(value));
    }
  }

  /** A `---` above a quoted diff does not head a diffstat below it. */
  #linesSinceQuotation(): number {
    return this.#held.length > 0 ? this.#held.length : (this.#lines?.length ?? 0);
  }

  #takeHeader(text: string): void {
    const previous = this.#headers.at(-1);
    const name = /^([!-9;-~]+):/.exec(text)?.[1];
    if (text === '') this.#applyHeaders();
    else if (previous && /^[ \t]/.test(text)) previous.value += ` ${text.slice(1)}`;
    else if (name) this.#headers.push({ name, value: text.slice(name.length + 1) });
    else throw new RevstreamError('BAD_HEADER', `${quote(text)} is not a header of a mail`);
  }

  #applyHeaders(): void {
    const revision = this.#revision;
    if (!this.#headers.some(({ name }) => name.toLowerCase() === 'from')) {
      throw new RevstreamError('BAD_HEADER', `the mail of ${revision.id} has no From header`);
    }
    for (const { name, value: written } of this.#headers) {
      const [key, value] = [name.toLowerCase(), written.trim()];
      if (key === 'from') this.#setAuthor(value);
      else if (key === 'date') setDate(revision, parseGitDate(value, this.#zoneRule));
      else revision.headers.push({ name, value: decodeWords(value) });
      if (key === 'subject') this.#setSubject(decodeWords(value));
      if (key.startsWith('content-')) this.#checkContent(key, value);
    }
    this.#lines = [];
  }

  #setAuthor(value: string): void {
    const { name, email } = parsePerson(value, quotedLength(value));
    const isBareAddress = email === '' && /^[^\s@]+@\S+$/.test(name);
    this.#revision.creator = isBareAddress ? '' : decodeName(name);
    this.#revision.email = isBareAddress ? name : email;
  }

  #setSubject(subject: string): void {
    const bracket = SUBJECT_PREFIX.exec(subject)?.[0] ?? '';
    const isPrefix = !this.#form.keepsSubjects || /PATCH|RFC|\d\/\d+\]/.test(bracket);
    const prefix = isPrefix ? bracket : '';
    this.#isCoverLetter = COVER_LETTER.test(prefix);
    this.#revision.summary = detach(subject.slice(prefix.length).replaceAll('\n', ' '));
  }

  #checkContent(key: string, value: string): void {
    if (key === 'content-type') this.#charset = /charset="?([\w.:-]+)/i.exec(value)?.[1];
    const packing = /^(multipart|base64|quoted-printable)/i.exec(value)?.[0];
    if (packing === undefined) return;
    const reason = `this mail is ${packing}, as from format-patch --attach or a mailer: only plain mails are read`;
    throw new RevstreamError('UNSUPPORTED_FORMAT', reason);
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
    revision.paths = listing.paths;
    const allNotes = joinParagraphs([...notes, ...remarks]);
    if (allNotes !== '') revision.notes = allNotes;
  }
}

/** A `---` with no diffstat ends the message only if nothing but notes follows it. */
function findBareRule(lines: readonly string[]): number {
  const rule = lines.lastIndexOf('---');
  const below = lines.slice(rule + 1).find(Boolean);
  return rule >= 0 && (below === undefined || NOTES_TITLE.test(below)) ? rule : -1;
}
