import type { HunkEvent } from '../events.js';
import { badEvent } from '../syntax/event-checks.js';
import { formatRanges, linesAbove } from '../syntax/hunk-header.js';

/** What a hunk's lines add up to, over all its pieces. It keeps none of them. */
export class HunkTally {
  /** The ranges that the hunk states. */
  readonly stated: HunkEvent;
  added = 0;
  deleted = 0;
  context = 0;
  /** Where the old side starts by the numbers of its lines; NaN if they have a gap. */
  #numberedAbove: number | undefined;
  #endsInChange = false;
  #hasOldEnded = false;
  #hasNewEnded = false;
  #goesPastEnd = false;

  constructor(first: HunkEvent) {
    this.stated = { ...first, lines: [] };
  }

  get oldLines(): number {
    return this.context + this.deleted;
  }

  get newLines(): number {
    return this.context + this.added;
  }

  get isAsStated(): boolean {
    return this.oldLines === this.stated.oldLines && this.newLines === this.stated.newLines;
  }

  add({ lines, parents }: HunkEvent): void {
    for (const { kind, text, oldLine, noNewline, markers } of lines) {
      if (text.includes('\n')) throw this.fault('has a line with a line feed in its text');
      // In a merge, this line is only another parent's.
      if (parents && kind === 'context' && markers?.includes('-')) continue;
      if (kind !== 'add') {
        if (typeof oldLine === 'number') {
          const above = oldLine - 1 - this.oldLines;
          this.#numberedAbove = (this.#numberedAbove ?? above) === above ? above : NaN;
        }
        this.#goesPastEnd ||= this.#hasOldEnded;
        this.#hasOldEnded = noNewline === true;
      }
      if (kind !== 'delete') {
        this.#goesPastEnd ||= this.#hasNewEnded;
        this.#hasNewEnded = noNewline === true;
      }
      if (kind === 'add') this.added++;
      else if (kind === 'delete') this.deleted++;
      else this.context++;
      this.#endsInChange = kind !== 'context';
    }
  }

  /** How many lines of the old file are above the hunk as edited. Throws if it can no longer apply. */
  editedAbove(): number {
    const { oldStart, oldLines, parents } = this.stated;
    if (parents && !this.isAsStated) throw this.fault("is a merge's, and cannot be recounted");
    if (this.#goesPastEnd) throw this.fault('has a line below one that is marked noNewline');
    const statedAbove = linesAbove(oldStart, oldLines);
    if (this.oldLines === oldLines) return statedAbove;
    const above = this.#numberedAbove ?? statedAbove + (this.oldLines === 0 ? oldLines : 0);
    // With no context below its last change, a hunk is taken to end the file.
    const hadContext = this.context > 0 || this.newLines < this.stated.newLines;
    const endsFile = this.#hasNewEnded || (this.#endsInChange && hadContext);
    const isShort = this.oldLines === 0 || above + this.oldLines < statedAbove + oldLines;
    if (Number.isNaN(above) || (isShort && endsFile)) {
      throw this.fault("lacks a line of the old file; to keep a line, make its kind 'context'");
    }
    return above;
  }

  fault(how: string): Error {
    return badEvent(`the hunk ${formatRanges(this.stated)} ${how}`);
  }
}
