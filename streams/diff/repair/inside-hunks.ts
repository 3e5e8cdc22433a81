// The lenient reading of hunks. Each is first read by its counts, at the usual speed. If it then
// does not end cleanly, the lines up to the next sure boundary are gathered, the hunk's true extent
// is found, and the strict parser is given the mended text.
import type { Position } from '../../core/error.js';
import { DEFAULT_ENCODING } from '../../core/input/encoding.js';
import type { Line } from '../../core/input/line.js';
import type { LineParser } from '../../core/input/line-reader.js';
import { count } from '../../core/strings.js';
import type { Repair } from '../read/header-reader.js';
import { CHANGED_WORDS } from '../read/hunk-faults.js';
import type { DiffLineParser } from '../read/parser.js';
import { BODY_LINE, BOUNDARY } from '../read/text-after-hunk.js';
import { LINE_COST, MAX_HELD_LENGTH } from '../syntax/held-length.js';
import { formatHunkHeader, linesAbove, parseHunkHeader } from '../syntax/hunk-header.js';
import { encodeHunk } from '../write/hunk-writer.js';
import type { HoldingHunkReader } from './holding-reader.js';
import {
  areLabels,
  type Boundary,
  type Counts,
  countLines,
  extentOf,
  goesOn,
} from './hunk-extent.js';
import {
  readLooseRanges,
  recountedStart,
  restoreEnd,
  restoreSpaces,
  type StatedRanges,
} from './lost-characters.js';
import { type RawLine, rawLine, replay } from './raw-line.js';

const AT = 64;
/** A hunk's header, or one that has lost its first character. */
const HUNK_START = /^@(@| -\d+(,\d+)? \+\d)/;
/** Git ties a hunk that starts at line 1 to the top of the file, and looks for any other. */
const FIRST_GUESS = 2;

interface Doubt {
  /** The header of a hunk that the parser has not begun, because its ranges cannot be read. */
  header?: RawLine;
  lines: RawLine[];
  length: number;
}

export class RepairInsideHunks implements LineParser {
  readonly #parser: DiffLineParser;
  readonly #hunks: HoldingHunkReader;
  readonly #repair: Repair;
  #encoding = DEFAULT_ENCODING;
  #doubt: Doubt | undefined;

  constructor(parser: DiffLineParser, hunks: HoldingHunkReader, repair: Repair) {
    this.#parser = parser;
    this.#hunks = hunks;
    this.#repair = repair;
  }

  get isInHunk(): boolean {
    return this.#doubt !== undefined || this.#hunks.isHolding;
  }

