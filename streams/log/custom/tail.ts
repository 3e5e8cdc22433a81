// What git prints between a custom format's text and the diff.
import type { RevisionEvent } from '../events.js';
import { PathListing } from '../record/path-listing.js';
import type { Layout } from './layout.js';
import type { LogLine } from './log-line.js';
import { misfit, twoReadings } from './refusals.js';

export class Tail {
  readonly #layout: Layout;
  readonly #listing: PathListing;
  #kind: 'none' | 'listing' | 'names' = 'none';
  #blanks = 0;
  /** The first path of --name-only, if no blank line stood above it, so that one must follow. */
  #unspacedName: LogLine | undefined;

  constructor(layout: Layout, fallbackEncoding: string) {
    this.#layout = layout;
    this.#listing = new PathListing(fallbackEncoding);
  }

  get awaitsPath(): boolean {
    return this.#listing.awaitsPath;
  }

  get isEmpty(): boolean {
    return this.#kind === 'none';
  }

  /** Takes a line of any listing but --name-only. */
  takeListed(line: LogLine): boolean {
    // No file has so many new lines, but a hash or a time has so many digits.
    if (!this.awaitsPath && (this.#kind === 'names' || /^\d{7}/.test(line.text))) return false;
    if (!this.#listing.take(line.text, line)) return false;
    this.#kind = 'listing';
    this.#blanks = 0;
    return true;
  }

  /** Takes a line that is no such line, and starts neither a record nor a diff. */
  takeOther(line: LogLine): void {
    const { text } = line;
    if (text.trim() === '') {
      this.#blanks++;
    } else if (this.#listing.continuePath(text, line)) {
      this.#blanks = 0;
    } else if (this.#mayBeName(line)) {
      if (this.isEmpty && this.#blanks === 0 && !line.endsInNul) this.#unspacedName = line;
      this.#kind = 'names';
      this.#blanks = 0;
      this.#listing.takeName(text, line);
    } else {
      throw misfit(line, this.#layout);
    }
  }

  finish(revision: RevisionEvent, next: 'diff' | 'record' | 'end', hasGraph: boolean): void {
    const { hasSureStart, feedsAbove, feedsBelow, closing } = this.#layout;
    if (this.#unspacedName && (next === 'diff' || (next === 'record' && this.#blanks === 0))) {
      throw misfit(this.#unspacedName, this.#layout);
    }
    const isSpaced = this.isEmpty && this.#blanks > feedsAbove + feedsBelow && !hasGraph;
    if (next === 'record' && isSpaced && !hasSureStart && !closing) {
      throw twoReadings('nothing tells the start of a record from a path of --name-only');
    }
    this.#listing.applyTo(revision);
  }

  /** After an error below it. What passed for a path of --name-only may be the start of the damage. */
  salvage(revision: RevisionEvent): RevisionEvent | undefined {
    if (this.awaitsPath || (this.isEmpty && this.#blanks > 0)) return undefined;
    if (!this.#unspacedName) this.#listing.applyTo(revision);
    return revision;
  }

  #mayBeName({ text, endsInNul }: LogLine): boolean {
    const mayGoOn = this.isEmpty || (this.#kind === 'names' && this.#blanks === 0);
    if (!mayGoOn || this.#layout.hasSeparators(text)) return false;
    // Without -z, git quotes a path that has a control character.
    return (endsInNul && this.#layout.nuls === 0) || !/^ |[^ -\uffff]/.test(text);
  }
}
