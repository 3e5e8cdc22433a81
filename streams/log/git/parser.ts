import type { Core, Emit } from '../../core/core.js';
import { type ErrorCode, type Position, quote, RevstreamError } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import { type LineParser, LineReader, type Origin } from '../../core/input/line-reader.js';
import { countOption } from '../../core/options.js';
import { createReport, type Report } from '../../core/problem.js';
import { blankRevision } from '../../core/revision.js';
import { type DiffOptions, type PathFilter, pathFilterOf } from '../../diff/options.js';
import { DiffLineParser } from '../../diff/read/parser.js';
import { TextAfterHunk } from '../../diff/read/text-after-hunk.js';
import type { GitLogEvent } from '../events.js';
import { MailReader } from '../mail/reader.js';
import { type ZoneRule, zoneRuleOf } from '../record/dates.js';
import {
  detectForm,
  type GitLogForm,
  parseRecordStart,
  type RecordStart,
} from '../record/first-line.js';
import {
  applyStart,
  DIFF_START,
  type HeldLine,
  holdLine,
  type RecordReader,
  restoreLine,
} from '../record/record-reader.js';
import { CommitReader } from './commit-reader.js';
import { FirstRecord } from './first-record.js';
import { unsupportedForm, whyNoLog } from './refusals.js';
import { TAG_LINE, TAGGER, TagReader } from './tag-reader.js';

export interface GitLogOptions extends DiffOptions {
  /** False gives the revisions alone, and skips their diffs unread. */
  diffs?: boolean | undefined;
  /** The zone of dates that have none: an offset, a name such as `Europe/Oslo`, or `local`. */
  timezone?: string | undefined;
  /** Reads the log as `--oneline` even if its first subject looks like a custom format. */
  oneline?: boolean | undefined;
  /** The largest record without its diff, in bytes, with 128 added a line; 64 MiB by default. */
  maxRecordLength?: number | undefined;
}

/** For a reader of part of a log, or of a log that it has git write. */
export interface GitLogPart {
  /** The form of the whole log, if the part does not start where that does. */
  form?: GitLogForm | undefined;
  /** Hears of each record, damaged ones too, once all before it has been emitted. False skips it. */
  enterRecord?: (at: Position, form: GitLogForm, id: string) => boolean;
  /** The log is in the raw format and straight from git, so any line may be a commit's header. */
  isStored?: boolean;
}

