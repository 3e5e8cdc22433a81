// What the parsers of each kind of git log share.
import type { Emit } from '../../core/core.js';
import { type Position, RevstreamError } from '../../core/error.js';
import type { LineParser } from '../../core/input/line-reader.js';
import { countOption } from '../../core/options.js';
import { createReport, type Report } from '../../core/problem.js';
import type { DiffEvent } from '../../diff/events.js';
import {
  type DiffOptions,
  maxHunkLinesOf,
  type PathFilter,
  pathFilterOf,
} from '../../diff/options.js';
import { DiffLineParser } from '../../diff/read/parser.js';
import type { GitLogEvent } from '../events.js';
import { type ZoneRule, zoneRuleOf } from './dates.js';
import type { GitLogForm } from './first-line.js';

export interface GitLogOptions extends DiffOptions {
  /** False gives the revisions alone, and skips their diffs unread. */
  diffs?: boolean | undefined;
  /** The zone of dates that have none: an offset, a name such as `Europe/Oslo`, or `local`. */
  timezone?: string | undefined;
  /** Reads the log as `--oneline` even if its first subject looks like a custom format. */
  oneline?: boolean | undefined;
  /** The string that `git log --format` or `--pretty` was given, such as `%H|%an|%aI|%s`. */
  pretty?: string | undefined;
  /** The largest record without its diff, in bytes, with 128 added a line; 64 MiB by default. */
  maxRecordLength?: number | undefined;
}

export interface RecordPlace extends Position {
  /** The offset of the line that proved this the start of a record, if that is a later one. */
  shownAt?: number | undefined;
}

/** For a reader of part of a log, or of a log that it has git write. */
export interface GitLogPart {
  /** The form of the whole log, if the part does not start where that does. */
  form?: GitLogForm | undefined;
  /** Hears of each record, damaged ones too, once all before it has been emitted. False skips it. */
  enterRecord?: (at: RecordPlace, form: GitLogForm, id: string) => boolean;
  /** The log is in the raw format and straight from git, so any line may be a commit's header. */
  isStored?: boolean;
}

/** A parser that can stand behind the remover of a graph. */
export interface LogParser extends LineParser {
  readonly reportLostLine: Report;
  readonly isInHunk: boolean;
  mayStartRecord(text: string): boolean;
}

const DEFAULT_MAX_RECORD_LENGTH = 64 * 1024 * 1024;
/** What a line costs in memory beside its text. */
const LINE_COST = 128;

/** What a line counts for against `maxRecordLength`. */
export const weightOf = (line: { length: number }): number => line.length + LINE_COST;

/** One reading of a log: its checked options, and where its events go. */
export class LogReading {
  readonly emit: Emit<GitLogEvent>;
  readonly report: Report;
  readonly options: GitLogOptions;
  readonly part: GitLogPart;
  readonly zoneRule: ZoneRule | undefined;
  readonly maxRecordLength: number;
  readonly #isWanted: PathFilter | undefined;
  readonly #hasGraph: boolean;

  constructor(emit: Emit<GitLogEvent>, options: GitLogOptions, part: GitLogPart, hasGraph = false) {
    this.emit = emit;
    this.report = createReport(emit, options);
    this.options = options;
    this.part = part;
    this.zoneRule = zoneRuleOf(options.timezone);
    this.maxRecordLength = countOption(
      'maxRecordLength',
      options.maxRecordLength,
      DEFAULT_MAX_RECORD_LENGTH,
    );
    maxHunkLinesOf(options);
    this.#isWanted = pathFilterOf(options);
    this.#hasGraph = hasGraph;
  }

  openDiff(emit: Emit<DiffEvent> = this.emit, report = this.report): DiffLineParser {
    return new DiffLineParser(emit, report, this.options);
  }

  /** Tells whether the record is in range. */
  enterRecord(at: RecordPlace, form: GitLogForm, id: string): boolean {
    // A graph's lines are as wide as the commit above them says.
    if (this.#hasGraph) form.isReadFromTop = true;
    return this.part.enterRecord?.(at, form, id) ?? true;
  }

  emitRecord(event: GitLogEvent): void {
    const isWanted = this.#isWanted;
    if (isWanted && event.type === 'revision') {
      event.paths = event.paths.filter(({ path, oldPath }) => isWanted(path) || isWanted(oldPath));
    }
    this.emit(event);
  }

  tooLarge(): RevstreamError {
    const reason = `the record is larger than ${this.maxRecordLength} bytes (maxRecordLength)`;
    return new RevstreamError('LIMIT_EXCEEDED', reason);
  }
}
