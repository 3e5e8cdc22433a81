// The lenient reading stands in front of the strict parser, and gives it each line once.
//
// It holds a hunk's lines back until something else surely starts. Then it finds where the hunk
// ends, makes the hunk's event with ranges that fit, and passes on that event and the lines.
import { type Position, quote } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import type { LineParser } from '../../core/input/line-reader.js';
import type { Repair } from '../read/header-reader.js';
import type { DiffLineParser } from '../read/parser.js';
import { type SavedLine, saveLine, takeBom } from '../read/saved-lines.js';
import { BODY_LINE, LIST_ITEM } from '../read/text-after-hunk.js';
import { DIFF_FENCE, Enclosure } from './enclosure.js';
import { END_OF_FILE, FileOrder } from './file-order.js';
import { HeldHunk, HUNK_START } from './held-hunk.js';
import { type Boundary, isBlank } from './hunk-extent.js';
import { HunkMender } from './hunk-mender.js';
import { areLabels, isLabel, mayFollowLabel, mendLabels } from './labels.js';
import { readHunkHeader } from './loose-header.js';

/** The notice for changes that are lost, which no one who applies the diff should overlook. */
export const UNPLACED_CHANGES = 'read these changes as text: nothing above tells their place';

const isBodyLine = (text: string): boolean => BODY_LINE.test(text) && !text.startsWith('+++ ');

export class LenientReader implements LineParser {
  readonly colouredLine: RegExp;
  readonly readsAllText = true;
  readonly #parser: DiffLineParser;
  readonly #repair: Repair;
  readonly #mender: HunkMender;
  readonly #enclosure: Enclosure;
  // At most one of these three is held at a time.
  #hunk: HeldHunk | undefined;
  #order: FileOrder | undefined;
  /** A `---` or `+++` line and those below it, which are mended if a hunk follows. */
  #labels: SavedLine[] = [];
  #previous = '';

  constructor(parser: DiffLineParser, repair: Repair) {
    this.colouredLine = parser.colouredLine;
    this.#parser = parser;
    this.#repair = repair;
    this.#mender = new HunkMender(parser, repair);
    this.#enclosure = new Enclosure(repair);
  }

