// All places where a hunk fits, for one whose line numbers are in doubt. Lines count from 0.
import { quote, type RevstreamError } from '../../core/error.js';
import type { HunkEvent } from '../events.js';
import type { Change } from './change.js';
import type { ContentLines } from './content-lines.js';
import { misfit, refusal } from './misfit.js';
import type { Leeway } from './placement.js';
import { linesNamed, overlapOf, type Range, rangesUnder, topBelow } from './scope.js';

/** The places are not listed, since a short hunk may fit in millions. */
export class Fits {
  readonly change: Change;
  readonly #content: ContentLines;
  #ranges: Range[];
  /** The part of the old side that must match, and how many lines of context are above it. */
  #part: string[];
  #skipped = 0;

  /** Throws if there is no place. `exact` is one that the hunk's numbers vouch for. */
  constructor(content: ContentLines, change: Change, leeway: Leeway, exact: number | undefined) {
    const { hunk, before, stated } = change;
    this.change = change;
    this.#content = content;
    this.#part = before;
    const only = hunk.atEnd ? content.count - before.length : exact;
    const reach = hunk.guessed ? Infinity : leeway.maxOffset;
    if (only !== undefined) this.#ranges = only < 0 ? [] : [[only, only]];
    else this.#ranges = before.length === 0 ? [] : [[Math.max(stated - reach, 0), stated + reach]];
    if (!this.#findFuzz(leeway.fuzz)) throw this.#misfit(only);
    if (exact === undefined) this.#useScope();
  }

  /** The first place at or below this line. */
  from(line: number, ranges = this.#ranges): number | undefined {
    for (const [first, last] of ranges) {
      const top = Math.max(first, line);
      const at = top <= last ? this.#nearest(top, top, last) : undefined;
      if (at !== undefined) return at;
    }
    return undefined;
  }

  /** The last place at or above this line. */
  upTo(line: number): number | undefined {
    for (const [first, last] of this.#ranges.toReversed()) {
      const bottom = Math.min(last, line, this.#content.count);
      const at = first <= bottom ? this.#nearest(bottom, first, bottom) : undefined;
      if (at !== undefined) return at;
    }
    return undefined;
  }

  #nearest(near: number, first: number, last: number): number | undefined {
    const skipped = this.#skipped;
    const at = this.#content.findNearest(
      this.#part,
      near + skipped,
      first + skipped,
      last + skipped,
    );
    return at === undefined ? at : at - skipped;
  }

  /** Leaves out as little context as it takes to fit. */
  #findFuzz(most: number): boolean {
    const { before, leading, trailing } = this.change;
    for (let fuzz = 0; fuzz <= Math.min(most, Math.max(leading, trailing)); fuzz++) {
      this.#skipped = Math.min(fuzz, leading);
      this.#part = before.slice(this.#skipped, before.length - Math.min(fuzz, trailing));
      if (fuzz > 0 && this.#part.length === 0) break;
      if (this.from(0) !== undefined) return true;
    }
    return false;
  }

  /** The hunk must be below each line that is named, and is taken to be in its block if it fits there. */
  #useScope(): void {
    const { change } = this;
    const content = this.#content;
    const { scope = [], heading = '' } = change.hunk as Partial<HunkEvent>;
    let from = 0;
    for (const name of scope.at(-1) === heading ? scope : [...scope, heading]) {
      const lines = linesNamed(content, change, name, from);
      const [first] = lines;
      if (first === undefined) {
        // A heading is often made up, or is of another version of the file.
        if (!scope.includes(name)) return;
        throw refusal(change, `it belongs below ${quote(name)}, and there is no such line`);
      }
      if (!this.#narrow(rangesUnder(content, change, lines))) {
        this.#checkNotApplied(lines);
        if (!this.#narrow([[topBelow(change, first), Infinity]])) {
          throw refusal(change, `it belongs below ${quote(name)}, and fits only above`, first);
        }
      }
      from = first;
    }
  }

  /** Keeps the places in these ranges, if there are any. */
  #narrow(ranges: Range[]): boolean {
    const narrower = overlapOf(this.#ranges, ranges);
    if (this.from(0, narrower) === undefined) return false;
    this.#ranges = narrower;
    return true;
  }

  /** A hunk that is applied again must not go on to the next block that looks alike. */
  #checkNotApplied(headings: number[]): void {
    const { change } = this;
    if (change.after.length === 0) return;
    for (const [first, last] of rangesUnder(this.#content, change, headings)) {
      const top = Math.max(first, 0);
      const at = this.#content.findNearest(change.after, top, top, last);
      if (at !== undefined) throw misfit(this.#content, change, at);
    }
  }

  /** Tells of the place where the hunk is applied already, or else where most of its start fits. */
  #misfit(only: number | undefined): RevstreamError {
    const { change } = this;
    const { before, after, stated, dialect } = change;
    const content = this.#content;
    const find = (lines: string[]): number | undefined =>
      lines.length > 0 ? content.findNearest(lines, stated, 0, Infinity) : undefined;
    if (only !== undefined || before.length === 0) return misfit(content, change, only ?? stated);
    let best = find(after);
    for (let low = 1, high = best === undefined ? before.length : 0; low <= high;) {
      const length = (low + high) >>> 1;
      const at = find(before.slice(0, length));
      if (at === undefined) high = length - 1;
      else [best, low] = [at, length + 1];
    }
    if (best !== undefined || !change.hunk.guessed) return misfit(content, change, best ?? stated);
    const wanted = quote(dialect.show(before[0] ?? ''));
    return refusal(change, `it expects ${wanted}, and there is no such line`);
  }
}
