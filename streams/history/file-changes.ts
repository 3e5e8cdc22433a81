// One flat row for each file of each revision, from its diff, its listed paths, or both.
import type { Core, Emit } from '../core/core.js';
import { quote, RevstreamError } from '../core/error.js';
import type { NoticeEvent } from '../core/notice.js';
import type { ProblemEvent } from '../core/problem.js';
import {
  type ChangedPath,
  type FileStatus,
  isShallowEnd,
  type RevisionEvent,
} from '../core/revision.js';
import type { FileEndEvent, FileEvent } from '../diff/events.js';
import { type CheckpointEvent, cutNotice, type RevisionDroppedEvent } from '../log/checkpoint.js';
import type { LogEvent } from '../log/events.js';
import { isControlPath } from '../tla/names.js';

/** What one revision did to one file. Whatever the log does not tell is null. */
export interface FileChangeEvent {
  type: 'file-change';
  /** This and the next three are the revision's. A log with no author's date gives the committer's. */
  id: string;
  date: string | null;
  creator: string;
  email: string;
  /** The path after the revision; for a deleted file, the path it had. */
  path: string;
  /** Where a renamed or copied file came from. */
  oldPath: string | null;
  status: FileStatus | null;
  /** Lines. A binary file has no counts. */
  added: number | null;
  deleted: number | null;
  binary: boolean;
}

/** What `fileChanges` gives: the rows, and the events that pass through it. */
export type FileChangesEvent =
  FileChangeEvent | ProblemEvent | NoticeEvent | CheckpointEvent | RevisionDroppedEvent;

export type FileChangesInput = LogEvent | FileChangesEvent;

export class FileChangeMaker implements Core<FileChangesInput, FileChangesEvent> {
  readonly #emit: Emit<FileChangesEvent>;
  /** Undefined once its rows have been given. */
  #revision: RevisionEvent | undefined;
  #hasRevisions = false;
  /** The listed paths, from the revision's first diff on. */
  #listed: Map<string, ChangedPath> | undefined;
  #file: FileEvent | undefined;
  /** A diff shows a change of type as a deletion and then an addition. */
  #deletion: { change: ChangedPath; hash: string | undefined } | undefined;

  constructor(emit: Emit<FileChangesEvent>) {
    this.#emit = emit;
  }

  write(event: FileChangesInput): void {
    switch (event.type) {
      case 'revision':
        this.#startRevision(event);
        break;
      case 'file':
        if (!this.#hasRevisions) throw badEvent('a diff alone has no revision');
        // As in `git log --numstat`, a merge's comparison with all its parents counts for nothing.
        this.#file = event.combined ? undefined : event;
        break;
      case 'file-end':
        if (this.#file && this.#revision) this.#takeDiff(this.#revision, this.#file, event);
        break;
      case 'hunk':
      case 'text':
        break;
      default:
        this.#passOn(event);
    }
  }

  end(): void {
    const paths = this.#listed ? [] : (this.#revision?.paths ?? []);
    const cut = paths.find(({ abbreviated }) => abbreviated);
    this.#releaseDeletion();
    if (!cut) for (const change of paths) this.#give(change);
    this.#revision = this.#listed = this.#file = undefined;
    if (!cut) return;
    const reason = `--stat has cut the path ${quote(cut.path)} short: write the log with --numstat`;
    throw new RevstreamError('UNSUPPORTED_FORMAT', reason);
  }

  #startRevision(revision: RevisionEvent): void {
    this.end();
    this.#hasRevisions = true;
    if (revision.combined) return;
    this.#revision = revision;
    // A diff could add nothing to these, unless they are from a diffstat.
    const { paths, totals } = revision;
    if (paths.length > 0 && paths.every(isComplete) && !totals) this.end();
  }

  /** What is held comes first, so that the order does not depend on where checkpoints fall. */
  #passOn(event: FileChangesEvent): void {
    if (typeof event.type !== 'string') throw badEvent('put a parser before it');
    const isDiffWanted = this.#listed !== undefined || this.#revision?.paths.length === 0;
    if (event.type === 'problem' && isDiffWanted) this.#releaseDeletion();
    else if (event.type !== 'notice') this.end();
    this.#emit(event);
  }

  #takeDiff(revision: RevisionEvent, file: FileEvent, end: FileEndEvent): void {
    this.#listed ??= new Map(revision.paths.map((change) => [change.path, change]));
    const change = changeOf(file, end);
    const deletion = this.#deletion;
    if (file.status === 'added' && deletion?.change.path === change.path) {
      this.#deletion = undefined;
      const isSame = file.newHash !== undefined && file.newHash === deletion.hash;
      const counts = isSame ? { added: 0, deleted: 0 } : { added: end.added };
      this.#give({ ...change, ...deletion.change, ...counts, status: 'modified' });
      return;
    }
    this.#releaseDeletion();
    if (file.status === 'deleted') this.#deletion = { change, hash: file.oldHash };
    else this.#give(change);
  }

  #releaseDeletion(): void {
    if (this.#deletion) this.#give(this.#deletion.change);
    this.#deletion = undefined;
  }

  #give(change: ChangedPath): void {
    const revision = this.#revision;
    if (!revision || change.directory) return;
    if (isShallowEnd(revision)) {
      this.#revision = undefined;
      this.#emit(cutNotice(revision.id));
      return;
    }
    if (revision.system === 'arch' && isControlPath(change.path)) return;
    // People edit the diff of a mail and leave its diffstat, so the diff counts. But only a listing
    // knows a binary file that was just renamed.
    const listed = this.#listed?.get(change.path);
    const knowsMore = !isCounted(change) || (listed?.binary === true && isOnlyMoved(change));
    const counted = listed && knowsMore ? listed : change;
    const binary = counted.binary ?? false;
    this.#emit({
      type: 'file-change',
      id: revision.id,
      date: revision.date ?? revision.committer?.date ?? null,
      creator: revision.creator,
      email: revision.email,
      path: change.path,
      oldPath: change.oldPath ?? null,
      status: change.status ?? (change.oldPath === undefined ? null : 'renamed'),
      added: binary ? null : (counted.added ?? null),
      deleted: binary ? null : (counted.deleted ?? null),
      binary,
    });
  }
}

/** One file's diff, as a listing would give it. */
export function changeOf(file: FileEvent, { added, deleted, damaged }: FileEndEvent): ChangedPath {
  const { oldPath, newPath, status, binary } = file;
  const change: ChangedPath = { path: newPath ?? oldPath ?? '', status };
  if (oldPath !== null && oldPath !== change.path) change.oldPath = oldPath;
  if (binary) change.binary = true;
  else if (!damaged) Object.assign(change, { added, deleted });
  return change;
}

const isOnlyMoved = ({ added, deleted }: ChangedPath): boolean => added === 0 && deleted === 0;

const isCounted = ({ added, binary }: ChangedPath): boolean => binary ?? added !== undefined;

const isComplete = (change: ChangedPath): boolean =>
  isCounted(change) && change.status !== undefined && !change.abbreviated;

function badEvent(advice: string): RevstreamError {
  return new RevstreamError('BAD_EVENT', `fileChanges takes the events of a log: ${advice}`);
}
