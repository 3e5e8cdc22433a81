// The annotate engine. It carries files through revisions and their diffs, forwards or backwards.
// "Source" and "target" are the two sides of a change, in the direction of travel.
import { RevstreamError } from '../../core/error.js';
import { detach } from '../../core/strings.js';
import type { FileEvent, HunkEvent } from '../../diff/events.js';
import type { ChangedPath, GitLogEvent, RevisionEvent } from '../../log/events.js';
import type { RevisionSummary } from '../events.js';
import { countKind, Trace, UNKNOWN_LENGTH } from './file-trace.js';
import { RecentMap } from './recent-map.js';
import { type Direction, Renames } from './renames.js';

const SUBMODULE_MODE = '160000';

/** For a replay that knows no file beforehand and learns them all from the diffs. */
export interface Explorer {
  /** A trace for a file that has been there since the replay began. */
  discover(path: string): Trace;
  directoriesRenamed?(renames: Renames): void;
}

interface Change {
  source: string | null;
  target: string | null;
  isCopy: boolean;
  traces: Trace[];
  /** How far the hunks so far have moved the lines after them. */
  shift: number;
  /** The index at which the next piece of a hunk applies. */
  position: number;
}

export class Replay {
  /** By path, between two revisions. Going backwards, copies gather at the path they came from. */
  readonly files = new Map<string, Trace[]>();
  /** Whether two revisions have touched one path, so that their order matters. */
  dependsOnOrder = false;
  readonly #direction: Direction;
  readonly #isForwards: boolean;
  readonly #explorer: Explorer | undefined;
  readonly #gone = new RecentMap<true>();
  #revision: RevisionEvent | undefined;
  #writer: RevisionSummary | null = null;
  /** All changes of a revision take effect together, so that two files can swap names. */
  #changes: Change[] = [];
  #diff: Change | undefined;

  /** Without an explorer, only the files given to `follow` are traced, and only until settled. */
  constructor(direction: Direction, explorer?: Explorer) {
    this.#direction = direction;
    this.#isForwards = direction === 'forwards';
    this.#explorer = explorer;
  }

  follow(path: string, traces: readonly Trace[]): void {
    const open = this.#explorer ? traces : traces.filter((trace) => !trace.isSettled);
    if (open.length === 0) return;
    const gathered = this.files.get(path);
    if (gathered) for (const trace of open) gathered.push(trace);
    else this.files.set(path, [...open]);
  }

  /** Stops following a path, and gives all its lines that are left to one revision, or to none. */
  settle(path: string, revision: RevisionSummary | null): void {
    for (const trace of this.files.get(path) ?? []) trace.settleRest(revision);
    this.files.delete(path);
  }

