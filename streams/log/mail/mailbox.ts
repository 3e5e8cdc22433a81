// A mailbox, or one mail. Each line passes from the headers or the MIME decoder to the mail's text,
// and once that has ended, to its patch.
import { type Position, quote, RevstreamError } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import type { LineParser } from '../../core/input/line-reader.js';
import { DEFAULT_MAX_LINE_LENGTH } from '../../core/options.js';
import type { Report } from '../../core/problem.js';
import { type GitLogForm, isMailLine } from '../record/first-line.js';
import { type LogReading, weightOf } from '../record/log-reading.js';
import { DIFF_START, restoreLine } from '../record/record-reader.js';
import { MailHeaders, parseEnvelope } from './headers.js';
import { type BodyReader, MimeDecoder } from './mime.js';
import { PatchReader } from './patch.js';
import { MailReader, type MailStart } from './reader.js';

/** `skipping` ignores all but the start of a mail. */
type State = 'top' | 'headers' | 'text' | 'patch' | 'skipping';

export class MailboxParser implements LineParser {
  readonly colouredLine = /^diff --/;
  readonly #log: LogReading;
  readonly #form: GitLogForm;
  readonly #patch: PatchReader;
  #state: State;
  #isInRange: boolean;
  #mails = 0;
  #start: MailStart = { hash: undefined, line: 0, offset: 0, fallbackEncoding: '' };
  #length = 0;
  #headers = new MailHeaders();
  #mime: MimeDecoder | undefined;
  #mail: MailReader | undefined;

  constructor(log: LogReading, form: GitLogForm) {
    this.#log = log;
    this.#form = form;
    this.#patch = new PatchReader(log);
    this.#isInRange = !log.part.form;
    this.#state = log.part.form ? 'skipping' : 'top';
  }

  get readsAllText(): boolean {
    return this.#log.options.diffs !== false && this.#patch.diff.readsAllText;
  }

