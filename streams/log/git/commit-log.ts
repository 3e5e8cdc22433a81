import { type ErrorCode, type Position, quote, RevstreamError } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import type { Report } from '../../core/problem.js';
import { blankRevision } from '../../core/revision.js';
import type { DiffLineParser } from '../../diff/read/parser.js';
import type { GitLogEvent } from '../events.js';
import {
  detectForm,
  type GitLogForm,
  MAX_LINES_ABOVE,
  parseRecordStart,
  type RecordStart,
} from '../record/first-line.js';
import { type LogParser, type LogReading, weightOf } from '../record/log-reading.js';
import {
  applyStart,
  DIFF_START,
  type HeldLine,
  holdLine,
  isIndentedOrMarked,
  type RecordReader,
  restoreLine,
} from '../record/record-reader.js';
import { CommitReader } from './commit-reader.js';
import { FirstRecord } from './first-record.js';
import { unsupportedForm, whyNoLog } from './refusals.js';
import { TAG_LINE, TAGGER, TagReader } from './tag-reader.js';

/** A line of a record, which shows that the record's first line is missing or damaged. */
const HEADLESS_RECORD = /^(Author: |tree [\da-f]{40})/;
const [SPACE, LOWER_T] = [32, 116];

/** `gap` is after a diff's closing blank line; `skipping` ignores all but a record. */
type State = 'title' | 'record' | 'diff' | 'gap' | 'unwanted diff' | 'skipping';

/** Finds the records of git's own formats, and hands their lines to a reader and the diff parser. */
export class CommitLogParser implements LogParser {
  readonly colouredLine = /^(commit [\da-f<>=^+-]|[\da-f]{7,64}\b|diff --|tag \S+\s*$)/;
  readonly #log: LogReading;
  readonly #diff: DiffLineParser;
  readonly #hasTimes: boolean;
  #form: GitLogForm | undefined;
  #state: State;
  #record: RecordReader | undefined;
  #recordStart: Position = { line: 0, offset: 0 };
  #recordLength = 0;
  #isInRange: boolean;
  /** The latest blank line that the diff parser took. */
  #blankInDiff = -1;
  #title: (Position & { text: string }) | undefined;
  /** The log's first record, until a second one starts. */
  #first: FirstRecord | undefined;
  /** A line that starts a tag if a tagger follows. */
  #tagLine: HeldLine | undefined;

  constructor(log: LogReading, hasTimes: boolean) {
    this.#hasTimes = hasTimes;
    const { form } = log.part;
    this.#log = log;
    this.#diff = log.openDiff();
    this.#form = form;
    this.#isInRange = !form;
    this.#state = form ? 'skipping' : 'title';
  }

  get readsAllText(): boolean {
    return this.#log.options.diffs !== false && this.#diff.readsAllText;
  }

  get isInHunk(): boolean {
    return this.#diff.awaitsLines;
  }

