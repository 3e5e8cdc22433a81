import type { Core, Emit } from '../../core/core.js';
import { type Position, RevstreamError } from '../../core/error.js';
import { checkEncoding } from '../../core/input/encoding.js';
import type { Line } from '../../core/input/line.js';
import { type LineParser, LineReader, type Origin } from '../../core/input/line-reader.js';
import { createReport, type Report } from '../../core/problem.js';
import { parseAll } from '../../core/run.js';
import { detach } from '../../core/strings.js';
import {
  type ArchLogOptions,
  costOf,
  LEAST_COST,
  recordLimit,
  tooLarge,
} from '../../tla/record-limit.js';
import type { ArchLogEvent, RevisionEvent } from '../events.js';
import { setBody } from '../record/trailers.js';
import {
  findOpening,
  isCutOffLog,
  looksComplete,
  startsLog,
  TLA_KEYS,
  tlaKeysOf,
} from './boundary.js';
import {
  type HeaderBlock,
  type HeaderLine,
  type HeaderSettings,
  readHeaderBlock,
  toRevision,
} from './headers.js';

export type { ArchLogOptions };

/** Room for a title or a few shell prompts. */
const MAX_LINES_ABOVE = 100;

interface HeldLine extends HeaderLine {
  isEnded: boolean;
  /** Where in the line a log may start, or -1, and that place's offset in the input. */
  opening: number;
  openingOffset: number;
}

/**
 * Lines from a possible start of a log up to the next empty line are held, and only then judged:
 * they are the headers of a new log, or more of the current one's body.
 */
class ArchLogParser implements LineParser {
  readonly colouredLine = /^Revision: /;
  readonly #emit: Emit<RevisionEvent>;
  readonly #report: Report;
  readonly #isSingle: boolean;
  readonly #maxLength: number;
  readonly #settings: HeaderSettings;

  /** Undefined before the first log, and in a damaged one. */
  #revision: RevisionEvent | undefined;
  #body = '';
  #length = 0;
  /** Which of tla's headers the current log has; undefined before the first. */
  #keys: readonly string[] | undefined;
  #held: HeldLine[] = [];
  #heldLength = 0;
  #firstText: Position | undefined;
  /** Whether text with no log in it is no longer worth a report. */
  #mayLackLogs: boolean;

  constructor(
    emit: Emit<ArchLogEvent>,
    options: ArchLogOptions,
    input: 'whole' | 'part' | 'single log',
  ) {
    this.#emit = emit;
    this.#report = createReport(emit, options);
    this.#isSingle = input === 'single log';
    this.#mayLackLogs = input === 'part';
    this.#maxLength = recordLimit(options);
    const encoding = checkEncoding(options.encoding);
    this.#settings = {
      // An escape stands for a byte of a file's name, however the log was saved.
      encoding: encoding.startsWith('utf-16') ? checkEncoding(undefined) : encoding,
      maxListLength: Math.ceil(this.#maxLength / LEAST_COST),
    };
  }