  line(line: Line): void {
    if (this.#state !== 'patch' || !this.#patch.diff.awaitsLines) line.skipBom();
    if (line.startsWith('From ') && this.#startAtEnvelope(line)) return;
    if (this.#state === 'top' && this.#form.isLoneMail && !line.isEmpty) this.#startMail(line);
    // The first mail settles this even when it is out of range.
    if (this.#form.keepsSubjects === undefined && this.#mails > 0 && line.startsWith('Subject: ')) {
      this.#form.keepsSubjects = !line.startsWith('Subject: [');
    }
    try {
      if (this.#state === 'top') this.#readTitle(line);
      else if (this.#state === 'headers') this.#readHeader(line);
      else if (this.#state !== 'skipping' && this.#mime?.take(line)) this.#weigh(line);
    } catch (error) {
      this.#failWith(error, line);
    }
  }

  end(at: Position): void {
    this.#endMail(at, 'end');
  }

  readonly reportLostLine: Report = (code, reason, at) => {
    if (!this.#isInRange) return;
    if (this.#state !== 'patch') this.#state = 'skipping';
    this.#log.report(code, reason, at);
  };

  lineLost(): void {
    if (this.#state === 'patch') this.#patch.diff.lineLost();
  }

  #startAtEnvelope(line: Line): boolean {
    const text = line.text();
    const envelope = parseEnvelope(text);
    if (!envelope) return false;
    // A lone mail may quote other mail, or have it attached.
    if (this.#form.isLoneMail && (this.#mime?.isMultipart || !isMailLine(text))) return false;
    this.#startMail(line, envelope.hash);
    return true;
  }

  #startMail(line: Line, hash?: string): void {
    const at = line.position;
    this.#endMail(at, 'line');
    this.#mails++;
    this.#isInRange = this.#log.enterRecord(at, this.#form, hash ?? '');
    this.#start = { ...at, hash, fallbackEncoding: line.fallbackEncoding };
    this.#length = 0;
    this.#headers = new MailHeaders();
    this.#mime = undefined;
    // Whether a lone mail has parts must be known in any range.
    this.#state = this.#isInRange || this.#form.isLoneMail ? 'headers' : 'skipping';
  }

  #readTitle(line: Line): void {
    if (!DIFF_START.test(line.text())) return;
    throw new RevstreamError(
      'WRONG_FORMAT',
      'this diff stands above the first mail of the mailbox',
    );
  }

  #readHeader(line: Line): void {
    this.#weigh(line);
    const headers = this.#headers;
    const text = line.copy();
    if (headers.take(text)) return;
    const isBlank = text.trim() === '';
    if (!isBlank && headers.get('from') === undefined) {
      throw new RevstreamError('BAD_HEADER', `${quote(text)} is not a header of a mail`);
    }
    this.#startBody();
    if (!isBlank && this.#isInRange) this.#mime?.take(line);
  }

  #startBody(): void {
    const { zoneRule, options } = this.#log;
    const { maxLineLength = DEFAULT_MAX_LINE_LENGTH } = options;
    const keepsSubjects = this.#form.keepsSubjects ?? false;
    this.#mime = new MimeDecoder(this.#headers, this.#bodyReader, maxLineLength);
    this.#mail = new MailReader(this.#start, this.#headers, zoneRule, keepsSubjects);
    this.#state = this.#isInRange ? 'text' : 'skipping';
  }

  readonly #bodyReader: BodyReader = {
    line: (line, charset) => {
      if (this.#state === 'patch') {
        this.#readPatch(line);
      } else if (this.#state === 'text') {
        this.#weigh(line);
        if (!this.#mail?.text.take(line, charset)) this.#emitMail(false);
      }
    },
    endPart: (at) => {
      if (this.#state === 'patch') this.#patch.finish(at, 'line');
    },
  };

  #readPatch(line: Line): void {
    const isAnother = line.startsWith('Subject: [') && !this.#mime?.isMultipart;
    if (isAnother && this.#start.hash !== undefined) {
      this.#patch.finish(line, 'line');
      const reason = 'this header belongs to a record whose first line is damaged';
      throw new RevstreamError('BAD_RECORD', reason);
    }
    if (this.#log.options.diffs !== false) this.#patch.line(line);
  }

  #weigh(line: Line): void {
    this.#length += weightOf(line);
    if (this.#length > this.#log.maxRecordLength) throw this.#log.tooLarge();
  }

  #emitMail(isAlone: boolean): void {
    const mail = this.#mail;
    if (!mail) return;
    let event;
    try {
      event = mail.finish(isAlone);
    } catch (error) {
      this.#failWith(error, this.#start);
      return;
    }
    this.#mail = undefined;
    this.#log.emitRecord(event);
    this.#state = 'patch';
    for (const held of mail.text.diff) {
      try {
        this.#readPatch(restoreLine(held));
      } catch (error) {
        this.#failWith(error, held);
        return;
      }
    }
  }

  #endMail(at: Position, next: 'line' | 'end'): void {
    try {
      if (
        this.#state === 'headers' &&
        (this.#start.hash !== undefined ||
          (next === 'end' && this.#headers.get('subject') === undefined))
      ) {
        throw new RevstreamError('TRUNCATED', 'the mail is cut off in its headers');
      }
      if (this.#state === 'headers') this.#startBody();
      this.#mime?.end();
    } catch (error) {
      this.#failWith(error, this.#start);
    }
    if (this.#state === 'text') {
      this.#emitMail(next === 'end' && this.#mails === 1 && !this.#log.part.form);
    }
    this.#patch.finish(at, next);
  }

  /** What has its place already has been through `report`, and ends the reading. */
  #failWith(error: unknown, at: Position): void {
    if (!(error instanceof RevstreamError) || error.line !== undefined) throw error;
    this.#mail = undefined;
    this.#state = 'skipping';
    this.#patch.finish(at, 'line');
    if (this.#isInRange) this.#log.report(error.code, error.reason, at);
  }
}
