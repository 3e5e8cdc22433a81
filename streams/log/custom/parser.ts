// A log in a custom format. Lines wait in a queue for as long as they may be the opening of a record,
// and all others go to the open record's text, its listing or its diff. A record that is out of range
// is read too, in silence, since it settles where the next one starts.
import { type Position, RevstreamError } from '../../core/error.js';
import { withoutColours } from '../../core/input/colour-codes.js';
import type { Line } from '../../core/input/line.js';
import type { Report } from '../../core/problem.js';
import { blankRevision } from '../../core/revision.js';
import type { DiffLineParser } from '../../diff/read/parser.js';
import type { RevisionEvent } from '../events.js';
import type { GitLogForm } from '../record/first-line.js';
import { type LogParser, type LogReading, weightOf } from '../record/log-reading.js';
import { DIFF_START, holdLine, isIndentedOrMarked, restoreLine } from '../record/record-reader.js';
import { createFiller } from './fields.js';
import { Layout } from './layout.js';
import { DIFF_HEADER_LINE, isListed, joinLines, type LogLine, RULE } from './log-line.js';
import type { Reading } from './matcher.js';
import { OpenRecord, type SplitContext } from './open-record.js';
import { badFormat, misfit, unclosed } from './refusals.js';
import { Tail } from './tail.js';

/** So many records show what kind of listing a log has. */
const RECORDS_IN_DOUBT = 10;

type State = 'top' | 'text' | 'tail' | 'diff' | 'skipping';

export class CustomLogParser implements LogParser {
  readonly colouredLine = /^/;
  readonly #log: LogReading;
  readonly #layout: Layout;
  readonly #hasGraph: boolean;
  readonly #fill: ReturnType<typeof createFiller>;
  readonly #diff: DiffLineParser;
  readonly #queue: LogLine[] = [];
  #state: State;
  #isInRange: boolean;
  #hasDiffs = false;
  #fallbackEncoding = '';
  #soundRecords: number;
  #start: Position = { line: 0, offset: 0 };
  #length = 0;
  #title: LogLine | undefined;
  #open: OpenRecord | undefined;
  #record: { revision: RevisionEvent; tail: Tail } | undefined;

  constructor(log: LogReading, { pretty = '' }: GitLogForm, hasGraph: boolean) {
    this.#log = log;
    this.#layout = new Layout(pretty);
    if (hasGraph && this.#layout.nuls > 0)
      throw badFormat('has %x00, below which git draws no --graph: leave one out');
    this.#hasGraph = hasGraph;
    this.#fill = createFiller(this.#layout.whole.matcher.fields, log.zoneRule);
    const isWanted = (): boolean => this.#isInRange && log.options.diffs !== false;
    this.#diff = log.openDiff(
      (event) => isWanted() && log.emit(event),
      (...problem) => isWanted() && log.report(...problem),
    );
    this.#isInRange = !log.part.form;
    this.#state = log.part.form ? 'skipping' : 'top';
    this.#soundRecords = log.part.form ? RECORDS_IN_DOUBT : 0;
  }

  get isInHunk(): boolean {
    return this.#diff.awaitsLines;
  }

  mayStartRecord(text: string): boolean {
    return this.#layout.mayStart(text);
  }

  endsAtNul(firstByte: number): boolean {
    return !this.isInHunk || !isIndentedOrMarked(firstByte);
  }

  line(line: Line): void {
    if (this.isInHunk && this.#queue.length === 0 && isIndentedOrMarked(line.firstByte)) {
      this.#diff.line(line);
      return;
    }
    line.skipBom();
    const text = withoutColours(line.text());
    this.#hasDiffs ||= DIFF_START.test(text);
    this.#fallbackEncoding = line.fallbackEncoding;
    const held = this.#hasDiffs && !line.endsInNul ? holdLine(line) : undefined;
    const saved = { text, endsInNul: line.endsInNul, held, line: line.line, offset: line.offset };
    const above = this.#queue.at(-1);
    if (above && this.#mayEndInRule(above) && isListed(saved)) {
      above.text = above.text.slice(0, -RULE.length);
      above.hasRule = true;
    }
    if (!above && this.#open && this.#isOnlyText(saved)) {
      this.#place(saved, false);
      return;
    }
    this.#queue.push(saved);
    this.#drain(false);
  }