  line(line: Line): void {
    this.#encoding = line.fallbackEncoding;
    if (!this.#doubt && this.#hunks.isHolding) {
      if (this.#hunks.take(line)) return;
      if (!this.#isWhole() || !BOUNDARY.test(line.text())) this.#doubt = { lines: [], length: 0 };
    }
    if (this.#doubt && this.#gather(this.#doubt, line)) return;
    if (!this.#startLooseHunk(line)) this.#parser.line(line);
  }

  end(at: Position): void {
    // The last line may have lost its end, so the last hunk is always looked at again.
    if (this.#hunks.isHolding) this.#doubt ??= { lines: [], length: 0 };
    this.#settle('end', { line: at.line + 1, offset: at.offset });
    this.#parser.end(at);
  }

  lineLost(): void {
    const { header, lines = [] } = this.#doubt ?? {};
    this.#doubt = undefined;
    this.#parser.lineLost();
    this.#replay(header ? [header, ...lines] : lines);
  }

  /** Whether the counts are used up, and not on a signature or the next file's labels. */
  #isWhole(): boolean {
    const hunks = this.#hunks;
    if (hunks.lacksLines || !hunks.hasChanges) return false;
    const last = hunks.lastChange;
    return !last.startsWith('+++ ') && last !== '-- ' && last !== '--';
  }

  #gather(doubt: Doubt, line: Line): boolean {
    const raw = rawLine(line);
    const isHunk = HUNK_START.test(raw.text);
    if (isHunk || BOUNDARY.test(raw.text) || doubt.length > MAX_HELD_LENGTH) {
      this.#settle(isHunk ? 'hunk' : 'other', raw);
      return false;
    }
    doubt.lines.push(raw);
    doubt.length += raw.text.length + LINE_COST;
    if (areLabels(doubt.lines.at(-2)?.text, raw.text)) this.#settle('hunk', raw);
    return true;
  }

  /** A hunk whose `@@` line has no valid ranges, that has no such line, or no `---` line above. */
  #startLooseHunk(line: Line): boolean {
    const place = this.#parser.place;
    if (place === 'elsewhere') return false;
    if (line.firstByte === AT && HUNK_START.test(line.text())) {
      if (line.eol === '' || parseHunkHeader(line, true)) return false;
      if (place === 'between' && !/^@@( *$|.*@@)/.test(line.text())) return false;
      this.#hunks.finish();
      this.#doubt = { header: rawLine(line), lines: [], length: 0 };
    } else if (place === 'in file') {
      return false;
    } else if (place !== 'below labels' && line.startsWith('+++ ')) {
      if (!this.#parser.awaitsNewLabel) this.#doubt = { lines: [rawLine(line)], length: 0 };
    } else if (place !== 'between' && BODY_LINE.test(line.text())) {
      const first = rawLine(line);
      this.#doubt = { header: { ...first, text: '@@', eol: '\n' }, lines: [first], length: 0 };
    }
    return this.#doubt !== undefined;
  }

  /** `below` is the place of the line after those gathered. */
  #settle(next: Boundary, below: Position): void {
    const doubt = this.#doubt;
    if (!doubt) return;
    this.#doubt = undefined;
    let rest = doubt.lines;
    if (doubt.header) {
      rest = this.#mend(doubt.header, rest, next, false);
    } else if (
      this.#hunks.isHolding &&
      (next === 'end' || !this.#isWhole() || goesOn(textsOf(rest)))
    ) {
      const [header, ...lines] = this.#takeBack(rest[0] ?? below);
      if (header) rest = this.#mend(header, lines.concat(rest), next, true);
    }
    this.#hunks.finish();
    const [first] = rest;
    if (first && next === 'hunk' && rest.every(({ text }) => text.trim() === '')) {
      this.#repair(`left out ${count(rest.length, 'blank line')} between hunks`, first.line);
    } else {
      this.#replay(next === 'hunk' ? this.#withOldLabel(rest) : rest);
    }
  }

  /** GNU patch is content with a `+++` line alone above a hunk, and git is not. */
  #withOldLabel(lines: RawLine[]): RawLine[] {
    const at = lines.findLastIndex(({ text }) => text.trim() !== '');
    const label = lines[at];
    if (!label?.text.startsWith('+++ ') || lines[at - 1]?.text.startsWith('--- ')) return lines;
    this.#repair('added the --- line that this header lacks', label.line);
    return lines.toSpliced(at, 0, { ...label, text: `---${label.text.slice(3)}` });
  }

  /** The open hunk as the lines that it was read from, which end above `below`. */
  #takeBack(below: Position): RawLine[] {
    const bytes = this.#hunks.takeBack().map((piece) => encodeHunk(piece));
    const whole = Buffer.concat(bytes).toString('latin1');
    const parts = whole.split(/(?<=\n)/);
    let offset = Math.max(below.offset - whole.length, 0);
    return parts.map((part, index) => {
      const eol = part.endsWith('\r\n') ? '\r\n' : part.endsWith('\n') ? '\n' : '';
      const at = { line: below.line - parts.length + index, offset };
      offset += part.length;
      return { text: part.slice(0, part.length - eol.length), eol, ...at };
    });
  }

  /** Gives the parser the hunk that starts these lines, and returns the lines that are left. */
  #mend(header: RawLine, lines: RawLine[], next: Boundary, isHeaderValid: boolean): RawLine[] {
    const stated = readLooseRanges(header.text);
    const extent = extentOf(textsOf(lines), stated.counts, next);
    const body = lines.slice(0, extent);
    if (!body.some(({ text }) => /^[-+]/.test(text))) {
      const words = lines.find(({ text }) => CHANGED_WORDS.test(text));
      if (words) {
        this.#parser.fail({ code: 'BAD_HUNK', reason: 'a --word-diff cannot be read' }, words);
        return [header, ...lines];
      }
      if (next === 'end' && extent === lines.length && this.#isCutOff(stated, body)) {
        this.#parser.fail(
          { code: 'TRUNCATED', reason: 'the input ends before the hunk changes anything' },
          header,
        );
        return [header, ...lines];
      }
      const status = isHeaderValid && this.#parser.file?.status;
      if ((status === 'added' || status === 'deleted') && this.#isCutOff(stated, [])) {
        const reason = `the lines of this ${status} file are missing, or have lost their markers`;
        this.#parser.fail({ code: 'BAD_HUNK', reason }, header);
        return [header, ...lines];
      }
      this.#repair('left out this hunk, which changes nothing', header.line);
      return lines.slice(extent);
    }
    restoreSpaces(body, this.#repair);
    restoreEnd(body, stated.counts, this.#repair);
    const counts = countLines(textsOf(body));
    const isRight =
      isHeaderValid &&
      counts.oldLines === stated.counts?.oldLines &&
      counts.newLines === stated.counts.newLines;
    this.#replay([isRight ? header : this.#recounted(header, stated, counts)]);
    const hunk = this.#hunks.open;
    if (hunk && !isRight) hunk.repaired = true;
    if (!stated.starts && counts.oldLines === 0 && this.#parser.file?.status !== 'added') {
      const reason = 'this hunk has neither line numbers nor context to tell where it belongs';
      this.#parser.fail({ code: 'BAD_HUNK', reason }, header);
    }
    this.#replay(body);
    return lines.slice(extent);
  }

  #isCutOff({ counts }: StatedRanges, body: RawLine[]): boolean {
    return counts !== undefined && Math.max(counts.oldLines, counts.newLines) > body.length;
  }

