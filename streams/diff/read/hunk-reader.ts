import type { Emit } from '../../core/core.js';
import type { Line } from '../../core/input/line.js';
import { codeAt } from '../../core/strings.js';
import type { HunkEvent, HunkLine } from '../events.js';
import { formatRanges, NO_NEWLINE_NOTICE } from '../syntax/hunk-header.js';

const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const BACKSLASH = 92;
const MAX_PIECE_LENGTH = 512 * 1024;

/** How much of a file's hunks the caller wants. */
export type Detail = 'lines' | 'ranges' | 'counts';

function hunkLine(
  kind: HunkLine['kind'],
  text: string,
  oldLine: number | null,
  newLine: number | null,
): HunkLine {
  return { kind, text, oldLine, newLine };
}

/** Reads the bodies of one file's hunks. A hunk ends by its counts alone. */
export class HunkReader {
  /** The file's totals, against the first parent. */
  added = 0;
  deleted = 0;
  readonly #emit: Emit<HunkEvent>;
  readonly #maxLines: number;
  #detail: Detail = 'lines';
  #hunk: HunkEvent | undefined;
  #latest: HunkEvent | undefined;
  #pieceLength = 0;
  #takesNotice = false;
  /** Lines still to come, and the numbers that the next ones get. */
  #oldLeft = 0;
  #newLeft = 0;
  #oldLine = 0;
  #newLine = 0;
  /** In a combined diff, lines still to come from each parent after the first. */
  #othersLeft: number[] | undefined;

  constructor(emit: Emit<HunkEvent>, maxLines: number) {
    this.#emit = emit;
    this.#maxLines = maxLines;
  }

  get lacksLines(): boolean {
    return this.#oldLeft > 0 || this.#newLeft > 0 || (this.#othersLeft?.some(Boolean) ?? false);
  }

  get lacksOnlyContext(): boolean {
    return this.#oldLeft === this.#newLeft;
  }

  /** The hunk that is being read, with the lines of its last piece. */
  get open(): HunkEvent | undefined {
    return this.#hunk;
  }

  /** The file's latest hunk, open or not. */
  get latest(): HunkEvent | undefined {
    return this.#latest;
  }

  /** Whether hunks need more than their ranges. */
  get readsHeadings(): boolean {
    return this.#detail !== 'counts';
  }

  /** Names the hunk in a message. */
  get name(): string {
    return `the hunk ${this.#latest ? formatRanges(this.#latest) : ''}`;
  }

  get missingLines(): string {
    return `${this.#oldLeft} old and ${this.#newLeft} new lines`;
  }

  startFile(detail: Detail): void {
    this.#detail = detail;
    this.#latest = undefined;
    this.added = this.deleted = 0;
  }

  start(hunk: HunkEvent): void {
    this.#hunk = this.#latest = hunk;
    this.#pieceLength = 0;
    this.#takesNotice = false;
    this.#oldLeft = hunk.oldLines;
    this.#newLeft = hunk.newLines;
    this.#oldLine = hunk.oldStart;
    this.#newLine = hunk.newStart;
    this.#othersLeft = hunk.parents?.slice(1).map(({ lines }) => lines);
  }

