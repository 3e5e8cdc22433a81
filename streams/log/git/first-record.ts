import type { Line } from '../../core/input/line.js';
import type { RevisionEvent } from '../events.js';
import { type GitLogForm, haveParents, parseRecordStart } from '../record/first-line.js';
import { applyStart } from '../record/record-reader.js';

/**
 * Settles what a log's first line leaves open about its form. It sees the first record even when
 * that is out of range, so that every part of a log is read in the same way.
 */
export class FirstRecord {
  /** The record's revision, while that is still to be emitted. */
  revision: RevisionEvent | undefined;
  readonly #text: string;
  readonly #form: GitLogForm;

  constructor(text: string, form: GitLogForm) {
    this.#text = text;
    this.#form = form;
  }

  /** Takes each later line, up to and with the one that starts the second record. */
  see(line: Line): void {
    if (this.#form.kind === 'oneline') this.#settleParents(line.text());
  }

  #settleParents(text: string): void {
    const hasParents = haveParents(this.#text, text);
    if (hasParents === undefined) return;
    this.#form.hasParents = hasParents;
    const start = parseRecordStart(this.#text, this.#form);
    if (start && this.revision) applyStart(this.revision, start);
  }
}
