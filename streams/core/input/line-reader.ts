import type { Core, InputFault } from '../core.js';
import type { ErrorCode, Position } from '../error.js';
import {
  choiceOption,
  countOption,
  DEFAULT_MAX_LINE_LENGTH,
  type ParseOptions,
} from '../options.js';
import type { Report } from '../problem.js';
import {
  detectForm,
  foreignPacker,
  type Layout,
  pastUtf16LineFeed,
  utf16ToUtf8,
} from './byte-order.js';
import { ByteQueue } from './byte-queue.js';
import { ColourFilter, ESCAPE } from './colour-codes.js';
import { checkEncoding, DEFAULT_ENCODING } from './encoding.js';
import { Line } from './line.js';

/** A format that is read line by line. */
export interface LineParser {
  /**
   * For a format that tools print in colour: matches a line of theirs once its codes are removed.
   * From the first such line that starts with a code, all colour codes are dropped.
   */
  readonly colouredLine?: RegExp;
  /** Set by a parser that wants the text of nearly every line, which is then decoded in bulk. */
  readonly readsAllText?: boolean;
  /** For a format that may end lines in NUL: whether one ends the line that has this first byte. */
  endsAtNul?(firstByte: number): boolean;
  line(line: Line): void;
  /** `at` is the last line read, with the offset of the input's end. */
  end(at: Position): void;
  /** A line could not be read, and has been reported: the record that held it is damaged. */
  lineLost?(): void;
}

/** Where the bytes given to a reader lie in a larger input. */
export interface Origin {
  offset: number;
  /** Lines before `offset`. */
  line: number;
  layout: Layout;
}

const [LF, CR] = [10, 13];

/** Text cut from a block keeps that block alive, so blocks are small. */
const BLOCK_SIZE = 8192;

/** Cuts bytes into lines for a parser. It alone knows of chunks, marks, UTF-16 and colours. */
export class LineReader implements Core<Buffer, never> {
  readonly #parser: LineParser;
  readonly #report: Report;
  readonly #line: Line;
  readonly #maxLineLength: number;
  readonly #colours: ColourFilter | undefined;
  readonly #declaredLayout: Layout | undefined;
  readonly #pending = new ByteQueue();
  #layout: Layout | undefined;
  /** The offset of the first byte that is not yet part of a finished line. */
  #offset = 0;
  #isSkippingLine = false;
  /** Half a UTF-16 unit, cut off by the end of a chunk. */
  #oddByte: number | undefined;

