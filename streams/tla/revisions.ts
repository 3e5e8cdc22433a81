// The output of `tla logs`, `missing`, `revisions` and `library-revisions`.
import type { Core, Emit } from '../core/core.js';
import type { Line } from '../core/input/line.js';
import type { RevisionsEvent } from './events.js';
import { type ListedRevisionOptions, RevisionCollector } from './listed-revision.js';
import { type ListingFormat, openListing } from './listing.js';
import { isArchName, isLevel, parseArchName } from './names.js';

export interface ParseRevisionsOptions extends ListedRevisionOptions {
  /** The version that was listed. It completes bare levels, which tla prints without `-f`. */
  version?: string | undefined;
}

class RevisionsFormat implements ListingFormat {
  readonly name = 'a list of revisions from tla';
  readonly recordStart = /^(?=\S+$)(?:\S*--)?(?:base|patch|version|versionfix)-/;
  readonly #revisions: RevisionCollector;
  readonly #levelPrefix: string;
  #hasStarted = false;

  constructor(emit: Emit<RevisionsEvent>, options: ParseRevisionsOptions) {
    const { version } = options;
    if (version !== undefined) parseArchName(version, 'version');
    this.#levelPrefix = version === undefined ? '' : `${version}--`;
    this.#revisions = new RevisionCollector(emit, options);
  }

  read(text: string, line: Line): boolean {
    if (text.startsWith(' ') || text.startsWith('\t')) {
      this.#revisions.add(text);
      return this.#hasStarted;
    }
    const name = text.trimEnd();
    if (isLevel(name)) this.#revisions.start(this.#levelPrefix + name, line.offset);
    else if (isArchName(name, 'revision')) this.#revisions.start(name, line.offset);
    else return false;
    return (this.#hasStarted = true);
  }

  finish(): void {
    this.#revisions.finish();
  }

  drop(): void {
    this.#revisions.drop();
  }
}

export function openRevisionsParser(
  emit: Emit<RevisionsEvent>,
  options: ParseRevisionsOptions = {},
): Core<Buffer, RevisionsEvent> {
  return openListing(new RevisionsFormat(emit, options), emit, options);
}
