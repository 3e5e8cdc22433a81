// The outlines of `tla abrowse` and `rbrowse`, which differ in little but their indentation.
import type { Core, Emit } from '../core/core.js';
import { RevstreamError } from '../core/error.js';
import type { Line } from '../core/input/line.js';
import { detach } from '../core/strings.js';
import type { BrowseEvent, VersionEvent } from './events.js';
import { type ListedRevisionOptions, RevisionCollector } from './listed-revision.js';
import { type ListingFormat, openListing } from './listing.js';
import {
  compareLevels,
  isArchiveName,
  isArchName,
  isLevel,
  parseArchName,
  previousLevel,
} from './names.js';

/** Columns by which each of category, branch and version is indented further. */
const ABROWSE_STEP = 2;
const RBROWSE_STEP = 3;

const RANGE = /^(\S+)(?: \.\. (\S+))?(?: \[cached\])?$/;
const REVISION =
  /^(\S+)(?: +\((initial import|simple changeset|tag (?:revision )?of (\S+))\))?( +\[cached\])?$/;

const RUN = /^(\S+)(?: \.\. (\S+))?( \(.*)/;
const MAX_RUN = 100_000;

/** The levels from one to the other. No name tells which patch comes last before `version-0`. */
function levelsBetween(from: string, to: string): string[] {
  const [first = from, last = to] = [from, to].sort(compareLevels);
  const levels: string[] = [];
  let level: string | undefined = last;
  for (; level !== undefined && compareLevels(level, first) > 0; level = previousLevel(level)) {
    if (levels.push(level) === MAX_RUN) {
      throw new RevstreamError('LIMIT_EXCEEDED', `the range holds more than ${MAX_RUN} revisions`);
    }
  }
  levels.push(first);
  return first === from ? levels.reverse() : levels;
}

/** The event for a version's full name, with no range. */
export function createVersion(id: string): VersionEvent {
  const { archive = '', category = '', branch = null, version = '' } = parseArchName(id, 'version');
  return { type: 'version', id, archive, category, branch, version, first: null, last: null };
}

class BrowseFormat implements ListingFormat {
  readonly name = 'the output of tla abrowse or rbrowse';
  readonly recordStart = /^[\w.-]+@\S*$/;
  readonly #emit: Emit<BrowseEvent>;
  readonly #revisions: RevisionCollector;
  #archive: string | undefined;
  #step: number | undefined;
  /** The version being read; undefined outside one, and in a damaged one. */
  #versionId: string | undefined;
  /** Its event, until its range is complete. */
  #version: VersionEvent | undefined;
  #isAfterEmptyLine = false;
  #isSkipping = false;
  #listsRuns = false;

  constructor(emit: Emit<BrowseEvent>, options: ListedRevisionOptions) {
    this.#emit = emit;
    this.#revisions = new RevisionCollector(emit, options);
  }

  read(line: string, { offset }: Line): boolean {
    const text = line.trim();
    if (text === '') return this.#archive !== undefined;
    const indent = line.length - line.trimStart().length;
    const isAfterEmptyLine = this.#isAfterEmptyLine;
    this.#isAfterEmptyLine = false;
    if (indent === 0) return this.#readArchive(text);
    if (this.#archive === undefined) return false;
    if (indent === ABROWSE_STEP || indent === RBROWSE_STEP) this.#step ??= indent;
    if (this.#step === undefined) return false;
    if (indent <= 3 * this.#step) return this.#readName(text, indent / this.#step);
    if (this.#versionId === undefined) return this.#isSkipping;

    // `--kind` alone lists runs of like revisions, with no empty line above and indented unevenly.
    const run = this.#version || this.#listsRuns ? RUN.exec(text) : null;
    if (run) return this.#readRun(this.#versionId, run, offset);
    const revisionIndent = this.#step === ABROWSE_STEP ? 8 : 15;
    if (this.#version && !isAfterEmptyLine) return this.#readRange(this.#version, text);
    if (indent === revisionIndent) return this.#readRevision(this.#versionId, text, offset);
    if (indent > revisionIndent) this.#revisions.add(text);
    return indent > revisionIndent;
  }

  emptyLine(): void {
    this.#isAfterEmptyLine = true;
    this.#finishVersion();
  }

  finish(): void {
    this.#finishVersion();
    this.#revisions.finish();
  }

  drop(): void {
    this.#revisions.drop();
    this.#isSkipping = true;
  }

  #finishVersion(): void {
    if (this.#version) this.#emit(this.#version);
    this.#version = undefined;
  }

  #leaveVersion(): void {
    this.finish();
    this.#versionId = undefined;
    this.#isSkipping = false;
    this.#listsRuns = false;
  }

  #readArchive(text: string): boolean {
    if (!isArchiveName(text)) return false;
    this.#leaveVersion();
    this.#archive = detach(text);
    this.#step = undefined;
    return true;
  }

  /** A category at depth 1, a branch at 2, a version at 3. */
  #readName(text: string, depth: number): boolean {
    this.#leaveVersion();
    const id = detach(`${this.#archive ?? ''}/${text}`);
    if (depth !== 3) {
      const isCategory = isArchName(id, 'category');
      return depth === 1 ? isCategory : depth === 2 && (isCategory || isArchName(id, 'branch'));
    }
    if (!isArchName(id, 'version')) return false;
    this.#versionId = id;
    this.#version = createVersion(id);
    return true;
  }

  /** `--reverse` turns a range round, and `--cacherevs` breaks it into several lines. */
  #readRange(version: VersionEvent, text: string): boolean {
    const [, from = '', to = from] = RANGE.exec(text) ?? [];
    if (!isLevel(from) || !isLevel(to)) {
      this.#version = undefined;
      return false;
    }
    const levels = [from, to, version.first ?? from, version.last ?? to].sort(compareLevels);
    version.first = detach(levels[0] ?? from);
    version.last = detach(levels[3] ?? to);
    return true;
  }

  #readRun(versionId: string, run: RegExpExecArray, offset: number): boolean {
    const [, from = '', to = from, kind = ''] = run;
    this.#finishVersion();
    this.#listsRuns = true;
    if (!isLevel(from) || !isLevel(to)) return false;
    return levelsBetween(from, to).every((level) =>
      this.#readRevision(versionId, level + kind, offset),
    );
  }

  #readRevision(versionId: string, text: string, offset: number): boolean {
    const [, name = '', kind, ancestor, cached] = REVISION.exec(text) ?? [];
    const id = isLevel(name) ? `${versionId}--${name}` : name;
    if (!isArchName(id, 'revision')) return false;
    const revision = this.#revisions.start(id, offset);
    if (kind) revision.kind = ancestor ? 'tag' : kind === 'initial import' ? 'import' : 'changeset';
    if (ancestor) revision.continuationOf = detach(ancestor);
    if (cached) revision.cached = true;
    return true;
  }
}

export function openBrowseParser(
  emit: Emit<BrowseEvent>,
  options: ListedRevisionOptions = {},
): Core<Buffer, BrowseEvent> {
  return openListing(new BrowseFormat(emit, options), emit, options);
}