  constructor(parser: LineParser, report: Report, options: ParseOptions, origin?: Origin) {
    choiceOption('onError', options.onError, ['throw', 'emit']);
    const encoding = checkEncoding(options.encoding);
    if (encoding === 'utf-16le' || encoding === 'utf-16be') this.#declaredLayout = encoding;
    this.#parser = parser;
    this.#report = report;
    this.#line = new Line(this.#declaredLayout ? DEFAULT_ENCODING : encoding, parser.readsAllText);
    this.#maxLineLength = countOption(
      'maxLineLength',
      options.maxLineLength,
      DEFAULT_MAX_LINE_LENGTH,
    );
    this.#colours = parser.colouredLine && new ColourFilter(parser.colouredLine);
    if (origin) {
      this.#layout = origin.layout;
      this.#offset = origin.offset;
      this.#line.line = origin.line;
    }
  }

  write(chunk: Buffer): void {
    if (this.#layout === 'bytes') this.#splitBytes(chunk.subarray(this.#splitAtNuls(chunk)));
    else if (this.#layout) this.#splitUtf16(chunk, this.#layout);
    else this.#detectLayout(chunk, false);
  }

  end(): void {
    if (!this.#layout) this.#detectLayout(Buffer.alloc(0), true);
    if (this.#oddByte !== undefined) this.#hold(Buffer.of(this.#oddByte));
    const lastLine = this.#pending.take();
    if (this.#isToolOutput && this.#line.line === 0 && lastLine.subarray(0, -2).includes(CR)) {
      this.#loseLine('UNSUPPORTED_FORMAT', 'the lines end in CR alone: convert them to LF or CRLF');
    } else if (lastLine.length > 0) {
      this.#readOneLine(lastLine);
    }
    this.#parser.end({ line: Math.max(this.#line.line, 1), offset: this.#offset });
  }

  abandon({ code, reason }: InputFault): void {
    this.#loseLine(code, reason);
    this.#parser.end({ line: this.#line.line, offset: this.#offset });
  }

  /** What tools print in colour they also print with line feeds. */
  get #isToolOutput(): boolean {
    return this.#colours !== undefined;
  }

  #detectLayout(chunk: Buffer, isComplete: boolean): void {
    const head = this.#pending.length > 0 ? Buffer.concat([this.#pending.take(), chunk]) : chunk;
    const form = detectForm(head.subarray(0, 4), isComplete);
    if (!form) {
      this.#pending.append(head);
      return;
    }
    this.#layout = form.markLength > 0 ? form.layout : (this.#declaredLayout ?? form.layout);
    this.#line.bom = form.markLength === 3;
    this.#offset = form.markLength;
    const packer = this.#isToolOutput ? foreignPacker(head) : undefined;
    if (packer) {
      this.#loseLine(
        'UNSUPPORTED_FORMAT',
        `the input is ${packer}, and only gzip is read: unpack it first`,
      );
      this.#isSkippingLine = true;
    }
    this.write(head.subarray(form.markLength));
  }

  /** Reads as far as the last NUL, for a parser that cares about them. Gives the index past it. */
  #splitAtNuls(chunk: Buffer): number {
    if (!this.#parser.endsAtNul) return 0;
    let from = 0;
    for (let nul; (nul = chunk.indexOf(0, from)) >= 0; from = nul + 1) {
      let start = nul;
      while (start > from && chunk[start - 1] !== LF) start--;
      if (start > from) this.#splitBytes(chunk.subarray(from, start));
      const piece = chunk.subarray(start, nul + 1);
      const firstByte = this.#pending.firstByte ?? piece[0] ?? 0;
      if (this.#isSkippingLine || !this.#parser.endsAtNul(firstByte)) this.#hold(piece);
      else this.#finishLine(piece, 1, true);
    }
    return from;
  }

  #splitBytes(chunk: Buffer): void {
    let from = 0;
    if (this.#pending.length > 0 || this.#isSkippingLine) {
      from = chunk.indexOf(LF) + 1;
      if (from > 0) this.#finishLine(chunk.subarray(0, from), 1);
    }
    const wholeLinesEnd = chunk.lastIndexOf(LF) + 1;
    const mayBeColoured = this.#colours !== undefined && chunk.includes(ESCAPE);
    const blockSize = mayBeColoured ? 0 : BLOCK_SIZE;
    while (from < wholeLinesEnd) {
      const to = chunk.indexOf(LF, Math.min(from + blockSize, wholeLinesEnd - 1)) + 1;
      const block = chunk.subarray(from, to);
      if (mayBeColoured || block.length > this.#maxLineLength) this.#readLineByLine(block);
      else this.#readBlock(block, block.length);
      from = to;
    }
    if (from < chunk.length) this.#hold(chunk.subarray(from));
  }

  #readLineByLine(block: Buffer): void {
    for (let from = 0; from < block.length;) {
      const to = block.indexOf(LF, from) + 1;
      this.#finishLine(block.subarray(from, to), 1);
      from = to;
    }
  }

  #splitUtf16(chunk: Buffer, layout: Layout): void {
    let units =
      this.#oddByte === undefined ? chunk : Buffer.concat([Buffer.of(this.#oddByte), chunk]);
    this.#oddByte = units.length % 2 === 1 ? units[units.length - 1] : undefined;
    units = units.subarray(0, units.length - (units.length % 2));
    let from = 0;
    for (let to; (to = pastUtf16LineFeed(units, from, layout)) > 0; from = to) {
      this.#finishLine(units.subarray(from, to), 2);
    }
    this.#hold(units.subarray(from));
  }

  /** Keeps the start of a line, unless the line is too long already. */
  #hold(bytes: Buffer): void {
    this.#checkLength(bytes.length);
    if (this.#isSkippingLine) this.#offset += bytes.length;
    else this.#pending.append(bytes);
  }

  #finishLine(lastBytes: Buffer, lineFeedLength: number, endsInNul = false): void {
    this.#checkLength(lastBytes.length - lineFeedLength);
    if (this.#isSkippingLine) {
      this.#isSkippingLine = false;
      this.#offset += lastBytes.length;
    } else if (this.#pending.length === 0) {
      this.#readOneLine(lastBytes, endsInNul);
    } else {
      this.#pending.append(lastBytes);
      this.#readOneLine(this.#pending.take(), endsInNul);
    }
  }

  #checkLength(addedLength: number): void {
    const limit = this.#maxLineLength;
    if (this.#isSkippingLine || this.#pending.length + addedLength <= limit) return;
    this.#loseLine('LIMIT_EXCEEDED', `the line is longer than ${limit} bytes (maxLineLength)`);
    this.#offset += this.#pending.take().length;
    this.#isSkippingLine = true;
  }

  #loseLine(code: ErrorCode, reason: string): void {
    this.#report(code, reason, { line: ++this.#line.line, offset: this.#offset });
    this.#parser.lineLost?.();
  }

  /** A line that is transcoded or stripped is a block of its own, so its offset stays true. */
  #readOneLine(source: Buffer, endsInNul = false): void {
    const layout = this.#layout ?? 'bytes';
    const bytes = layout === 'bytes' ? source : utf16ToUtf8(source, layout);
    if (bytes) {
      this.#readBlock(this.#colours?.filter(bytes) ?? bytes, source.length, endsInNul);
    } else {
      this.#loseLine('BAD_ENCODING', 'the input is UTF-16, but this line holds half a character');
      this.#offset += source.length;
    }
  }

  #readBlock(block: Buffer, sourceLength: number, endsInNul = false): void {
    const line = this.#line;
    const parser = this.#parser;
    line.load(block, this.#offset, this.#layout !== 'bytes');
    this.#offset += sourceLength;
    if (endsInNul) line.endAtNul();
    while (line.next()) parser.line(line);
    // Lines are numbered as an editor shows them.
    if (endsInNul) line.line--;
  }
}