const DEFAULT_MAX_RECORD_LENGTH = 64 * 1024 * 1024;
/** What a line costs in memory beside its text. */
const LINE_COST = 128;
/** Room for a title or a few shell prompts. */
const MAX_LINES_ABOVE = 100;
const SIGNATURE = /^-- *$/;
/** A line of a record, which shows that the record's first line is missing or damaged. */
const HEADLESS_RECORD = /^(Author: |tree [\da-f]{40}|Subject: \[)/;
const [SPACE, PLUS, MINUS, LOWER_T] = [32, 43, 45, 116];

/** `gap` is after a diff's closing blank line or signature; `skipping` ignores all but a record. */
type State = 'title' | 'record' | 'diff' | 'gap' | 'unwanted diff' | 'skipping';

export function openGitLogParser(
  emit: Emit<GitLogEvent>,
  options: GitLogOptions = {},
  origin?: Origin,
  part: GitLogPart = {},
): Core<Buffer, GitLogEvent> {
  const parser = new GitLogParser(emit, options, part);
  return new LineReader(parser, parser.reportLostLine, options, origin);
}

/** Finds the records of a log, and hands their lines to a record reader and the diff parser. */
class GitLogParser implements LineParser {
  readonly colouredLine = /^([|*\\/ ]*(commit [\da-f<>=^+-]|[\da-f]{7,64}\b)|diff --|tag \S+\s*$)/;
  readonly #emit: Emit<GitLogEvent>;
  readonly #report: Report;
  readonly #diff: DiffLineParser;
  readonly #options: GitLogOptions;
  readonly #part: GitLogPart;
  readonly #zoneRule: ZoneRule | undefined;
  readonly #isWanted: PathFilter | undefined;
  readonly #maxLength: number;
  #form: GitLogForm | undefined;
  #state: State;
  #record: RecordReader | undefined;
  #recordStart: Position = { line: 0, offset: 0 };
  #recordLength = 0;
  #isInRange: boolean;
  /** The latest blank line that the diff parser took. */
  #blankInDiff = -1;
  /** Tells a mail's closing text from the rest of a hunk that was miscounted. */
  #textAfterHunk: TextAfterHunk | undefined;
  #title: (Position & { text: string }) | undefined;
  /** The log's first record, until a second one starts. */
  #first: FirstRecord | undefined;
  /** A line that starts a tag if a tagger follows. */
  #tagLine: HeldLine | undefined;

  constructor(emit: Emit<GitLogEvent>, options: GitLogOptions, part: GitLogPart) {
    const { form } = part;
    this.#emit = emit;
    this.#report = createReport(emit, options);
    this.#diff = new DiffLineParser(emit, this.#report, options);
    this.#options = options;
    this.#part = part;
    this.#zoneRule = zoneRuleOf(options.timezone);
    this.#isWanted = pathFilterOf(options);
    this.#maxLength = countOption(
      'maxRecordLength',
      options.maxRecordLength,
      DEFAULT_MAX_RECORD_LENGTH,
    );
    this.#form = form;
    this.#isInRange = !form;
    this.#state = form ? 'skipping' : 'title';
  }

  get readsAllText(): boolean {
    return this.#options.diffs !== false && this.#diff.readsAllText;
  }

  line(line: Line): void {
    if (this.#tagLine) this.#releaseTagLine(line.startsWith(TAGGER));
    if (line.firstByte === LOWER_T && this.#mayStartTag(line)) this.#tagLine = holdLine(line);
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
    this.#report(code, reason, at);
  };

  lineLost(): void {
    if (this.#state === 'diff') this.#diff.lineLost();
  }

  #mayStartTag(line: Line): boolean {
    if (!line.startsWith('tag ') || this.#part.isStored || !this.#isInRange) return false;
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
    const kind = this.#form?.kind;
    if (
      kind === 'commit' ? !line.startsWith('commit ') : kind === 'mail' && !line.startsWith('From ')
    ) {
      return false;
    }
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
    this.#isInRange = this.#part.enterRecord?.(at, form, start.id) ?? true;
    if (this.#isInRange) this.#openRecord(this.#readerOf(start, form, line), line);
    return true;
  }

  #detectForm(text: string, line: Line): GitLogForm | undefined {
    if (this.#state !== 'title') {
      // In what was refused as a whole, only an unmistakable record counts.
      const form = detectForm(text);
      return form?.kind === 'oneline' ? undefined : form;
    }
    const refusal = unsupportedForm(text, this.#options.oneline ?? false);
    if (refusal === undefined) return detectForm(text);
    this.#fail('UNSUPPORTED_FORMAT', refusal, line);
    return undefined;
  }

  #readerOf(start: RecordStart, form: GitLogForm, line: Line): RecordReader {
    const revision = blankRevision('git', start.id, line.offset);
    applyStart(revision, start);
    if (this.#first) this.#first.revision = revision;
    if (form.kind === 'mail')
      return new MailReader(revision, this.#zoneRule, line.fallbackEncoding, form);
    return new CommitReader(revision, this.#zoneRule, {
      isOneline: form.kind === 'oneline',
      isBare: this.#isOnTrial,
      isStored: this.#part.isStored ?? false,
      isPadded: line.view[line.contentEnd - 1] === ' ',
    });
  }

  /** Whether this is a first record that has yet to show that its bare hash is git's own. */
  get #isOnTrial(): boolean {
    return this.#first !== undefined && this.#form?.isBare === true && !this.#options.oneline;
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
    this.#recordLength += line.length + LINE_COST;
    if (this.#recordLength <= this.#maxLength) return this.#record?.take(line) ?? false;
    this.#record = undefined;
    const reason = `the record is larger than ${this.#maxLength} bytes (maxRecordLength)`;
    throw new RevstreamError('LIMIT_EXCEEDED', reason);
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
    this.#state = this.#options.diffs === false ? 'unwanted diff' : 'diff';
    for (const line of record?.heldDiff?.() ?? []) this.line(line);
  }

  #emitWanted(event: GitLogEvent): void {
    const isWanted = this.#isWanted;
    if (this.#first) this.#first.revision = undefined;
    if (isWanted && event.type === 'revision') {
      event.paths = event.paths.filter(({ path, oldPath }) => isWanted(path) || isWanted(oldPath));
    }
    this.#emit(event);
  }

  #readDiff(line: Line): void {
    const diff = this.#diff;
    const isSignature =
      this.#form?.kind === 'mail' && line.startsWith('--') && SIGNATURE.test(line.text());
    if ((line.isEmpty || isSignature) && !diff.awaitsLines) {
      this.#textAfterHunk = diff.isAfterHunk && !isSignature ? new TextAfterHunk() : undefined;
      this.#textAfterHunk?.continuesHunk('');
      diff.finish(line, 'line');
      this.#state = 'gap';
    } else {
      if (line.isEmpty) this.#blankInDiff = line.line;
      diff.line(line);
    }
  }

  #readGap(line: Line): void {
    const text = line.text();
    if (SIGNATURE.test(text)) this.#textAfterHunk = undefined;
    if (text.trim() === '' || this.#isHeadless(line)) return;
    if (DIFF_START.test(text) || text.startsWith('@@ -')) {
      this.#state = 'diff';
      this.#diff.line(line);
    } else if (this.#form?.kind !== 'mail') {
      this.#fail('BAD_RECORD', `${quote(text)} stands where a commit should start`, line);
    } else if (this.#textAfterHunk?.continuesHunk(text)) {
      this.#fail('BAD_HUNK', `the hunk above has more lines than it counts: ${quote(text)}`, line);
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
    this.#report(code, reason, at);
  }
}

function isIndentedOrMarked(byte: number): boolean {
  return byte === SPACE || byte === PLUS || byte === MINUS;
}
