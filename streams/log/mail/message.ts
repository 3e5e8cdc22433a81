// The text of a mail, as far as its diff.
import type { Line } from '../../core/input/line.js';
import { STAT_TOTAL } from '../record/path-listing.js';
import { DIFF_START, type HeldLine, holdLine } from '../record/record-reader.js';
import { decodeCharset, isShifted } from './encoded-words.js';

/** What tools other than git write above a file's first hunk. */
export const PLAIN_HEADER_LINE =
  /^(diff -|Index: |={10}|RCS file: |retrieving revision |--- \S|\+\+\+ \S|\*\*\* \S)/;
const FIRST_HUNK = /^(@@ -\d|\*{15})/;
const MOST_HEADER_LINES = 8;

/** How far past the start of a diff to look for a diffstat, which shows it to be a quotation. */
const LOOK_AHEAD_BYTES = 64 * 1024;

/**
 * A message is not indented and may hold `---` or a diff, so it ends at the `---` that a diffstat
 * follows; without one, at the first diff.
 */
export class MessageText {
  /** The index of the `---` above the diffstat. */
  statRule = -1;
  readonly #lines: string[] = [];
  readonly #seeksDiff: boolean;
  #lastRule = -1;
  /** The last of `#lines`, while they may be a diff or the header of one. */
  #held: HeldLine[] = [];
  #heldBytes = 0;
  #isInDiff = false;

  constructor(seeksDiff: boolean) {
    this.#seeksDiff = seeksDiff;
  }

  get lines(): string[] {
    return this.#lines.slice(0, this.#lines.length - this.diff.length);
  }

  /** The lines of the diff that have been taken. */
  get diff(): readonly HeldLine[] {
    return this.#isInDiff ? this.#held : [];
  }

  /** False once it is sure that the diff has started. */
  take(line: Line, charset: string | undefined): boolean {
    const isForeign = charset !== undefined && (line.encoding !== undefined || isShifted(charset));
    const text = isForeign ? decodeCharset(line.bytes(), charset) : line.text();
    const above = this.#lines.length - this.diff.length;
    if (text.trimEnd() === '---') this.#lastRule = this.#lines.length;
    // A `---` above a quoted diff does not head a diffstat below it.
    if (STAT_TOTAL.test(text) && this.#lastRule >= (this.#isInDiff ? above : 0)) {
      this.statRule = this.#lastRule;
      this.#isInDiff = false;
    }
    if (!this.#isInDiff && this.#seeksDiff) this.#seekDiff(text);
    if (this.#isInDiff || PLAIN_HEADER_LINE.test(text)) {
      const held = holdLine(line);
      this.#held.push(held);
      this.#heldBytes += held.bytes.length;
    }
    this.#lines.push(text);
    return !this.#isInDiff || (this.statRule < 0 && this.#heldBytes <= LOOK_AHEAD_BYTES);
  }

  #seekDiff(text: string): void {
    const previous = this.#lines.at(-1) ?? '';
    const isBelowLabels = this.#held.length > 1 && /^(\+\+\+|---) /.test(previous);
    this.#isInDiff = DIFF_START.test(text) || (isBelowLabels && FIRST_HUNK.test(text));
    if (this.#held.length >= MOST_HEADER_LINES) this.#held.shift();
    if (this.#isInDiff || PLAIN_HEADER_LINE.test(text)) return;
    this.#held = [];
    this.#heldBytes = 0;
  }
}
