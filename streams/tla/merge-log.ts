// The output of `tla log-for-merge`: a heading, then " * NAME", a summary and an empty line for each.
import type { Core, Emit } from '../core/core.js';
import type { Line } from '../core/input/line.js';
import type { RevisionsEvent } from './events.js';
import { RevisionCollector } from './listed-revision.js';
import { type ListingFormat, openListing } from './listing.js';
import { isFullRevision } from './names.js';
import type { ArchLogOptions } from './record-limit.js';

const BULLET = ' * ';

class MergeLogFormat implements ListingFormat {
  readonly name = 'the output of tla log-for-merge';
  readonly recordStart = /^ \* [^\s@]+@\S*\//;
  readonly #revisions: RevisionCollector;
  /** A summary's own lines can look like records, but none of them is empty. */
  #isInRecord = false;

  constructor(emit: Emit<RevisionsEvent>, { maxRecordLength }: ArchLogOptions) {
    this.#revisions = new RevisionCollector(emit, { maxRecordLength, details: ['summary'] });
  }

  read(text: string, line: Line): boolean {
    if (this.#isInRecord && /^[ \t]/.test(text)) {
      this.#revisions.add(text);
      return true;
    }
    if (!text.startsWith(BULLET)) return text.trimEnd() === 'Patches applied:';
    const name = text.slice(BULLET.length).trimEnd();
    this.#isInRecord = this.recordStart.test(text);
    if (!isFullRevision(name)) return false;
    this.#revisions.start(name, line.offset);
    return true;
  }

  emptyLine(): void {
    this.#revisions.finish();
    this.#isInRecord = false;
  }

  finish(): void {
    this.#revisions.finish();
  }

  drop(): void {
    this.#revisions.drop();
  }
}

export function openMergeLogParser(
  emit: Emit<RevisionsEvent>,
  options: ArchLogOptions = {},
): Core<Buffer, RevisionsEvent> {
  return openListing(new MergeLogFormat(emit, options), emit, options);
}
