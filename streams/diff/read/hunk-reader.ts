import type { Emit } from '../../core/core.js';
import type { Line } from '../../core/input/line.js';
import { codeAt, detach } from '../../core/strings.js';
import type { HunkEvent, HunkLine } from '../events.js';
import { formatRanges, NO_NEWLINE_NOTICE } from '../syntax/hunk-header.js';
import type { LineText } from './saved-lines.js';

const [LF, CR] = [10, 13];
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

/** A CR is the file's, unless the hunk's header shows that the whole diff was saved with CRLF. */
function textOf({ text, eol }: LineText, markerWidth: number, hunk: HunkEvent): string {
  return text.slice(markerWidth) + (eol === '\r\n' && !hunk.crlf ? '\r' : '');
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
    const isPlain = !this.#othersLeft && this.#fits(marker);
    if (isPlain && this.#detail !== 'lines') {
      this.#count(marker);
    } else {
      const isOdd = this.#othersLeft ?? (marker === BACKSLASH || marker === LF || marker === CR);
      if (!isPlain && !isOdd) return false;
      if (!this.takeText({ text: line.text(), eol: line.eol, encoding: line.encoding }))
        return false;
    }
    if (isPlain) this.#takeRun(line, hunk);
    return true;
  }

  /** Takes one line that has left the cursor. False if it is not the hunk's. */
  takeText(line: LineText): boolean {
    const hunk = this.#hunk;
    if (!hunk) return false;
    // Editors and mailers strip the space from an empty line of context.
    const isBlank = line.text === '';
    const marker = isBlank ? SPACE : codeAt(line.text, 0);
    if (marker === BACKSLASH) return this.#takeNotice(line, hunk);
    if (this.#othersLeft) return this.#takeCombined(line, hunk, this.#othersLeft);
    if (!this.#fits(marker)) return false;
    this.#count(marker);
    if (this.#detail !== 'lines') return true;
    const entry = this.#keep(line, hunk, marker, 1);
    if (isBlank) entry.markers = '';
    return true;
  }

  /** Emits what has been read of the hunk. */
  finish(): void {
    const hunk = this.#hunk;
    this.#hunk = this.#othersLeft = undefined;
    this.#oldLeft = this.#newLeft = 0;
    if (hunk && this.#detail !== 'counts') this.#emit(hunk);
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
    this.#takesNotice = true;
    if (marker === PLUS) this.added++;
    else this.#oldLeft--;
    if (marker === MINUS) this.deleted++;
    else this.#newLeft--;
  }

  #keep(line: LineText, hunk: HunkEvent, marker: number, markerWidth: number): HunkLine {
    const entry = hunkLine(
      marker === PLUS ? 'add' : marker === MINUS ? 'delete' : 'context',
      textOf(line, markerWidth, hunk),
      marker === PLUS ? null : this.#oldLine++,
      marker === MINUS ? null : this.#newLine++,
    );
    this.#add(entry, line, hunk);
    return entry;
  }

  #add(entry: HunkLine, { eol, encoding }: LineText, hunk: HunkEvent): void {
    if (encoding !== undefined) entry.encoding = encoding;
    if (eol === '' || (hunk.crlf && eol === '\n')) entry.eol = eol;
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

  /** The notice is translated, so only its backslash is certain. */
  #takeNotice(line: LineText, hunk: HunkEvent): boolean {
    if (!this.#takesNotice) return false;
    this.#takesNotice = false;
    const entry = hunk.lines.at(-1);
    if (!entry) return true;
    entry.noNewline = true;
    const text = detach(line.text) + line.eol;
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
  #takeCombined(line: LineText, hunk: HunkEvent, othersLeft: number[]): boolean {
    const width = othersLeft.length + 1;
    const markers = line.text.slice(0, width);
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
    if (touchesFirstParent) this.#count(columns.charCodeAt(0));
    if (this.#detail !== 'lines') return true;
    if (touchesFirstParent) {
      this.#keep(line, hunk, columns.charCodeAt(0), markers.length).markers = markers;
    } else {
      const text = textOf(line, markers.length, hunk);
      this.#add({ kind: 'context', text, oldLine: null, newLine: null, markers }, line, hunk);
    }
    return true;
  }
}
