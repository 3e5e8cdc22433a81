// Traces files back through `git log`, along first parents.
//
// One log serves the whole tree. A log that is limited to some paths is much faster, but it shows a
// file that was renamed from elsewhere as added. Such a file stops, as does one whose diff git calls
// binary, and a further log takes up all that stopped from where they did.
import type { FileEvent } from '../../../streams/diff/events.js';
import { type AnnotatedFiles } from '../../../streams/history/annotated-files.js';
import type { RevisionSummary } from '../../../streams/history/events.js';
import { isShallowEnd, type Replay, summarize } from '../../../streams/history/replay.js';
import type { Trace } from '../../../streams/history/trace.js';
import { isWithin } from '../../system/place.js';
import type { Snapshot } from '../snapshot.js';

interface Commit {
  summary: RevisionSummary;
  parent: string | undefined;
}

/** A file at a commit whose diff, as one log gave it, does not tell where its lines came from. */
interface Stop {
  commit: Commit;
  path: string;
  /** Null while the file seems to be added. */
  oldPath: string | null;
  traces: Trace[];
  needsText: boolean;
}

/** Git tries every path on every entry, so past this many it is faster to name none. */
const MAX_PATHS = 100;

export class GitHistory {
  readonly #annotated: AnnotatedFiles;
  readonly #snapshot: Snapshot;
  readonly #onProgress: ((revisions: number) => void) | undefined;
  /** Commits and paths whose rename has been looked for, which is done only once. */
  readonly #lookedUp = new Set<string>();
  #revisionCount = 0;

  constructor(
    annotated: AnnotatedFiles,
    snapshot: Snapshot,
    onProgress?: (revisions: number) => void,
  ) {
    this.#annotated = annotated;
    this.#snapshot = snapshot;
    this.#onProgress = onProgress;
  }

  async trace(scope: string): Promise<void> {
    const replay = this.#annotated.startReplay();
    const movedIn = [...replay.files.keys()].filter((path) => !isWithin(path, scope));
    let paths = scope === '' ? [] : this.#limitTo([scope, ...movedIn]);
    let stops = await this.#walk(replay, this.#snapshot.commit, paths, []);
    for (;;) {
      if (paths.length > 0) await this.#findRenames(stops);
      for (const { commit, oldPath, traces } of stops) {
        if (oldPath === null) for (const trace of traces) trace.settleRest(commit.summary);
      }
      stops = stops.filter(({ oldPath }) => oldPath !== null);
      const [newest] = stops;
      if (!newest) return;
      paths = this.#limitTo(stops.flatMap(({ path, oldPath }) => [path, oldPath ?? path]));
      stops = await this.#walk(replay, newest.commit.summary.id, paths, stops);
    }
  }

  /** Reads one log for as long as a file needs it. Gives the files that stopped, newest first. */
  async #walk(replay: Replay, revision: string, paths: string[], resumed: Stop[]): Promise<Stop[]> {
    const waiting = byCommit(resumed);
    const isDone = (): boolean => replay.files.size === 0 && waiting.size === 0;
    const stops: Stop[] = [];
    if (isDone()) return stops;

    // Like blame, this looks for renames among any number of files.
    const flags = resumed.some((stop) => stop.needsText) ? ['-l0', '--text'] : ['-l0'];
    const options = { revision, paths, firstParent: true, diffs: true, lines: false, context: 0 };
    let commit: Commit | undefined;
    log: for await (const batch of this.#snapshot.log(options, flags)) {
      for (const event of batch) {
        if (event.type === 'file' && commit) stops.push(...stopAt(event, commit, replay));
        if (event.type !== 'revision') {
          replay.write(event);
          continue;
        }
        commit = { summary: summarize(event), parent: event.parents?.[0] };
        replay.beginRevision(event, commit.summary);
        this.#onProgress?.(++this.#revisionCount);
        if (isShallowEnd(event)) {
          this.#annotated.cutCause = `this is a shallow clone, which ends at ${event.id}`;
          break log;
        }
        for (const { path, traces } of waiting.get(event.id) ?? []) replay.follow(path, traces);
        waiting.delete(event.id);
      }
      if (isDone()) break;
    }
    replay.endRevision();
    replay.files.clear();
    return stops;
  }

  async #findRenames(stops: readonly Stop[]): Promise<void> {
    const parents = new Map<string, string>();
    const added = stops.filter(({ commit: { summary, parent }, path, oldPath }) => {
      const key = `${summary.id} ${path}`;
      if (oldPath !== null || parent === undefined || this.#lookedUp.has(key)) return false;
      this.#lookedUp.add(key);
      parents.set(summary.id, parent);
      return true;
    });
    if (added.length === 0) return;
    const renames = await this.#snapshot.renames(parents);
    for (const stop of added)
      stop.oldPath = renames.get(stop.commit.summary.id)?.get(stop.path) ?? null;
  }

  /** The paths to limit a log to; none for no limit. */
  #limitTo(paths: string[]): string[] {
    const distinct = [...new Set(paths)];
    return distinct.length > MAX_PATHS || this.#snapshot.hasLegacyNames ? [] : distinct;
  }
}

function stopAt({ oldPath, newPath, binary }: FileEvent, commit: Commit, replay: Replay): Stop[] {
  if (newPath === null || (oldPath !== null && !binary)) return [];
  const traces = replay.release(newPath);
  return traces.length > 0 ? [{ commit, path: newPath, oldPath, traces, needsText: binary }] : [];
}

function byCommit(stops: readonly Stop[]): Map<string, Stop[]> {
  const groups = new Map<string, Stop[]>();
  for (const stop of stops) {
    const group = groups.get(stop.commit.summary.id);
    if (group) group.push(stop);
    else groups.set(stop.commit.summary.id, [stop]);
  }
  return groups;
}
