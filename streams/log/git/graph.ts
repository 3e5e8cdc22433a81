// `git log --graph`. A commit's line has a mark among the columns, and those columns are as wide on
// each line below it.
import { type Position, quote } from '../../core/error.js';
import { ESCAPE, withoutColours } from '../../core/input/colour-codes.js';
import { decodeText } from '../../core/input/encoding.js';
import type { Line } from '../../core/input/line.js';
import type { LineParser } from '../../core/input/line-reader.js';
import type { LogParser } from '../record/log-reading.js';
import { restoreLine } from '../record/record-reader.js';

/** Far more than a repository has, and few enough for a pattern's stack. */
const COLUMNS = String.raw`(?:[|\\/ ] ){0,9999}`;
const LEADING_COLUMNS = new RegExp(`^${COLUMNS}`);
/** Newer gits indent a commit that has no parents. */
const COMMIT_ROW = new RegExp(
  String.raw`^(?:(?:  ){1,99}|(?:[|\\/] ){0,9999})[*o<>=](?:-+\.)?(?: |$)${COLUMNS}`,
);
const NOT_GRAPH = /[^|\\/_ ]/;
/** The rows that make room for a merge of many are as wide as that merge's. */
const MAKES_ROOM = /^[| ]+\\[\\ ]*$/;

/** The width of the graph on a commit's line, and 0 on any other. */
export const graphWidth = (text: string): number => COMMIT_ROW.exec(text)?.[0].length ?? 0;

export const widthOfColumns = (text: string): number => LEADING_COLUMNS.exec(text)?.[0].length ?? 0;

/** What a custom format adds to the difficulty. */
export interface GraphedFormat {
  /** How much of its own start would pass for columns. */
  indent: number;
  /** With `format:`, git draws the columns once more at the end of the line above a listing. */
  repeatsColumns: boolean;
}

/** Gives a parser each line as it would be without the graph, but at the offset that it has. */
export class GraphRemover implements LineParser {
  readonly #parser: LogParser;
  readonly #format: GraphedFormat;
  #width = 0;
  #isColoured = false;
  /** With -z, git draws no columns between the parts of a listed path. */
  #isAfterNul = false;

  constructor(parser: LogParser, format: GraphedFormat = { indent: 0, repeatsColumns: false }) {
    this.#parser = parser;
    this.#format = format;
  }

  endsAtNul(): boolean {
    return !this.#parser.isInHunk;
  }

  line(line: Line): void {
    // One character for each byte.
    let text = line.bytes().toString('latin1');
    this.#isColoured ||= this.#width === 0 ? text.includes('\x1b') : line.firstByte === ESCAPE;
    if (this.#isColoured) text = withoutColours(text);
    const content = this.#contentOf(text, line);
    const { offset, fallbackEncoding, endsInNul, eol } = line;
    this.#isAfterNul = endsInNul;
    if (content === undefined || content + eol === '') return;
    const bytes = Buffer.from(content + eol, 'latin1');
    this.#parser.line(restoreLine({ bytes, line: line.line, offset, fallbackEncoding }, endsInNul));
  }

  end(at: Position): void {
    this.#parser.end(at);
  }

  lineLost(): void {
    this.#parser.lineLost?.();
  }

  /** Undefined for a line that is to be left out. */
  #contentOf(text: string, at: Position): string | undefined {
    const width = graphWidth(text) - this.#format.indent;
    const isOutOfColumns = NOT_GRAPH.test(text.slice(0, this.#width));
    if (width > 0 && (isOutOfColumns || this.#isNewTip(text.slice(width)))) {
      this.#width = width;
    } else if (this.#isAfterNul && (isOutOfColumns || text.length < this.#width)) {
      return text;
    } else if (isOutOfColumns) {
      const reason = `${quote(text)} lacks the graph that the lines above it have`;
      if (text !== '...') this.#parser.reportLostLine('BAD_RECORD', reason, at);
      return undefined;
    }
    const content = text.slice(this.#width);
    if (this.#parser.isInHunk) return content;
    if (MAKES_ROOM.test(text) && content.trim() !== '' && !content.startsWith('    '))
      return undefined;
    const own = this.#format.repeatsColumns ? this.#withoutRepeat(content) : content;
    return own.trim() === '' ? '' : own;
  }

  /** Right of the columns, a star is the tip of another branch, or else a bullet in a message. */
  #isNewTip(content: string): boolean {
    if (this.#width === 0 || (content === '' && !this.#parser.isInHunk)) return true;
    return this.#parser.mayStartRecord(decodeText(Buffer.from(content, 'latin1')));
  }

  #withoutRepeat(content: string): string {
    const rule = content.endsWith(' ---') ? '---' : '';
    const start = content.length - rule.length - this.#width;
    const isRepeat = start >= 0 && /^(\| )* *$/.test(content.slice(start, start + this.#width));
    return isRepeat ? content.slice(0, start) + rule : content;
  }
}