  /** Takes this line, and as many after it as are plainly the hunk's. False if it is not one. */
  take(line: Line): boolean {
    const hunk = this.#hunk;
    if (!hunk) return false;
    const marker = line.firstByte;
    if (marker === BACKSLASH) return this.#takeNotice(line, hunk);
    if (this.#othersLeft) return this.#takeCombined(line, hunk, this.#othersLeft);
    if (!this.#fits(marker)) return this.#takeBlank(line, hunk);
    this.#takesNotice = true;
    if (this.#detail === 'lines') this.#keep(line, hunk, marker, 1);
    else this.#count(marker);
    this.#takeRun(line, hunk);
    return true;
  }

  /** Emits what has been read of the hunk. */
  finish(): void {
    const hunk = this.close();
    if (hunk && this.#detail !== 'counts') this.#emit(hunk);
  }

  protected close(): HunkEvent | undefined {
    const hunk = this.#hunk;
    this.#hunk = this.#othersLeft = undefined;
    this.#oldLeft = this.#newLeft = 0;
    return hunk;
  }

  #fits(marker: number): boolean {
    if (marker === PLUS) return this.#newLeft > 0;
    if (marker === MINUS) return this.#oldLeft > 0;
    return marker === SPACE && this.#oldLeft > 0 && this.#newLeft > 0;
  }

  /**
   * Takes the ordinary lines that follow in the block. These are nearly all the lines there are, so
   * the loop does what `#keep` and `#count` do, but in local variables.
   */
  #takeRun(line: Line, hunk: HunkEvent): void {
    const { view } = line;
    const lines = this.#detail === 'lines' ? hunk.lines : undefined;
    if (lines && (hunk.crlf || !line.isDecodedUpTo(view.length))) return;
    const room = lines ? this.#maxLines - lines.length : Infinity;
    let oldLeft = this.#oldLeft;
    let newLeft = this.#newLeft;
    let oldLine = this.#oldLine;
    let newLine = this.#newLine;
    let start = line.end + 1;
    const pieceEnd = lines ? start + MAX_PIECE_LENGTH - this.#pieceLength : Infinity;
    const limit = Math.min(view.length, pieceEnd);
    let count = 0;
    for (; start < limit && count < room; count++) {
      const end = view.indexOf('\n', start);
      if (end < 0) break;
      const marker = codeAt(view, start);
      if (marker === SPACE && oldLeft > 0 && newLeft > 0) {
        oldLeft--;
        newLeft--;
        lines?.push(hunkLine('context', view.slice(start + 1, end), oldLine++, newLine++));
      } else if (marker === PLUS && newLeft > 0) {
        newLeft--;
        lines?.push(hunkLine('add', view.slice(start + 1, end), null, newLine++));
      } else if (marker === MINUS && oldLeft > 0) {
        oldLeft--;
        lines?.push(hunkLine('delete', view.slice(start + 1, end), oldLine++, null));
      } else {
        break;
      }
      start = end + 1;
    }
    // Context uses up a line of both sides, so what a side did not use was the other's alone.
    this.added += count - (this.#oldLeft - oldLeft);
    this.deleted += count - (this.#newLeft - newLeft);
    this.#oldLeft = oldLeft;
    this.#newLeft = newLeft;
    this.#oldLine = oldLine;
    this.#newLine = newLine;
    this.#pieceLength += start - (line.end + 1);
    line.skipTo(start - 1, count);
  }

  #count(marker: number): void {
    if (marker === PLUS) this.added++;
    else this.#oldLeft--;
    if (marker === MINUS) this.deleted++;
    else this.#newLeft--;
  }

  #keep(line: Line, hunk: HunkEvent, marker: number, markerWidth: number): HunkLine {
    this.#count(marker);
    const entry = hunkLine(
      marker === PLUS ? 'add' : marker === MINUS ? 'delete' : 'context',
      line.text(line.start + markerWidth, hunk.crlf ? line.contentEnd : line.end),
      marker === PLUS ? null : this.#oldLine++,
      marker === MINUS ? null : this.#newLine++,
    );
    this.#add(entry, line, hunk);
    return entry;
  }

  #add(entry: HunkLine, line: Line, hunk: HunkEvent): void {
    const { encoding } = line;
    if (encoding !== undefined) entry.encoding = encoding;
    if (line.end === line.view.length) entry.eol = '';
    else if (hunk.crlf && line.contentEnd === line.end) entry.eol = '\n';
    // A full piece waits for the next line, because a notice may still mark its last one.
    if (hunk.lines.length >= this.#maxLines || this.#pieceLength >= MAX_PIECE_LENGTH) {
      this.#emit({ ...hunk });
      hunk.lines = [];
      hunk.continued = true;
      this.#pieceLength = 0;
    }
    hunk.lines.push(entry);
    this.#pieceLength += entry.text.length + ' \n'.length;
  }

  /** Editors and mailers strip the space from an empty line of context. */
  #takeBlank(line: Line, hunk: HunkEvent): boolean {
    if (!line.isEmpty || !this.#fits(SPACE)) return false;
    this.#takesNotice = true;
    if (this.#detail === 'lines') this.#keep(line, hunk, SPACE, 0).markers = '';
    else this.#count(SPACE);
    return true;
  }

  /** The notice is translated, so only its backslash is certain. */
  #takeNotice(line: Line, hunk: HunkEvent): boolean {
    if (!this.#takesNotice) return false;
    this.#takesNotice = false;
    const entry = hunk.lines.at(-1);
    if (!entry) return true;
    entry.noNewline = true;
    const text = line.copy() + line.eol;
    if (text !== NO_NEWLINE_NOTICE + (hunk.crlf ? '\r\n' : '\n')) {
      const { encoding } = line;
      entry.notice = encoding === undefined ? { text } : { text, encoding };
    }
    return true;
  }

  /**
   * Each parent has a column. A line with a `-` is only in the parents so marked; any other is in
   * the result, and in the parents without a `+`.
   */
  #takeCombined(line: Line, hunk: HunkEvent, othersLeft: number[]): boolean {
    const width = othersLeft.length + 1;
    const markers = line.view.slice(line.start, Math.min(line.start + width, line.contentEnd));
    const columns = markers.padEnd(width);
    if (!/^([ +]+|[ -]+)$/.test(columns)) return false;
    const isRemoved = columns.includes('-');
    const isInParent = (parent: number): boolean => columns[parent] === (isRemoved ? '-' : ' ');
    const overruns =
      (!isRemoved && this.#newLeft === 0) ||
      [this.#oldLeft, ...othersLeft].some((left, parent) => left === 0 && isInParent(parent));
    if (overruns) return false;

    othersLeft.forEach((left, index) => (othersLeft[index] = left - Number(isInParent(index + 1))));
    this.#takesNotice = true;
    const touchesFirstParent = !isRemoved || isInParent(0);
    if (this.#detail !== 'lines') {
      if (touchesFirstParent) this.#count(columns.charCodeAt(0));
    } else if (touchesFirstParent) {
      this.#keep(line, hunk, columns.charCodeAt(0), markers.length).markers = markers;
    } else {
      const text = line.text(line.start + markers.length, hunk.crlf ? line.contentEnd : line.end);
      this.#add({ kind: 'context', text, oldLine: null, newLine: null, markers }, line, hunk);
    }
    return true;
  }
}