  write(event: GitLogEvent): void {
    if (event.type === 'revision') this.beginRevision(event, summarize(event));
    else if (event.type === 'file') this.#beginFile(event);
    else if (event.type === 'hunk' && this.#diff) this.#applyHunk(this.#diff, event);
    else if (event.type === 'file-end' && this.#diff) this.#endFile(this.#diff);
  }

  /** `writer` is what the revision's lines are credited to. */
  beginRevision(revision: RevisionEvent, writer: RevisionSummary | null): void {
    this.endRevision();
    this.#revision = revision;
    this.#writer = writer;
  }

  endRevision(): void {
    if (this.#revision?.system === 'arch') this.#addListedChanges(this.#revision.paths);
    const changes = this.#changes;
    for (const { source, isCopy } of changes) {
      if (source === null || (isCopy && this.#isForwards)) continue;
      this.files.delete(source);
    }
    for (const { target, traces, isCopy } of changes) {
      if (target === null || (isCopy && !this.#isForwards)) continue;
      if (this.#explorer && this.files.has(target)) throw this.#misfit(target, 'exists already');
      this.follow(target, traces);
    }
    for (const { source, target, traces, isCopy } of changes) {
      if (source !== null && this.#explorer && source !== target) this.#gone.set(source, true);
      if (target === null || !isCopy || this.#isForwards) continue;
      if (!this.files.has(target)) this.follow(target, this.#tracesAt(target));
      this.follow(target, traces);
    }
    this.#changes = [];
    this.#revision = this.#diff = undefined;
  }

  #beginFile(file: FileEvent): void {
    this.#diff = undefined;
    if ((file.newMode ?? file.oldMode) === SUBMODULE_MODE) return;
    const change = this.#addChange(file.oldPath, file.newPath, file.status === 'copied');
    if (change.traces.length === 0) return;
    const [sourceHash, targetHash] = this.#orient(file.oldHash, file.newHash);
    for (const trace of change.traces) {
      if (!isSameHash(trace.hash ?? '', sourceHash ?? '')) {
        throw this.#misfit(change.source, 'has other content than the neighbouring diff says');
      }
      if (targetHash !== undefined) trace.hash = targetHash;
      if (!file.binary) continue;
      this.#noteBinary(trace, true);
      trace.loseTrack();
    }
    this.#diff = change;
  }

  #applyHunk(diff: Change, hunk: HunkEvent): void {
    const { lines, oldStart, newStart } = hunk;
    const isForwards = this.#isForwards;
    const sourceCount = isForwards ? hunk.oldLines : hunk.newLines;
    const targetCount = isForwards ? hunk.newLines : hunk.oldLines;
    if (!hunk.continued) {
      // An empty range names the line before it.
      diff.position = (isForwards ? oldStart : newStart) - Math.sign(sourceCount) + diff.shift;
      diff.shift += targetCount - sourceCount;
    }
    for (const trace of diff.traces) {
      this.#noteBinary(trace, false);
      // Without lines, the ranges must be those of a diff with no context.
      const fits =
        lines.length > 0
          ? trace.patch(diff.position, lines, isForwards ? 'add' : 'delete', this.#writer)
          : trace.replace(diff.position, sourceCount, targetCount, this.#writer);
      if (fits && diff.position >= 0) continue;
      throw this.#misfit(diff.source, `does not have the lines of the hunk at line ${newStart}`);
    }
    diff.position += lines.length - countKind(lines, isForwards ? 'delete' : 'add');
  }

  #endFile({ source, target, traces }: Change): void {
    this.#diff = undefined;
    if (target === null && !traces.every((trace) => trace.close())) {
      throw this.#misfit(source, 'has more lines than its diff holds');
    }
  }

  /** Arch's diffs show only edits. What was added, removed or merely renamed is in the log. */
  #addListedChanges(paths: readonly ChangedPath[]): void {
    const sources = new Set(this.#changes.map(({ source }) => source));
    const targets = new Set(this.#changes.map(({ target }) => target));
    for (const { path, oldPath = path, status, directory } of paths) {
      if (directory || status === 'modified' || status === undefined) continue;
      const sides = [
        status === 'added' ? null : oldPath,
        status === 'deleted' ? null : path,
      ] as const;
      const [source, target] = this.#orient(...sides);
      if (source === null ? targets.has(target) : sources.has(source)) continue;
      sources.add(source);
      const { traces } = this.#addChange(...sides, false, UNKNOWN_LENGTH);
      if (target === null) for (const trace of traces) trace.settleRest(this.#writer);
    }
    const renames = new Renames(paths, this.#direction);
    if (renames.directories.size === 0) return;
    for (const [source, traces] of this.files) {
      const target = sources.has(source) ? source : renames.apply(source);
      if (target !== source) this.#move(source, target, traces, false);
    }
    this.#explorer?.directoriesRenamed?.(new Renames(paths, 'forwards'));
  }

  /** `length` is that of a file that this change brings into being, before any hunk. */
  #addChange(oldPath: string | null, newPath: string | null, isCopy: boolean, length = 0): Change {
    const [source, target] = this.#orient(oldPath, newPath);
    this.dependsOnOrder ||= this.#hasMet(source) || this.#hasMet(target);
    let traces: Trace[] = [];
    if (source !== null) traces = this.#tracesAt(source);
    else if (this.#explorer) traces = [Trace.appearing(length, this.#writer)];
    // A later copy in this revision needs the source as it was before.
    if (this.#isForwards) traces = traces.map((trace) => trace.fork());
    return this.#move(source, target, traces, isCopy);
  }

  #move(source: string | null, target: string | null, traces: Trace[], isCopy: boolean): Change {
    const change = { source, target, traces, isCopy, shift: 0, position: 0 };
    if (traces.length > 0) this.#changes.push(change);
    return change;
  }

  #tracesAt(path: string): Trace[] {
    const traces = this.files.get(path);
    if (traces || !this.#explorer) return traces ?? [];
    if (this.#gone.get(path)) throw this.#misfit(path, 'does not exist');
    return [this.#explorer.discover(path)];
  }

  #hasMet(path: string | null): boolean {
    return path !== null && (this.files.has(path) || this.#gone.get(path) === true);
  }

  #noteBinary(trace: Trace, isBinary: boolean): void {
    if (this.#isForwards || trace.isBinary === undefined) trace.isBinary = isBinary;
  }

  /** From old and new to source and target. */
  #orient<Side>(oldSide: Side, newSide: Side): [Side, Side] {
    return this.#isForwards ? [oldSide, newSide] : [newSide, oldSide];
  }

  #misfit(path: string | null, fault: string): RevstreamError {
    const { id = '', offset } = this.#revision ?? {};
    return new RevstreamError(
      'BAD_HISTORY',
      `the diffs do not fit together: at ${id}, the file ${fault}`,
      { path: path ?? undefined, offset },
    );
  }
}

/** What a line keeps of its revision. */
export function summarize(revision: RevisionSummary): RevisionSummary {
  const { id, summary, creator, email, date, timezone } = revision;
  return {
    id: detach(id),
    summary: detach(summary),
    creator: detach(creator),
    email: detach(email),
    date,
    ...(timezone !== undefined && { timezone }),
  };
}

/** Either may be abbreviated. */
export function isSameHash(one: string, other: string): boolean {
  return one.startsWith(other) || other.startsWith(one);
}