  line(line: Line): void {
    const text = line.text();
    if (this.#held.length > 0 && text === '') {
      this.#judgeHeld(true);
      return;
    }
    const opening = this.#findOpening(text);
    if (opening >= 0 || this.#held.length > 0) this.#hold(line, text, opening);
    else this.#addText(text, true, line);
  }

  end(): void {
    if (this.#held.length > 0) this.#judgeHeld(false);
    this.#finishLog();
    if (this.#firstText) this.#refuseInput(this.#firstText);
  }

  /** Reports a fault of the log being read, which is dropped. */
  readonly reportDamage: Report = (code, reason, at) => {
    const block = this.#held.length > 0 ? toBlock(this.#held) : undefined;
    // Damage among the next log's headers leaves the current log whole.
    if (block && (isCutOffLog(block, this.#revision?.id) || startsLog(block, this.#keys)))
      this.#finishLog();
    this.#takeHeld();
    this.#revision = undefined;
    this.#body = '';
    this.#mayLackLogs = true;
    this.#report(code, reason, at);
  };

  #findOpening(text: string): number {
    if (!this.#isSingle) return findOpening(text);
    return this.#keys || this.#held.length > 0 ? -1 : 0;
  }

  #hold(line: Line, text: string, opening: number): void {
    const { offset } = line;
    const openingOffset =
      opening > 0 ? line.offsetOf(line.contentEnd - (text.length - opening)) : offset;
    const isEnded = line.eol !== '';
    this.#held.push({ text, line: line.line, offset, isEnded, opening, openingOffset });
    this.#heldLength += costOf(text);
    if (this.#heldLength > this.#maxLength) this.#refuseLength(line);
  }

  #takeHeld(): HeldLine[] {
    const held = this.#held;
    this.#held = [];
    this.#heldLength = 0;
    return held;
  }

  #judgeHeld(isClosed: boolean): void {
    const length = this.#heldLength;
    const held = this.#takeHeld();
    const pieces = cutAtOpenings(held);
    const last = pieces.at(-1) ?? held;
    // Without a log at the last opening, the inner ones are headers that an author repeated.
    const isCut = pieces.length > 1 && startsLog(toBlock(last), this.#keys ?? TLA_KEYS);
    for (const piece of isCut ? pieces.slice(0, -1) : []) this.#judge(piece, false, length);
    this.#judge(isCut ? last : held, isClosed, length);
  }

  /** `isClosed` tells that the empty line came after these lines. */
  #judge(lines: HeldLine[], isClosed: boolean, length: number): void {
    const block = toBlock(lines);
    const isLastLineEnded = lines.at(-1)?.isEnded ?? true;
    const isLog = this.#isSingle || startsLog(block, this.#keys);
    if (!isLog && (isClosed || !isCutOffLog(block, this.#revision?.id))) {
      for (const line of lines) this.#addText(line.text, line.isEnded, line);
      if (isClosed) this.#addText('', true, block.start);
      return;
    }
    // A file that was joined on brings its byte-order mark along.
    const endOfBody = lines[0]?.text.slice(0, lines[0].opening).replace(/\uFEFF$/, '');
    if (this.#revision) this.#body += endOfBody ?? '';
    this.#finishLog();
    this.#length = length;
    if (isClosed || looksComplete(block, isLastLineEnded)) {
      this.#keys = tlaKeysOf(block);
      this.#openLog(block);
    } else {
      this.#keys ??= TLA_KEYS;
      this.#report('TRUNCATED', 'the log ends within its headers', block.start);
    }
  }

  #openLog(block: HeaderBlock): void {
    try {
      this.#revision = toRevision(block, this.#settings);
    } catch (error) {
      if (!(error instanceof RevstreamError)) throw error;
      const { code, reason, line = 0, offset = 0 } = error;
      this.#report(code, reason, { line, offset });
    }
  }

  #addText(text: string, isEnded: boolean, at: Position): void {
    if (this.#revision) {
      this.#body += isEnded ? `${text}\n` : text;
      this.#length += costOf(text);
      if (this.#length > this.#maxLength) this.#refuseLength(at);
    } else if (!this.#keys && text.trim() !== '') {
      this.#firstText ??= { line: at.line, offset: at.offset };
      if (at.line > MAX_LINES_ABOVE) this.#refuseInput(this.#firstText);
    }
  }

  #finishLog(): void {
    const revision = this.#revision;
    if (!revision) return;
    setBody(revision, detach(trimBlankLines(this.#body)));
    this.#revision = undefined;
    this.#body = '';
    this.#emit(revision);
  }

  #refuseLength(at: Position): void {
    this.reportDamage('LIMIT_EXCEEDED', tooLarge(this.#maxLength), at);
  }

  #refuseInput(at: Position): void {
    if (this.#keys || this.#mayLackLogs) return;
    this.#mayLackLogs = true;
    const reason = 'this is not an Arch patch log, which starts with a "Revision:" header';
    this.#report('WRONG_FORMAT', reason, at);
  }
}

/** Reads held lines as headers, from the opening in the first. */
function toBlock([first, ...rest]: HeldLine[]): HeaderBlock {
  const { text = '', opening = 0, line = 0, openingOffset = 0 } = first ?? {};
  const start = { text: text.slice(opening), line, offset: openingOffset };
  return readHeaderBlock(start, [start, ...rest]);
}

/** Cuts the lines at each further `Revision` header that `Archive` follows. */
function cutAtOpenings(lines: HeldLine[]): HeldLine[][] {
  let piece: HeldLine[] = [];
  const pieces = [piece];
  lines.forEach((line, index) => {
    if (index === 0 || line.opening < 0 || !lines[index + 1]?.text.startsWith('Archive: ')) {
      piece.push(line);
      return;
    }
    const { text, opening, openingOffset } = line;
    if (opening > 0) piece.push({ ...line, text: text.slice(0, opening), isEnded: false });
    piece = [{ ...line, text: text.slice(opening), opening: 0, offset: openingOffset }];
    pieces.push(piece);
  });
  return pieces;
}

function trimBlankLines(text: string): string {
  const lastText = text.trimEnd().length;
  if (lastText === 0) return '';
  const end = text.indexOf('\n', lastText);
  const start = text.lastIndexOf('\n', text.length - text.trimStart().length) + 1;
  return text.slice(start, end < 0 ? text.length : end);
}

/** The core for one patch log or many in a row. With `origin`, text before the first is skipped. */
export function openArchLogParser(
  emit: Emit<ArchLogEvent>,
  options: ArchLogOptions = {},
  origin?: Origin,
): Core<Buffer, ArchLogEvent> {
  const parser = new ArchLogParser(emit, options, origin?.offset ? 'part' : 'whole');
  return new LineReader(parser, parser.reportDamage, options, origin);
}

/** Parses a whole input of patch logs. */
/** Reads a stored log file. Its body is never searched for further logs. */
export function readSingleArchLog(
  input: Uint8Array | string,
  options: Omit<ArchLogOptions, 'onError'> = {},
): RevisionEvent {
  const [revision] = parseAll<ArchLogEvent>((emit) => {
    const parser = new ArchLogParser(emit, { ...options, onError: 'throw' }, 'single log');
    return new LineReader(parser, parser.reportDamage, options);
  }, input);
  if (revision?.type === 'revision') return revision;
  throw new RevstreamError('TRUNCATED', 'the log is empty', { line: 1, offset: 0 });
}
