import type { HunkEvent } from '../events.js';
import type { SavedLine } from '../read/saved-lines.js';
import { BOUNDARY } from '../read/text-after-hunk.js';
import { LINE_COST, MAX_HELD_LENGTH } from '../syntax/held-length.js';
import { DIFF_FENCE } from './enclosure.js';
import type { Boundary } from './hunk-extent.js';

/** A hunk's header, or one that has lost its first character. */
export const HUNK_START = /^@(@| -\d+(,\d+)? \+\d)/;
/** Only below a hunk whose counts are used up is this a header, and no line of that hunk. */
const DAMAGED_HUNK_START = /^[-+ @]{0,4}-\d+(,\d+)? \+\d+(,\d+)? @@/;
/** The boundaries that are not taken for context which has lost its space. */
const SURE_BOUNDARY =
  /^(diff -|From [\da-f]{40}|commit [\da-f]{7}|# HG changeset|\*\*\* (End |\w+ File: |Move to: )|<\/(patch|diff)>$)/;
/** Between two lines of a hunk, the first stands for lines left out and the second is stray. */
const INTERRUPTION = /^(\.{3} *$|index \w+\.\.)/;

/** A hunk's header and all lines below it so far, of which the last may be other text. */
export class HeldHunk {
  readonly header: SavedLine;
  /** The hunk as its header states it, if that is valid. */
  readonly stated: HunkEvent | undefined;
  /** It is in a file that `*** Update File` or the like has named. */
  readonly isOrdered: boolean;
  readonly lines: SavedLine[] = [];
  /** `*** End of File` follows it. */
  isAtEnd = false;
  /** The strict parser would take every line so far. */
  fitsCounts: boolean;
  /** How many lines the strict parser would take, once they have used up the counts. */
  strictExtent: number | undefined;
  #oldLeft: number;
  #newLeft: number;
  #length = 0;
  /** Where the first line stands that may have ended the hunk. */
  #boundaryIndex = Infinity;

  constructor(header: SavedLine, stated: HunkEvent | undefined, isOrdered: boolean) {
    this.header = header;
    this.stated = stated;
    this.isOrdered = isOrdered;
    this.fitsCounts = stated !== undefined;
    this.#oldLeft = stated?.oldLines ?? 0;
    this.#newLeft = stated?.newLines ?? 0;
  }

  get isFull(): boolean {
    return this.#length > MAX_HELD_LENGTH;
  }

  /** The last line, if the next one tells what it means. */
  get interruption(): SavedLine | undefined {
    const last = this.lines.length - 1;
    if (this.fitsCounts || this.#boundaryIndex < last) return undefined;
    return INTERRUPTION.test(this.lines[last]?.text ?? '') ? this.lines[last] : undefined;
  }

  dropInterruption(): void {
    this.lines.pop();
    this.#boundaryIndex = Infinity;
  }

  /** Whether the counts call for a line like this one, which then needs no closer look. */
  expects({ text, bom }: SavedLine): boolean {
    if (!this.fitsCounts || bom || this.isFull) return false;
    const marker = text.charAt(0);
    if (marker === '+') return this.#newLeft > 0;
    return this.#oldLeft > 0 && (marker === '-' || (marker === ' ' && this.#newLeft > 0));
  }

  /** What this line starts, if it surely is none of the hunk's. */
  boundaryAt({ text, bom }: SavedLine): Boundary | undefined {
    const isUsedUp = this.strictExtent === this.lines.length;
    if (HUNK_START.test(text) || (isUsedUp && DAMAGED_HUNK_START.test(text))) return 'hunk';
    if (bom || SURE_BOUNDARY.test(text)) return 'other';
    // Indented, a fence is context, unless other text has come between.
    const mayOpenFence = !text.startsWith(' ') || this.#boundaryIndex < Infinity;
    return mayOpenFence && DIFF_FENCE.test(text) ? 'other' : undefined;
  }

  add(line: SavedLine): void {
    const { text } = line;
    const index = this.lines.push(line) - 1;
    this.#length += text.length + LINE_COST;
    this.fitsCounts &&= this.#count(text[0] ?? ' ');
    if (this.fitsCounts) {
      if (this.#oldLeft === 0 && this.#newLeft === 0) this.strictExtent = index + 1;
    } else if (index < this.#boundaryIndex && BOUNDARY.test(text)) {
      this.#boundaryIndex = index;
    }
  }

  #count(marker: string): boolean {
    if (marker === ' ' || marker === '-') this.#oldLeft--;
    if (marker === ' ' || marker === '+') this.#newLeft--;
    return ' -+\\'.includes(marker) && this.#oldLeft >= 0 && this.#newLeft >= 0;
  }
}