  line(line: Line): void {
    const saved = saveLine(line, takeBom(line));
    this.#enclosure.read(saved, this.#parser.isInMessage);
    if (this.#order) this.#readBelowOrder(this.#order, saved);
    else if (this.#hunk) this.#readInHunk(this.#hunk, saved);
    else this.#readOutsideHunks(saved);
    this.#previous = saved.text;
  }

  end(at: Position): void {
    if (this.#order) this.#startOrderedFile(this.#order);
    if (this.#enclosure.showsCut(this.#hunk?.lines.at(-1))) {
      const reason = 'the input ends inside its fence, or before "*** End Patch"';
      this.#parser.fail({ code: 'TRUNCATED', reason }, at);
    }
    this.#release('end');
    this.#parser.end(at);
  }

  lineLost(): void {
    if (this.#order) this.#startOrderedFile(this.#order);
    if (this.#hunk) this.#mender.passByCounts(this.#hunk);
    this.#hunk = undefined;
    this.#release('other');
    this.#parser.lineLost();
  }

  #readInHunk(hunk: HeldHunk, saved: SavedLine): void {
    const { text } = saved;
    if (hunk.expects(saved)) {
      hunk.add(saved);
      return;
    }
    if (text.trimEnd() === END_OF_FILE) {
      hunk.isAtEnd = true;
      this.#release('other');
      return;
    }
    const boundary = hunk.boundaryAt(saved);
    if (boundary || hunk.isFull) {
      this.#release(boundary ?? 'more');
      this.#readOutsideHunks(boundary === 'hunk' ? { ...saved, bom: false } : saved, boundary);
      return;
    }
    const above = hunk.interruption;
    if (above?.text.startsWith('index') && (isBodyLine(text) || text.startsWith('\\'))) {
      hunk.dropInterruption();
      this.#repair(`left out ${quote(above.text)}, which is no part of a hunk`, above.line);
    } else if (above?.text.startsWith('...') && isBodyLine(text) && !LIST_ITEM.test(text)) {
      hunk.dropInterruption();
      this.#release('hunk');
      this.#holdHeadless(above, hunk.isOrdered).add(saved);
      return;
    }
    hunk.add(saved);
    if (!hunk.fitsCounts && areLabels(this.#previous, text)) this.#release('hunk');
  }

  #readOutsideHunks(saved: SavedLine, boundary?: Boundary): void {
    const parser = this.#parser;
    const { text } = saved;
    if (parser.awaitsLines) {
      parser.heldLine(saved, readHunkHeader(saved));
      return;
    }
    const isHeader = boundary === 'hunk' || HUNK_START.test(text);
    if (mayFollowLabel(this.#labels, text)) {
      this.#labels.push(saved);
      return;
    }
    this.#release(isHeader ? 'hunk' : 'other');
    this.#order = parser.isInMessage ? undefined : FileOrder.read(saved);
    if (this.#order) return;
    if (!isHeader && parser.place !== 'elsewhere') this.#enclosure.readBetweenFiles(saved);
    if (isHeader) this.#readHunkHeader(saved);
    else if (this.#startsHeadlessHunk(saved)) this.#holdHeadless(saved, false).add(saved);
    else if (isLabel(text) && parser.place !== 'elsewhere') this.#labels = [saved];
    else parser.heldLine(saved);
  }

  #readHunkHeader(saved: SavedLine): void {
    const { place, isInMessage } = this.#parser;
    const stated = readHunkHeader(saved);
    const isLoose = place === 'between' ? /^@@( *$|.*@@)/.test(saved.text) : place !== 'elsewhere';
    const isMendable = stated ? !stated.parents && !(isInMessage && !isLoose) : isLoose;
    if (!isMendable || saved.eol === '') this.#parser.heldLine(saved, stated);
    else this.#hunk = new HeldHunk(saved, stated, this.#enclosure.isOfOrders);
  }

  /** Whether a hunk starts here that lacks its `@@` line. */
  #startsHeadlessHunk({ text, line }: SavedLine): boolean {
    const { place, file } = this.#parser;
    if (place === 'below labels') return BODY_LINE.test(text);
    if (place === 'in header') return isBodyLine(text);
    if (place !== 'between' || !file || !DIFF_FENCE.test(this.#previous)) return false;
    if (/^[-+]/.test(text) && isBodyLine(text)) this.#repair(UNPLACED_CHANGES, line);
    return text.startsWith(' ') && !isBlank(text);
  }

  #holdHeadless(at: SavedLine, isOrdered: boolean): HeldHunk {
    const header = { ...at, text: '@@', eol: at.eol || '\n', encoding: undefined, bom: false };
    return (this.#hunk = new HeldHunk(header, undefined, isOrdered));
  }

  #readBelowOrder(order: FileOrder, saved: SavedLine): void {
    if (order.takeMove(saved)) return;
    if (order.givesWayTo(saved.text)) {
      this.#order = undefined;
      this.#parser.heldLine(order.line);
      this.#readOutsideHunks(saved);
    } else {
      this.#readInHunk(this.#startOrderedFile(order), saved);
    }
  }

  #startOrderedFile({ file, fault, line }: FileOrder): HeldHunk {
    this.#order = undefined;
    this.#repair('read this line as a file header', line.line);
    this.#parser.openFile(file, line);
    if (fault) this.#parser.fail(fault, line);
    this.#enclosure.isOfOrders = true;
    return this.#holdHeadless(line, true);
  }

  /** Passes on the hunk or the labels that are held. */
  #release(next: Boundary): void {
    const hunk = this.#hunk;
    const rest = hunk ? this.#mender.pass(hunk, next) : this.#labels;
    this.#hunk = undefined;
    if (rest.length === 0) return;
    this.#labels = [];
    for (const line of next === 'hunk' ? mendLabels(rest, this.#repair) : rest) {
      this.#parser.heldLine(line);
    }
  }
}