  mayStartRecord(text: string): boolean {
    return (this.#form ? parseRecordStart(text, this.#form) : detectForm(text)) !== undefined;
  }

  /** Messages and hunks end their lines in line feeds even with -z. */
  endsAtNul(firstByte: number): boolean {
    if (this.#log.part.isStored) return false;
    if (this.#state === 'record') return firstByte !== SPACE || this.#record?.ownsNextLine === true;
    return this.#state === 'skipping' || this.#state === 'title' || !isIndentedOrMarked(firstByte);
  }

  line(line: Line): void {
    if (this.#tagLine) this.#releaseTagLine(line.startsWith(TAGGER));
    if (line.firstByte === LOWER_T && !line.endsInNul && this.#mayStartTag(line))
      this.#tagLine = holdLine(line);
    else this.#read(line);
  }

  #read(line: Line): void {
    const state = this.#state;
    if (isIndentedOrMarked(line.firstByte) && state !== 'record' && state !== 'title') {
      if (state === 'diff') this.#readDiff(line);
      else if (state === 'gap') this.#readGap(line);
      else while (isIndentedOrMarked(line.nextFirstByte) && line.next());
      return;
    }
    line.skipBom();
    this.#first?.see(line);
    if (!this.#record?.ownsNextLine && this.#startRecord(line)) return;
    if (state === 'record') this.#readRecord(line);
    else if (state === 'title') this.#readTitle(line);
    else if (state === 'gap') this.#readGap(line);
    else if (state !== 'skipping' && this.#isHeadless(line)) return;
    else if (state === 'diff') this.#readDiff(line);
  }

  end(at: Position): void {
    this.#releaseTagLine(false);
    const isUnjudged = this.#state === 'title' || (this.#state === 'record' && !this.#form);
    if (isUnjudged && this.#title) this.#refuseInput(this.#title);
    this.#endRecord('end', at);
  }

  readonly reportLostLine: Report = (code, reason, at) => {
    if (!this.#isInRange) return;
    this.#tagLine = undefined;
    if (this.#state === 'record' || this.#state === 'title') this.#state = 'skipping';
    this.#log.report(code, reason, at);
  };

  lineLost(): void {
    if (this.#state === 'diff') this.#diff.lineLost();
  }

  #mayStartTag(line: Line): boolean {
    if (!line.startsWith('tag ') || this.#log.part.isStored || !this.#isInRange) return false;
    const isCommitForm = this.#form ? this.#form.kind === 'commit' : this.#state !== 'skipping';
    return isCommitForm && TAG_LINE.test(line.text());
  }

  #releaseTagLine(startsTag: boolean): void {
    const line = this.#tagLine && restoreLine(this.#tagLine);
    this.#tagLine = undefined;
    if (!line) return;
    if (startsTag) {
      this.#title ??= { text: line.text(), ...line.position };
      this.#closeRecord(line.position);
      this.#openRecord(new TagReader(), line);
    }
    this.#read(line);
  }

  #startRecord(line: Line): boolean {
    if (this.#form?.kind === 'commit' && !line.startsWith('commit ')) return false;
    if (line.firstByte === SPACE) return false;
    const text = line.copy();
    const form = this.#form ?? this.#detectForm(text, line);
    const start = form && parseRecordStart(text, form);
    if (!start) return false;
    const at = line.position;
    const isFirst = !this.#form;
    this.#closeRecord(at);
    // A first record can show, as it ends, that the log is of a form that is not read.
    if (!isFirst && !this.#form) return true;
    this.#first = isFirst ? new FirstRecord(text, form) : undefined;
    this.#form = form;
    this.#isInRange = this.#log.enterRecord(at, form, start.id);
    if (this.#isInRange) this.#openRecord(this.#readerOf(start, form, line), line);
    return true;
  }

  #detectForm(text: string, line: Line): GitLogForm | undefined {
    if (this.#state !== 'title') {
      // In what was refused as a whole, only an unmistakable record counts.
      const form = detectForm(text);
      return form?.kind === 'oneline' ? undefined : form;
    }
    const refusal = unsupportedForm(text, this.#log.options.oneline ?? false, this.#hasTimes);
    if (refusal === undefined) return detectForm(text);
    this.#fail('UNSUPPORTED_FORMAT', refusal, line);
    return undefined;
  }

  #readerOf(start: RecordStart, form: GitLogForm, line: Line): RecordReader {
    const revision = blankRevision('git', start.id, line.offset);
    applyStart(revision, start);
    if (this.#first) this.#first.revision = revision;
    return new CommitReader(revision, this.#log.zoneRule, {
      isOneline: form.kind === 'oneline',
      isBare: this.#isOnTrial,
      isStored: this.#log.part.isStored ?? false,
      isPadded: line.view[line.contentEnd - 1] === ' ',
    });
  }

  /** Whether this is a first record that has yet to show that its bare hash is git's own. */
  get #isOnTrial(): boolean {
    return this.#first !== undefined && this.#form?.isBare === true && !this.#log.options.oneline;
  }

  #openRecord(reader: RecordReader, line: Line): void {
    this.#record = reader;
    this.#recordStart = line.position;
    this.#recordLength = 0;
    this.#state = 'record';
  }

  #readTitle(line: Line): void {
    const text = line.text();
    if (this.#state !== 'title' || text.trim() === '') return;
    this.#title ??= { text, ...line.position };
    const isPartOfLog = DIFF_START.test(text) || /^(Author: .*<|Date: {3}|@@ -\d)/.test(text);
    if (isPartOfLog || line.line > MAX_LINES_ABOVE) this.#refuseInput(this.#title);
  }

  #refuseInput(title: Position & { text: string }): void {
    const reason = `${whyNoLog(title.text)}; it begins ${quote(title.text)}`;
    this.#fail('WRONG_FORMAT', reason, title);
  }

  #readRecord(line: Line): void {
    try {
      // An indented line starts no record, so a message is read in one go.
      while (this.#takeInRecord(line)) if (line.nextFirstByte !== SPACE || !line.next()) return;
    } catch (error) {
      this.#failWith(error, line);
      return;
    }
    this.#emitRecord('diff');
    this.#read(line);
  }

  #takeInRecord(line: Line): boolean {
    this.#recordLength += weightOf(line);
    if (this.#recordLength <= this.#log.maxRecordLength) return this.#record?.take(line) ?? false;
    this.#record = undefined;
    throw this.#log.tooLarge();
  }

  #emitRecord(next: 'diff' | 'record' | 'end'): void {
    const record = this.#record;
    let event;
    try {
      event = record?.finish(next);
    } catch (error) {
      this.#failWith(error, this.#recordStart);
    }
    this.#record = undefined;
    if (!event) return;
    this.#emitWanted(event);
    this.#state = this.#log.options.diffs === false ? 'unwanted diff' : 'diff';
  }

  #emitWanted(event: GitLogEvent): void {
    if (this.#first) this.#first.revision = undefined;
    this.#log.emitRecord(event);
  }

  #readDiff(line: Line): void {
    const diff = this.#diff;
    if (line.isEmpty && !diff.awaitsLines) {
      diff.finish(line, 'line');
      this.#state = 'gap';
    } else {
      if (line.isEmpty) this.#blankInDiff = line.line;
      diff.line(line);
    }
  }

  #readGap(line: Line): void {
    const text = line.text();
    if (text.trim() === '' || this.#isHeadless(line)) return;
    if (DIFF_START.test(text) || text.startsWith('@@ -')) {
      this.#state = 'diff';
      this.#diff.line(line);
    } else {
      this.#fail('BAD_RECORD', `${quote(text)} stands where a commit should start`, line);
    }
  }

  #isHeadless(line: Line): boolean {
    if (!HEADLESS_RECORD.test(line.view.slice(line.start, line.start + 48))) return false;
    this.#diff.finish(line, 'line');
    this.#fail('BAD_RECORD', 'this header belongs to a record whose first line is damaged', line);
    return true;
  }

  #closeRecord(at: Position): void {
    const isBlankBetween = this.#form?.kind === 'commit' && this.#blankInDiff === at.line - 1;
    if (isBlankBetween) this.#diff.disownBlankLine(at);
    this.#endRecord('record', at);
  }

  #endRecord(next: 'record' | 'end', at: Position): void {
    if (this.#state === 'record') this.#emitRecord(next);
    if (this.#state === 'diff') this.#diff.finish(at, next === 'end' ? 'end' : 'line');
    this.#state = 'skipping';
  }

  #failWith(error: unknown, at: Position): void {
    if (!(error instanceof RevstreamError)) throw error;
    if (this.#isOnTrial) this.#form = this.#first = undefined;
    const salvaged = this.#record?.salvage?.();
    if (salvaged) this.#emitWanted(salvaged);
    this.#fail(error.code, error.reason, at);
  }

  #fail(code: ErrorCode, reason: string, at: Position): void {
    this.#record = undefined;
    this.#state = 'skipping';
    this.#log.report(code, reason, at);
  }
}
