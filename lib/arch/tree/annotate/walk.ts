// Traces files back through an Arch tree's ancestry. The logs tell what was added and renamed, so
// a changeset is read only if it edits a file that is still being traced.
import { setImmediate } from 'node:timers/promises';
import { RevstreamError, withPath } from '../../../../streams/core/error.js';
import type { HunkEvent } from '../../../../streams/diff/events.js';
import type { AnnotatedFiles } from '../../../../streams/history/annotate/annotated-files.js';
import { type Edit, editsBetween } from '../../../../streams/history/annotate/line-diff.js';
import { Renames } from '../../../../streams/history/annotate/renames.js';
import { type Replay, summarize } from '../../../../streams/history/annotate/replay.js';
import type { RevisionEvent } from '../../../../streams/log/events.js';
import { levelOf, previousLevel, versionOf } from '../../../../streams/tla/names.js';
import { loopError, REVISIONS_PER_TURN } from '../../archive/build-tree.js';
import type { FinderOptions, RevisionFinder } from '../../archive/revision-finder.js';
import { parsePatch } from '../../changeset/patch.js';
import type { AncestryOptions } from '../ancestry.js';
import { logPath, readTreeLog } from '../logs.js';
import type { KeptPatches, Patches } from './kept-patches.js';

export interface WalkSettings extends AncestryOptions, FinderOptions {
  onProgress?: ((revisions: number) => void) | undefined;
}

export interface HistoryHooks {
  /** The oldest revision to read. */
  lastRevision?: string | undefined;
  /** Hears of a changeset before it is read, with a file that it is read for. */
  onChangeset?: ((revision: string, path: string) => unknown) | undefined;
}

interface Walk extends WalkSettings, HistoryHooks {
  annotated: AnnotatedFiles;
  root: string;
  finder: RevisionFinder;
  kept: KeptPatches;
}

export class ArchHistory {
  readonly #walk: Walk;
  readonly #replay: Replay;

  constructor(walk: Walk) {
    this.#walk = walk;
    this.#replay = walk.annotated.startReplay();
  }

  async trace(revision: string): Promise<void> {
    const { encoding, signal, onProgress } = this.#walk;
    const seen = new Set<string>();
    for (let id: string | undefined = revision; id !== undefined && this.#replay.files.size > 0;) {
      if (seen.add(id).size % REVISIONS_PER_TURN === 0) await setImmediate();
      signal?.throwIfAborted();
      onProgress?.(seen.size);
      const treeLog = readTreeLog(this.#walk.root, id, { encoding });
      if (!treeLog) this.#walk.annotated.cutCause ??= `the log of ${id} was pruned from the tree`;
      // The archive's copy of a pruned log still leads on to older revisions.
      const log: RevisionEvent | undefined = treeLog ?? (await this.#walk.finder.log(id));
      if (!log) return;
      await this.#undo(log, treeLog !== undefined);
      const ancestor: string | undefined = await this.#ancestorOf(id, log);
      if (ancestor !== undefined && seen.has(ancestor)) {
        throw loopError(ancestor, logPath(this.#walk.root, id));
      }
      id = ancestor;
    }
  }

  async #undo(log: RevisionEvent, isCredited: boolean): Promise<void> {
    const replay = this.#replay;
    const writer = isCredited ? summarize(log) : null;
    // An import's log does not list the control files.
    if (log.kind === 'import') for (const path of replay.files.keys()) replay.settle(path, writer);
    replay.beginRevision(log, writer);
    const edited = log.paths.flatMap(({ path, status }) =>
      status === 'modified' && replay.files.has(path) ? path : [],
    );
    const [first] = edited;
    if (first !== undefined) {
      await this.#walk.onChangeset?.(log.id, first);
      const changeset =
        this.#walk.kept.covering(log.id, edited) ?? (await this.#walk.finder.changeset(log.id));
      if (!changeset) this.#walk.annotated.cutCause ??= this.#walk.finder.explainAbsence(log.id);
      const renames = new Renames(log.paths, 'backwards');
      for (const path of edited) {
        const hunks = changeset && hunksOf(changeset, path, this.#walk.encoding);
        if (hunks) this.#undoEdit(renames.apply(path), path, hunks);
        else replay.settle(path, changeset ? writer : null);
      }
    }
    replay.endRevision();
  }

  #undoEdit(oldPath: string, newPath: string, hunks: readonly HunkEvent[]): void {
    this.#replay.write({ type: 'file', oldPath, newPath, status: 'modified', binary: false });
    for (const hunk of hunks) this.#replay.write(hunk);
  }

  async #ancestorOf(id: string, { continuationOf }: RevisionEvent): Promise<string | undefined> {
    const { noContinuation, oneVersion, lastRevision } = this.#walk;
    if (id === lastRevision) {
      this.#walk.annotated.cutCause ??= `the callback stopped at ${id}`;
      return undefined;
    }
    if (continuationOf !== undefined) {
      const isBarred = oneVersion && versionOf(continuationOf) !== versionOf(id);
      if (!noContinuation && !isBarred) return continuationOf;
      this.#walk.annotated.cutCause ??= `the tag ${id} is not followed`;
      return undefined;
    }
    if (levelOf(id) !== 'version-0') {
      const level = previousLevel(levelOf(id));
      return level && `${versionOf(id)}--${level}`;
    }
    // The tree's logs cannot tell, as the newest ones before the seal may have been pruned.
    const sealed = await this.#walk.finder.sealedRevision(id);
    if (sealed === undefined)
      this.#walk.annotated.cutCause ??= this.#walk.finder.explainAbsence(id);
    return sealed;
  }
}

/** How a changeset edits a file; undefined if the file took the place of a symlink. */
function hunksOf(changeset: Patches, path: string, encoding: string): HunkEvent[] | undefined {
  try {
    const patch = changeset.patchOf(path);
    if (patch) return parsePatch(patch, encoding);
    const entry = changeset.entry(path);
    if (!entry) {
      throw new RevstreamError('BAD_ARCHIVE', `the changeset lacks ${path}, which its log lists`);
    }
    const { before, after } = entry;
    if (before?.kind === 'symlink') return undefined;
    // tla stores both versions whole if either is binary.
    return before && after ? rangesOf(editsBetween(before.content, after.content, encoding)) : [];
  } catch (error) {
    throw withPath(error, changeset.source);
  }
}

/** The edits as hunks without lines or context. */
function rangesOf(edits: readonly Edit[]): HunkEvent[] {
  let shift = 0;
  return edits.map(({ start, removedCount: oldLines, inserted: { length: newLines } }) => {
    const [oldStart, newStart] = [start + Math.sign(oldLines), start + shift + Math.sign(newLines)];
    shift += newLines - oldLines;
    return { type: 'hunk', oldStart, oldLines, newStart, newLines, heading: '', lines: [] };
  });
}
