// Lines kept beyond the cursor, with what it takes to write them back as they came.
import type { Emit } from '../../core/core.js';
import type { Position } from '../../core/error.js';
import { decodeAs, DEFAULT_ENCODING, encodeText } from '../../core/input/encoding.js';
import type { Line } from '../../core/input/line.js';
import { detach } from '../../core/strings.js';
import type { Spelling, TextEvent } from '../events.js';

export interface LineText {
  /** Without the line end. */
  text: string;
  eol: string;
  encoding: string | undefined;
}

export interface SavedLine extends LineText, Position {
  bom: boolean;
}

/** Steps over a byte-order mark at the line's start, and tells if there was one. */
export function takeBom(line: Line): boolean {
  return line.line === 1 ? line.bom : line.skipBom();
}

export function saveLine(line: Line, bom: boolean): SavedLine {
  const { eol, encoding, offset } = line;
  return { text: line.text(), eol, encoding, bom, line: line.line, offset };
}

/** Joins lines into one text, and notes in `spelling` how that text was saved. */
export function joinLines(lines: readonly SavedLine[], spelling: Spelling): string {
  let isCrlf = lines[0]?.eol === '\r\n';
  let encoding: string | undefined;
  for (const line of lines) {
    isCrlf &&= line.eol !== '\n';
    encoding ??= line.encoding;
  }
  const parts = lines.map(({ text, eol }) => text + (isCrlf && eol ? '\n' : eol));
  let joined = parts.length === 1 ? detach(parts.join('')) : parts.join('');
  if (encoding !== undefined && lines.some((line) => differsFrom(line, encoding))) {
    // One encoding must serve the whole text, and only the default can hold any bytes.
    const bytes = parts.map((part, index) => encodeText(part, lines[index]?.encoding));
    encoding = DEFAULT_ENCODING;
    joined = decodeAs(Buffer.concat(bytes), encoding);
  }
  if (encoding !== undefined) spelling.encoding = encoding;
  if (isCrlf) spelling.crlf = true;
  if (lines[0]?.bom) spelling.bom = true;
  return joined;
}

function differsFrom(line: SavedLine, encoding: string | undefined): boolean {
  return line.encoding !== encoding && /[\x80-\uffff]/.test(line.text);
}

const MAX_RUN_LENGTH = 16 * 1024;

/** Gathers neighbouring lines that are spelled alike into `text` events of bounded size. */
export class TextRun {
  readonly #emit: Emit<TextEvent>;
  #lines: SavedLine[] = [];
  #length = 0;

  constructor(emit: Emit<TextEvent>) {
    this.#emit = emit;
  }

  add(line: SavedLine): void {
    const first = this.#lines[0];
    const endsAlike = line.eol === first?.eol || line.eol === '';
    if (line.bom || line.encoding !== first?.encoding || !endsAlike) this.flush();
    this.#lines.push(line);
    this.#length += line.text.length + 1;
    if (this.#length >= MAX_RUN_LENGTH) this.flush();
  }

  /** Ends the latest line, if it has no end, and puts a blank one below it. */
  addBlankLine(): void {
    const last = this.#lines.at(-1);
    if (last) this.#lines.push({ ...last, text: '', eol: (last.eol ||= '\n') });
  }

  flush(): void {
    if (this.#lines.length === 0) return;
    const event: TextEvent = { type: 'text', text: '' };
    event.text = joinLines(this.#lines, event);
    this.#lines = [];
    this.#length = 0;
    this.#emit(event);
  }
}
