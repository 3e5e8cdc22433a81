// What all of tla's listings share once they are saved: a title or shell prompt above, a prompt
// below, colours, and the way a line that does not belong is refused.
import type { Core, Emit } from '../core/core.js';
import { type Position, quote, RevstreamError } from '../core/error.js';
import type { Line } from '../core/input/line.js';
import { type LineParser, LineReader } from '../core/input/line-reader.js';
import type { ParseOptions } from '../core/options.js';
import { createReport, type ProblemEvent, type Report } from '../core/problem.js';

export interface ListingFormat {
  /** Completes "this is not ...". */
  readonly name: string;
  /** Matches a line that is meant as a record, and so is no title, however damaged it is. */
  readonly recordStart: RegExp;
  /** Takes a line that is not empty, and tells whether it belongs. Throws if it is damaged. */
  read(text: string, line: Line): boolean;
  emptyLine?(): void;
  /** Emits the record that is still open. */
  finish?(): void;
  /** Forgets the record that is still open, and skips what is left of it. */
  drop?(): void;
}

/** Lines that may stand above the first record, not counting empty lines and prompts. */
export const MAX_TITLE_LINES = 5;

const PROMPT = /^(?:\(\S+\) )?(?:\S*|PS [^>]*|\[[^\]]*\]|\S+ \S+ )[$%#>](?: ?(?:tla|baz) .*| ?)$/;
const MAX_PROMPT_LENGTH = 1000;

export const isPrompt = (text: string): boolean =>
  text.length <= MAX_PROMPT_LENGTH && PROMPT.test(text);

class ListingParser implements LineParser {
  // tla escapes or indents all that it quotes, so a code in the first column is never content.
  readonly colouredLine = /^/;
  readonly #format: ListingFormat;
  readonly #report: Report;
  /** A record has been seen, or the input has been refused. */
  #isJudged = false;
  #isRefused = false;
  #title: Position | undefined;
  #titleLines = 0;

  constructor(format: ListingFormat, report: Report) {
    this.#format = format;
    this.#report = report;
  }

  line(line: Line): void {
    if (line.isEmpty) {
      this.#format.emptyLine?.();
      return;
    }
    const text = line.text();
    try {
      if (this.#format.read(text, line)) {
        this.#isJudged = true;
        this.#isRefused = false;
        return;
      }
    } catch (error) {
      if (!(error instanceof RevstreamError)) throw error;
      this.reportDamage(error.code, error.reason, line);
      return;
    }
    if (text.trim() !== '' && !isPrompt(text)) this.#readStray(text, line);
  }

  end(): void {
    this.#format.finish?.();
    if (this.#title && !this.#isJudged) this.#refuse(this.#title);
  }

  readonly reportDamage: Report = (code, reason, at) => {
    this.#format.drop?.();
    this.#isJudged = true;
    this.#report(code, reason, at);
  };

  #readStray(text: string, line: Line): void {
    if (this.#isRefused) return;
    if (this.#isJudged || this.#format.recordStart.test(text)) {
      this.#format.finish?.();
      this.reportDamage('BAD_RECORD', `${quote(text)} is no line of ${this.#format.name}`, line);
      return;
    }
    this.#title ??= line.position;
    if (++this.#titleLines > MAX_TITLE_LINES) this.#refuse(this.#title);
  }

  #refuse(at: Position): void {
    this.#isRefused = true;
    this.reportDamage('WRONG_FORMAT', `this is not ${this.#format.name}`, at);
  }
}

export function openListing(
  format: ListingFormat,
  emit: Emit<ProblemEvent>,
  options: ParseOptions,
): Core<Buffer, never> {
  const parser = new ListingParser(format, createReport(emit, options));
  return new LineReader(parser, parser.reportDamage, options);
}