  #recounted(header: RawLine, { starts, counts: stated }: StatedRanges, counts: Counts): RawLine {
    const { oldStart, newStart } = starts ?? this.#guessStarts(counts);
    const ranges = formatHunkHeader({
      type: 'hunk',
      oldStart: recountedStart(oldStart, stated?.oldLines, counts.oldLines),
      newStart: recountedStart(newStart, stated?.newLines, counts.newLines),
      ...counts,
      heading: '',
      lines: [],
    });
    const how = starts ? 'recounted this hunk' : 'counted this hunk, and guessed its line numbers,';
    this.#repair(`${how} as ${ranges}`, header.line);
    return { ...header, text: ranges + (/^@+[^@]+@@( .*)/s.exec(header.text)?.[1] ?? '') };
  }

  /** Right below the hunk above, from where a program that applies it will search. */
  #guessStarts({ oldLines, newLines }: Counts): { oldStart: number; newStart: number } {
    const above = this.#parser.place === 'in file' ? this.#hunks.latest : undefined;
    if (!above) {
      const start = oldLines === 0 || newLines === 0 ? 1 : FIRST_GUESS;
      return { oldStart: start, newStart: start };
    }
    return {
      oldStart: linesAbove(above.oldStart, above.oldLines) + above.oldLines + 1,
      newStart: linesAbove(above.newStart, above.newLines) + above.newLines + 1,
    };
  }

  #replay(lines: RawLine[]): void {
    replay(lines, this.#parser, this.#encoding);
  }
}

function textsOf(lines: RawLine[]): string[] {
  return lines.map(({ text }) => text);
}
