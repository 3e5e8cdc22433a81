import { count, detach } from '../../core/strings.js';
import type { HunkEvent } from '../events.js';
import type { Repair } from '../read/header-reader.js';
import type { Fault } from '../read/hunk-faults.js';
import type { DiffLineParser } from '../read/parser.js';
import type { SavedLine } from '../read/saved-lines.js';
import { formatRanges, withSpelling } from '../syntax/hunk-header.js';
import type { HeldHunk } from './held-hunk.js';
import { type Boundary, countLines, extentOf, isBlank, isChange, isSound } from './hunk-extent.js';
import { type LooseHeader, readLooseHeader, recountedHunk } from './loose-header.js';
import { restoreBlankAdditions, restoreEnd, restoreSpaces } from './lost-characters.js';
import { lossIn, NO_PLACE, TOO_LARGE } from './losses.js';

/** Of a longer scope, the nearest lines are enough. */
const MAX_SCOPE_LINES = 64;

const textsOf = (lines: SavedLine[]): string[] => lines.map(({ text }) => text);

/** Gives held hunks to the parser, mended where they need it. */
export class HunkMender {
  readonly #parser: DiffLineParser;
  readonly #repair: Repair;
  /** What the hunks right above, which changed nothing, tell of the next one's place. */
  #scope: string[] = [];

  constructor(parser: DiffLineParser, repair: Repair) {
    this.#parser = parser;
    this.#repair = repair;
  }

  /** Passes on the hunk, and returns the lines below it. */
  pass(held: HeldHunk, next: Boundary): SavedLine[] {
    if (next === 'more' && held.fitsCounts) return this.passByCounts(held);
    const { lines, stated, strictExtent } = held;
    const texts = textsOf(lines);
    let rest: SavedLine[];
    if (stated && strictExtent && lines[strictExtent - 1]?.eol && isSound(texts, strictExtent)) {
      this.#passHunk(held, stated, lines.slice(0, strictExtent));
      rest = lines.slice(strictExtent);
    } else {
      rest = this.#mend(held, texts, next);
    }
    const [first] = rest;
    const isBetweenHunks = next === 'hunk' && rest.every(({ text }) => isBlank(text));
    this.#scope = isBetweenHunks ? this.#scope.slice(-MAX_SCOPE_LINES) : [];
    if (!isBetweenHunks || !first) return rest;
    this.#repair(`left out ${count(rest.length, 'blank line')} between hunks`, first.line);
    return [];
  }

  /** Leaves a hunk whose end cannot be awaited to the strict parser. */
  passByCounts({ header, stated, lines }: HeldHunk): [] {
    this.#scope = [];
    this.#parser.heldLine(header, stated);
    for (const line of lines) this.#parser.heldLine(line);
    return [];
  }

  #mend(held: HeldHunk, texts: string[], next: Boundary): SavedLine[] {
    const { header, lines, stated } = held;
    if (stated) this.#parser.endHeader(stated, header);
    const loose = readLooseHeader(header.text);
    const { counts } = loose;
    const isNewFile = this.#parser.isAtNewFile;
    const extent = extentOf(texts, { counts, next, isNewFile, hasNoProse: held.isOrdered });
    const body = lines.slice(0, extent);
    const fault =
      next === 'more' && extent > lines.length / 2
        ? TOO_LARGE
        : lossIn(body, lines.slice(extent), { counts, next, isNewFile });
    if (fault) {
      this.#refuse(held, loose, fault);
      return lines;
    }
    if (loose.isScope) this.#scope.push(loose.heading);
    if (body.some(({ text }) => isChange(text))) {
      if (isNewFile) restoreBlankAdditions(body, this.#repair);
      restoreSpaces(body, this.#repair);
      restoreEnd(body, counts, this.#repair);
      const hunk = this.#hunkOf(held, loose, body, isNewFile);
      if (hunk.guessed && hunk.oldLines === 0 && !held.isAtEnd) {
        this.#refuse(held, loose, NO_PLACE);
        return lines;
      }
      this.#passHunk(held, hunk, body);
    } else if (loose.starts ?? extent > 0) {
      for (const { text } of body) if (!isBlank(text)) this.#scope.push(detach(text.trim()));
      const isPointer = !loose.starts && next === 'hunk';
      const how = isPointer ? 'took the place of the next hunk from' : 'left out';
      this.#repair(`${how} this hunk, which changes nothing`, header.line);
    }
    return lines.slice(extent);
  }

  #hunkOf(held: HeldHunk, loose: LooseHeader, body: SavedLine[], isNewFile: boolean): HunkEvent {
    const { header, stated } = held;
    const counts = countLines(textsOf(body));
    if (counts.oldLines === stated?.oldLines && counts.newLines === stated.newLines) return stated;
    const hunk = withSpelling(recountedHunk(loose, counts, this.#parser.hunkAbove), header);
    hunk.repaired = true;
    if (!loose.starts && !isNewFile) hunk.guessed = true;
    if (hunk.guessed && this.#scope.length > 0) hunk.scope = this.#scope;
    const how = hunk.guessed
      ? 'counted this hunk, and guessed its line numbers,'
      : 'recounted this hunk';
    this.#repair(`${how} as ${formatRanges(hunk)}`, header.line);
    return hunk;
  }

  #passHunk({ header, isAtEnd }: HeldHunk, hunk: HunkEvent, body: SavedLine[]): void {
    this.#scope = [];
    if (isAtEnd) hunk.atEnd = true;
    this.#parser.heldLine(header, hunk);
    for (const line of body) this.#parser.heldLine(line);
    this.#parser.endHunk();
  }

  /** The hunk is started first, so that its file is the one that is marked as damaged. */
  #refuse({ header }: HeldHunk, loose: LooseHeader, fault: Fault): void {
    const parser = this.#parser;
    const counts = loose.counts ?? { oldLines: 0, newLines: 0 };
    parser.heldLine(header, withSpelling(recountedHunk(loose, counts, parser.hunkAbove), header));
    parser.fail(fault, header);
  }
}
