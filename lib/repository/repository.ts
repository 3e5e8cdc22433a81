// What the pipelines and commands ask of a version control system. Each system's folder has a
// `repository.ts` that answers, and `systems.ts` checks it against this interface.
import type { StageOptions } from '../../streams/core/options.js';
import type { AnnotatedFiles } from '../../streams/history/annotate/annotated-files.js';
import type { NoticeEvent } from '../../streams/history/events.js';
import type { HistoryEvent } from '../../streams/history/path-history.js';
import type { LogOptions } from '../../streams/log/any-log.js';
import type { RevisionLists, TableOptions } from '../../streams/log/checkpoint.js';
import type { LogEvent } from '../../streams/log/events.js';
import type { ChangeEvent } from '../../streams/tla/events.js';
import type { BlameOptions } from '../git/annotate/rules.js';
import type { GitLogChoices } from '../git/log/arguments.js';

/** A repository, opened at one path in it. A system ignores the options of another, but for those that it `lacks`. */
export interface Repository {
  /** The top of the working tree, a bare repository or an archive. */
  root: string;
  /** That path from the root, with `/` between its parts; empty for the root itself. */
  scope: string;
  /** Every revision. */
  log: (options: LogRequest) => AsyncIterable<(LogEvent | NoticeEvent)[]>;
  /** The same log, for a job that resumes. */
  lists: (options: LogRequest) => RevisionLists;
  /** The revisions that changed the path, newest first and through renames. */
  history: (options: HistoryOptions) => AsyncIterable<HistoryEvent[]>;
  /** The uncommitted changes of the whole working tree. */
  changes: (options: WalkOptions) => Promise<ChangeEvent[]>;
  /** Adds the selected files of the repository to `annotated`, and traces their lines. */
  annotate: (options: AnnotateRequest) => Promise<void>;
}

export type Work = Exclude<keyof Repository, 'root' | 'scope'>;

export interface RepositoryLogOptions extends LogOptions, GitLogChoices {}

interface LogRequest extends RepositoryLogOptions, TableOptions {}

interface ReadOptions extends StageOptions {
  /** How to read a line that is not UTF-8; `windows-1252` by default. */
  encoding?: string | undefined;
  /** Called for each revision that is read, with the count so far. */
  onProgress?: ((revisions: number) => void) | undefined;
  /** Arch: the folders of archives that are not registered, and of revision libraries. */
  archives?: readonly string[] | undefined;
  /** Arch: stop at the first tag. */
  noContinuation?: boolean | undefined;
  /** Arch: stop at the first tag from another version. */
  oneVersion?: boolean | undefined;
}

interface Checked {
  encoding: string;
}

type WalkOptions = ReadOptions & Checked;

interface HistoryOptions extends WalkOptions {
  /** False spares git the work of listing each commit's paths. */
  changedPaths: boolean;
  /** Told where the history is cut. */
  onNotice: (notice: NoticeEvent) => void;
}

export interface AnnotateOptions extends ReadOptions, BlameOptions {
  /** Annotates the files as of this revision, in place of the working tree. */
  revision?: string | undefined;
  /** Git: a file that keeps the result, so that the next run reads only the history since. */
  cache?: string | undefined;
}

interface AnnotateRequest extends Omit<AnnotateOptions, 'encoding'>, Checked {
  annotated: AnnotatedFiles;
  /** The lines are to be counted by owner. */
  forOwners: boolean;
  onNotice: (notice: NoticeEvent) => void;
}