  end(at: Position): void {
    this.#drain(true);
    // With `format:`, an empty last line has no line feed that would show it.
    const empty = { ...at, text: '', endsInNul: false, held: undefined };
    if (this.#open && this.#layout.endsAtClosing) this.#guard(at, () => this.#take(empty));
    if (this.#state === 'top' && this.#title)
      this.#failWith(misfit(this.#title, this.#layout), this.#title);
    this.#guard(this.#start, () => this.#endRecord('end', at));
  }

  readonly reportLostLine: Report = (code, reason, at) => {
    if (this.#state !== 'diff') this.#drop();
    if (this.#isInRange) this.#log.report(code, reason, at);
  };

  lineLost(): void {
    if (this.#state === 'diff') this.#diff.lineLost();
  }

  /** With `format:`, the `---` above a diffstat has no line of its own. */
  #mayEndInRule(line: LogLine): boolean {
    if (!line.text.endsWith(RULE)) return false;
    return line.text === RULE || (this.#layout.spelling !== 'tformat' && !isListed(line));
  }

  #drain(isEnd: boolean): void {
    const { opening } = this.#layout;
    for (let line; (line = this.#queue[0]);) {
      const last = this.#queue.at(-1);
      if (!isEnd && last && this.#queue.length <= opening.count && this.#mayEndInRule(last)) return;
      const isListed = this.#record?.tail.takeListed(line) ?? false;
      const readings = !isListed && this.#mayOpen(line) ? this.#readOpening(line, isEnd) : [];
      if (!readings) return;
      if (readings.length > 0) {
        this.#startRecord(line, readings);
        continue;
      }
      this.#queue.shift();
      this.#place(line, isListed);
    }
  }

  /** Most lines of a message need not wait in the queue. */
  #isOnlyText(line: LogLine): boolean {
    const { endsAtClosing, firstLine } = this.#layout;
    return !line.text.endsWith(RULE) && (endsAtClosing || !firstLine.matcher.mayFit(line.text));
  }

  #place(line: LogLine, isListed: boolean): void {
    try {
      this.#weigh(line);
      if (!isListed) this.#take(line);
    } catch (error) {
      this.#failWith(error, line);
    }
  }

  /** False for a line whose place already says what it is. */
  #mayOpen({ text, endsInNul }: LogLine): boolean {
    const { endsAtClosing, hasSureStart, nuls } = this.#layout;
    if (this.#open) return !endsAtClosing;
    if (this.isInHunk && (isIndentedOrMarked(text.charCodeAt(0)) || !hasSureStart)) return false;
    if (text.trim() === '') return hasSureStart || (endsInNul && nuls > 0);
    if (DIFF_START.test(text)) return false;
    return hasSureStart || this.#state !== 'diff' || !DIFF_HEADER_LINE.test(text);
  }

  /** The readings of the queue as an opening; undefined while it takes more lines to tell. */
  #readOpening(first: LogLine, isEnd: boolean): readonly Reading[] | undefined {
    const { opening, closing, firstText } = this.#layout;
    const queue = this.#queue;
    // Where more of the record follows, it is too early for its values.
    const read = (text: string): readonly Reading[] =>
      closing ? (opening.fits(text) ? [[]] : []) : opening.matcher.read(text);
    if (opening.count === 1) return read(first.text);
    if (queue.length === 1 && !this.#layout.mayStart(first.text)) return [];
    if (queue.length < opening.count && !isEnd) return undefined;
    // A lone NUL follows an empty first field, or under -z ends the record above the true opening.
    if (
      first.text === '' &&
      first.endsInNul &&
      this.#open?.lacksNuls === false &&
      firstText !== '\0'
    ) {
      if (queue.length <= opening.count && !isEnd) return undefined;
      if (opening.fits(joinLines(queue, 1, opening.count + 1))) return [];
    }
    // The last line may be empty, as at the end above.
    return queue.length < opening.count - 1 ? [] : read(joinLines(queue, 0, opening.count));
  }

  #startRecord(first: LogLine, readings: readonly Reading[]): void {
    const layout = this.#layout;
    const lines = this.#queue.splice(0, layout.opening.count);
    this.#guard(this.#start, () => this.#endRecord('record', first));
    const at = { line: first.line, offset: first.offset, shownAt: lines.at(-1)?.offset };
    this.#isInRange = this.#log.enterRecord(at, layout.form, '');
    this.#start = at;
    this.#length = 0;
    this.#guard(at, () => {
      if (layout.closing) {
        this.#open = new OpenRecord(layout, lines);
        this.#state = 'text';
        this.#seekEndOfText(this.#open);
      } else {
        this.#closeText(readings);
      }
    });
  }

  #weigh({ text }: LogLine): void {
    if (!this.#open && !this.#record) return;
    this.#length += weightOf(text);
    if (this.#length > this.#log.maxRecordLength) throw this.#log.tooLarge();
  }

  #take(line: LogLine): void {
    const state = this.#state;
    if (state === 'top' && line.text.trim() !== '') {
      this.#title ??= line;
      if (!this.#layout.mayBeTitle(line)) throw misfit(line, this.#layout);
    }
    if (state === 'text' && this.#open) {
      this.#open.add(line);
      this.#seekEndOfText(this.#open);
    } else if (state === 'tail') {
      if (DIFF_START.test(line.text)) this.#emitRecord('diff');
      else this.#record?.tail.takeOther(line);
    }
    if (state !== 'text' && this.#state === 'diff') this.#readDiff(line);
  }

  #readDiff(line: LogLine): void {
    const { text, held } = line;
    const diff = this.#diff;
    if (text === '' && !diff.awaitsLines) {
      diff.finish(line, 'line');
    } else if (
      held &&
      (diff.awaitsLines || isIndentedOrMarked(text.charCodeAt(0)) || DIFF_HEADER_LINE.test(text))
    ) {
      diff.line(restoreLine(held));
    } else {
      diff.finish(line, 'line');
      throw misfit(line, this.#layout);
    }
  }

  #seekEndOfText(open: OpenRecord): void {
    if (this.#layout.endsAtClosing) {
      const readings = open.readIfClosed();
      if (readings.length > 0) this.#closeText(readings);
    } else if (open.hasEnded) {
      this.#splitText(open, 'more');
    }
  }

  #splitText(open: OpenRecord, next: SplitContext['next']): void {
    const isInDoubt = this.#soundRecords < RECORDS_IN_DOUBT;
    const { readings, below } = open.split({ next, isInDoubt, hasGraph: this.#hasGraph });
    this.#closeText(readings);
    for (const line of below) if (!this.#record?.tail.takeListed(line)) this.#take(line);
  }

  #closeText(readings: readonly Reading[]): void {
    const revision = blankRevision('git', '', this.#start.offset);
    this.#fill(revision, readings);
    this.#open = undefined;
    this.#record = { revision, tail: new Tail(this.#layout, this.#fallbackEncoding) };
    this.#state = 'tail';
  }

  #emitRecord(next: 'diff' | 'record' | 'end'): void {
    if (!this.#record) return;
    const { revision, tail } = this.#record;
    tail.finish(revision, next, this.#hasGraph);
    this.#soundRecords += tail.isEmpty && next !== 'diff' ? 1 : RECORDS_IN_DOUBT;
    this.#record = undefined;
    this.#state = 'diff';
    if (this.#isInRange) this.#log.emitRecord(revision);
  }

  #endRecord(next: 'record' | 'end', at: Position): void {
    if (this.#open && this.#layout.endsAtClosing) throw unclosed();
    if (this.#open) this.#splitText(this.#open, next);
    if (this.#state === 'diff') this.#diff.finish(at, next === 'end' ? 'end' : 'line');
    else this.#emitRecord(next);
    this.#drop();
  }

  #guard(at: Position, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#failWith(error, at);
    }
  }

  /** What has its place already has been through `report`, and ends the reading. */
  #failWith(error: unknown, at: Position): void {
    if (!(error instanceof RevstreamError) || error.line !== undefined) throw error;
    const salvaged =
      error.code === 'BAD_RECORD' && this.#record?.tail.salvage(this.#record.revision);
    if (salvaged && this.#isInRange) this.#log.emitRecord(salvaged);
    this.#drop();
    if (this.#isInRange) this.#log.report(error.code, error.reason, at);
  }

  #drop(): void {
    this.#open = this.#record = undefined;
    this.#state = 'skipping';
  }
}
