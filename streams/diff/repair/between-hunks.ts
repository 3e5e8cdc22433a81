// The first step of a lenient reading. It turns what people and language models put around and
// between hunks into the lines that a diff has there. The hunks themselves are left to `RepairInsideHunks`.
import { type Position, quote } from '../../core/error.js';
import { DEFAULT_ENCODING } from '../../core/input/encoding.js';
import type { Line } from '../../core/input/line.js';
import type { LineParser } from '../../core/input/line-reader.js';
import type { Repair } from '../read/header-reader.js';
import type { DiffLineParser } from '../read/parser.js';
import { BODY_LINE, LIST_ITEM } from '../read/text-after-hunk.js';
import { NO_FILE } from '../syntax/path-label.js';
import type { RepairInsideHunks } from './inside-hunks.js';
import { type RawLine, rawLine, replay } from './raw-line.js';

/** With four spaces it could be a quotation in the message of a log. */
const DIFF_FENCE = /^( {0,3})(?:`{3,}|~{3,})(?:diff|patch) *$/;
const FENCE = /^(```|~~~)/;
/** Between two lines of a hunk, the first stands for lines left out and the second is stray. */
const INTERRUPTION = /^(\.{3} *$|index \w+\.\.)/;
const LONE_OLD_LABEL = /^--- (?!\/dev\/null)\S+(\t|$)/;
/** How a file starts between `*** Begin Patch` and `*** End Patch`. */
const FILE_ORDER = /^\*\*\* (Update File|Add File|Delete File|Move to): (.*\S)/s;

const isBodyLine = (text: string): boolean => BODY_LINE.test(text) && !text.startsWith('+++ ');

export class RepairBetweenHunks implements LineParser {
  readonly colouredLine: RegExp;
  readonly readsAllText = true;
  readonly #insideHunks: RepairInsideHunks;
  readonly #parser: DiffLineParser;
  readonly #repair: Repair;
  #encoding = DEFAULT_ENCODING;
  /** Matches the indentation of the fence that is open. */
  #indent: RegExp | undefined;
  #previous = '';
  /** An order or an interruption, whose meaning the next line tells. */
  #held: RawLine | undefined;

  constructor(insideHunks: RepairInsideHunks, parser: DiffLineParser, repair: Repair) {
    this.colouredLine = parser.colouredLine;
    this.#insideHunks = insideHunks;
    this.#parser = parser;
    this.#repair = repair;
  }

  line(line: Line): void {
    this.#encoding = line.fallbackEncoding;
    const indent = this.#indent;
    const text = indent ? line.text().replace(indent, '') : line.text();
    const raw = (): RawLine => {
      const whole = rawLine(line);
      return indent ? { ...whole, text: whole.text.replace(indent, '') } : whole;
    };
    const previous = this.#previous;
    this.#previous = text;
    if (FENCE.test(text)) this.#indent = undefined;
    this.#release(text);

    const isOrder = FILE_ORDER.test(text) && !this.#parser.isInMessage;
    if (isOrder || (this.#insideHunks.isInHunk && INTERRUPTION.test(text))) {
      this.#held = raw();
    } else {
      if (!this.#insideHunks.isInHunk) this.#prepareFor(text, previous, raw);
      if (indent) this.#pass(raw());
      else this.#insideHunks.line(line);
    }
  }

  end(at: Position): void {
    this.#release('');
    this.#insideHunks.end(at);
  }

  lineLost(): void {
    this.#release('');
    this.#insideHunks.lineLost();
  }

  #release(below: string): void {
    const held = this.#held;
    if (!held) return;
    this.#held = undefined;
    if (FILE_ORDER.test(held.text) && !/^(--- |diff )/.test(below)) {
      this.#replaceOrder(held);
    } else if (held.text.startsWith('index') && (isBodyLine(below) || below.startsWith('\\'))) {
      this.#repair(`left out ${quote(held.text)}, which is no part of a hunk`, held.line);
    } else {
      this.#pass(isBodyLine(below) && !LIST_ITEM.test(below) ? { ...held, text: '@@' } : held);
    }
  }

  /** Supplies what should stand above a line that is outside any hunk. */
  #prepareFor(text: string, previous: string, raw: () => RawLine): void {
    const parser = this.#parser;
    if (text.startsWith('@@') && parser.awaitsNewLabel && LONE_OLD_LABEL.test(previous)) {
      const label = { ...raw(), text: Buffer.from(`+++${previous.slice(3)}`).toString('latin1') };
      this.#repair('added the +++ line that this header lacks', label.line);
      this.#pass(label);
    }
    if (parser.place !== 'between') return;
    const spaces = DIFF_FENCE.exec(text)?.[1];
    if (spaces && !this.#indent) {
      this.#indent = new RegExp(`^ {1,${spaces.length}}`);
      this.#repair('removed the indentation of this fence from its lines', raw().line);
    }
    if (!parser.file || !DIFF_FENCE.test(previous) || !isBodyLine(text)) return;
    if (text.startsWith(' ')) this.#pass({ ...raw(), text: '@@' });
    else this.#repair('read these changes as text: nothing above tells their place', raw().line);
  }

  #replaceOrder(order: RawLine): void {
    const [, verb, path = ''] = FILE_ORDER.exec(order.text) ?? [];
    if (verb === 'Delete File' || verb === 'Move to') {
      const reason = `"*** ${verb}" cannot be made into a unified diff`;
      this.#pass(order);
      this.#parser.fail({ code: 'UNSUPPORTED_FORMAT', reason }, order);
      return;
    }
    const above =
      verb === 'Add File' ? ['new file mode 100644', `--- ${NO_FILE}`] : [`--- a/${path}`];
    const header = [`diff --git a/${path} b/${path}`, ...above, `+++ b/${path}`];
    this.#pass(...header.map((text) => ({ ...order, text })));
    this.#repair('read this line as a file header', order.line);
  }

  #pass(...lines: RawLine[]): void {
    replay(lines, this.#insideHunks, this.#encoding);
  }
}
