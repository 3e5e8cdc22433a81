// The lines of a record that has a message. Unless the format closes it, they are gathered as far as
// the next record's opening, and then the listing and the diff are taken off the bottom.
//
// Blank lines tell those from a message that quotes them. With `tformat:`, a message is followed by
// one, or by two and a listing, and a listing by none. With `format:` there is always one.
import { DIFF_START, isIndentedOrMarked } from '../record/record-reader.js';
import type { Layout } from './layout.js';
import { DIFF_HEADER_LINE, isListed, joinLines, type LogLine } from './log-line.js';
import type { Reading } from './matcher.js';
import { misfit, twoReadings } from './refusals.js';

/** A diff that goes on for so long is no quotation. */
const LOOK_AHEAD_BYTES = 64 * 1024;
/** A message that seems to close its record so often, and never does, is damage. */
const MOST_CLOSINGS = 100;
const ONE_WORD = /^(?!.*:\/\/)\S*[^\s.:]$/;

export interface SplitContext {
  /** What follows the gathered lines. */
  next: 'record' | 'end' | 'more';
  /** Earlier records have not shown which listing the log has, if any. */
  isInDoubt: boolean;
  /** A graph adds blank lines of its own. */
  hasGraph: boolean;
}

export class OpenRecord {
  readonly lines: LogLine[];
  readonly #layout: Layout;
  /** The index from which all lines may be a diff's, or -1. */
  #diffStart = -1;
  #diffBytes = 0;
  #nuls: number;
  #closings = 0;

  constructor(layout: Layout, opening: LogLine[]) {
    this.#layout = layout;
    this.lines = opening;
    this.#nuls = opening.filter(({ endsInNul }) => endsInNul).length;
  }

  /** Under -z, a NUL that is not the format's ends its text or the first listed path. */
  get hasEnded(): boolean {
    return this.#nuls > this.#layout.nuls || this.#diffBytes > LOOK_AHEAD_BYTES;
  }

  get lacksNuls(): boolean {
    return this.#nuls < this.#layout.nuls;
  }

  add(line: LogLine): void {
    const { text } = line;
    if (text !== '' && !this.#goesOnWithDiff(text)) {
      this.#diffStart = DIFF_START.test(text) ? this.lines.length : -1;
      this.#diffBytes = 0;
    }
    if (this.#diffStart >= 0)
      this.#diffBytes += text === 'GIT binary patch' ? Infinity : text.length;
    if (line.endsInNul) this.#nuls++;
    this.lines.push(line);
  }

  /** For a format that ends at its closing: the readings, once the last lines are that. */
  readIfClosed(): readonly Reading[] {
    const { lines } = this;
    const { closing, whole } = this.#layout;
    const from = lines.length - (closing?.count ?? 0);
    if (from < 0 || !closing?.fits(joinLines(lines, from))) return [];
    const text = joinLines(lines);
    const readings = whole.matcher.read(text);
    if (readings.length > 0) return readings;
    if (++this.#closings > MOST_CLOSINGS) throw misfit({ text }, this.#layout);
    // A format that starts with an empty field starts with a blank line, which was passed over.
    return whole.matcher.read(`\n${text}`);
  }

  /** For any other: the readings of the format's own lines, and the lines below those. */
  split(context: SplitContext): { readings: readonly Reading[]; below: LogLine[] } {
    const end = this.#endOfText(context);
    const text = joinLines(this.lines, 0, end);
    const readings = this.#layout.whole.matcher.read(text);
    if (readings.length === 0) throw misfit({ text }, this.#layout);
    return { readings, below: this.lines.slice(end) };
  }

  #endOfText(context: SplitContext): number {
    const { closing, opening } = this.#layout;
    const end = this.#aboveBlanks(this.lines.length);
    const hasDiff = this.#diffStart >= 0;
    const listingEnd = hasDiff ? this.#aboveBlanks(this.#diffStart) : end;
    let top = this.#topOfListing(listingEnd);
    if (top === listingEnd && hasDiff) top = this.#diffStart;
    if (!closing || closing.marks === 0) {
      return top < end ? this.#splitAbove(top, end, context) : this.#splitAboveNames(end, context);
    }
    for (let to = top; to >= Math.max(opening.count, closing.count); to--) {
      if (closing.fits(joinLines(this.lines, to - closing.count, to))) return to;
    }
    return end;
  }

  #goesOnWithDiff(text: string): boolean {
    if (this.#diffStart < 0 || this.lines.at(-1)?.text === '') return false;
    return isIndentedOrMarked(text.charCodeAt(0)) || DIFF_HEADER_LINE.test(text);
  }

  #splitAbove(top: number, end: number, { next, isInDoubt, hasGraph }: SplitContext): number {
    const { spelling } = this.#layout;
    const isQuoted = this.#endsAsMessage(end) && !this.#isSetOff(top);
    if (!isQuoted || spelling === 'format' || hasGraph || next === 'more')
      return this.#aboveBlanks(top);
    if (spelling === 'tformat' || !isInDoubt) return end;
    throw twoReadings(
      'it ends in a listing or a diff, which is part of the message unless the format began with "format:" (start the string with that, or with "tformat:")',
    );
  }

  #splitAboveNames(end: number, { next, isInDoubt, hasGraph }: SplitContext): number {
    const { spelling, opening, whole, mayEndAtOpening } = this.#layout;
    let top = end;
    while (top > opening.count && this.lines[top - 1]?.text !== '') top--;
    const last = this.lines.slice(top, end).map(({ text }) => text);
    const endsAsMessage = this.#endsAsMessage(end);
    const isParagraph = last.length > 0 && top >= whole.count && this.lines[top - 1]?.text === '';
    const mayBeNames = isParagraph && (spelling === 'format' || hasGraph || !endsAsMessage);
    // No message starts with a blank line.
    const hasNoMessage = mayEndAtOpening && this.#aboveBlanks(top) === opening.count;
    if (isParagraph && hasNoMessage) return opening.count;
    if (mayBeNames && !last.some((text) => text.includes(': '))) {
      if (spelling !== 'format' && top > whole.count && this.#isSetOff(top))
        return this.#aboveBlanks(top);
      if (isInDoubt && last.every((text) => ONE_WORD.test(text))) {
        throw twoReadings('its last lines may be part of the message, or the paths of --name-only');
      }
    }
    if (next === 'record' && !endsAsMessage && !opening.isStrong && last.length > 0) {
      throw twoReadings('a line of its message looks like the start of another');
    }
    return end;
  }

  #topOfListing(end: number): number {
    let top = end;
    while (top > this.#layout.opening.count && isListed(this.lines[top - 1])) top--;
    return top;
  }

  /** Whether more blank lines stand above this line than a message would have. */
  #isSetOff(index: number): boolean {
    return index - this.#aboveBlanks(index) >= 2 + this.#layout.feedsBelow;
  }

  #endsAsMessage(end: number): boolean {
    return this.lines.length - end > this.#layout.feedsAbove;
  }

  #aboveBlanks(end: number): number {
    while (end > this.#layout.opening.count && /^ *$/.test(this.lines[end - 1]?.text ?? '')) end--;
    return end;
  }
}
