import { existsSync, lstatSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { checkOptions, type OptionKinds, STAGE_OPTIONS } from '../../../streams/core/arguments.js';
import { RevstreamError } from '../../../streams/core/error.js';
import { checkEncoding, decodeText } from '../../../streams/core/input/encoding.js';
import { collect, eventSource, type Source } from '../../../streams/core/node/source.js';
import type { StageOptions } from '../../../streams/core/options.js';
import {
  describeRevision,
  type RevisionDesc,
} from '../../../streams/history/bunches/revision-desc.js';
import type { AnnotateEvent } from '../../../streams/history/events.js';
import type { HistoryEvent } from '../../../streams/history/path-history.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import type { ChangeEvent, EntryEvent } from '../../../streams/tla/events.js';
import { archiveOf, isLevel, parseArchName } from '../../../streams/tla/names.js';
import { annotatePath } from '../../annotate/annotate-path.js';
import { type NoticeOptions, notifier, type Notify } from '../../arch/archive/notices.js';
import { RevisionFinder, type FinderOptions } from '../../arch/archive/revision-finder.js';
import type { ArchChangeset } from '../../arch/changeset/changeset.js';
import { ArchInventory } from '../../arch/inventory/inventory.js';
import { type InventoryOptions, readInventory } from '../../arch/inventory/read.js';
import { treeRoot } from '../../arch/inventory/tree-root.js';
import { type AncestryOptions, previousRevision } from '../../arch/tree/ancestry.js';
import { committedPathOf, historyBatches } from '../../arch/tree/committed-path.js';
import {
  ancestryLogs,
  missingLogs,
  missingRevisions,
  treeHistory,
  treeLogs,
  uncommittedMerges,
} from '../../arch/tree/history.js';
import {
  logRevisions,
  logVersions,
  readTreeLog,
  treeRevision,
  treeVersion,
} from '../../arch/tree/logs.js';
import {
  uncommittedChanges,
  uncommittedChangeset,
  uncommittedDiff,
} from '../../arch/tree/uncommitted.js';
import { inBatches } from '../../system/batches.js';
import { checkPath, fileError } from '../../system/files.js';
import { pathArgument, runTla } from '../../system/tla.js';
import {
  ANNOTATE_OPTIONS,
  annotateTreeFile,
  type ArchAnnotateOptions,
  type ArchAnnotation,
} from './annotate-lists.js';
import {
  type ArchCommitOptions,
  type ArchImportOptions,
  COMMIT_OPTIONS,
  commitArguments,
  draftLogPath,
  IMPORT_OPTIONS,
  importArguments,
} from './commit-arguments.js';
import {
  type ArchHistoryDesc,
  type ArchHistoryOptions,
  type Collecting,
  collectThrough,
  describeHistory,
  HISTORY_OPTIONS,
} from './history-lists.js';

export interface ArchTreeOptions extends NoticeOptions {
  /** The folders of archives that are not registered, or of libraries. */
  archives?: readonly string[] | undefined;
  /** How to read text that is not UTF-8; `windows-1252` by default. */
  encoding?: string | undefined;
}

const TREE_OPTIONS: OptionKinds<ArchTreeOptions> = {
  archives: 'strings',
  encoding: 'other',
  onNotice: 'function',
};

/** One version, several, or `*` for all that the tree has logs of. */
export type ArchVersionChoice = string | readonly string[];

export type ArchTreeCache = 'missingRevisions' | 'missingRevisionDescs';

/** Runs a synchronous read, so that its failure is a rejection like any other. */
const soon = <Result>(read: () => Result): Promise<Result> => Promise.resolve().then(read);

function checkExists(path: string): void {
  try {
    lstatSync(path);
  } catch (error) {
    throw fileError(error, path);
  }
}

/**
 * An Arch working tree. Paths are relative to its root, or absolute. A version defaults to the
 * tree's and may leave out the archive; a revision may be a bare level. Results are full names.
 */
export class ArchTree {
  /** An absolute path. */
  readonly root: string;
  readonly #options: FinderOptions;
  readonly #notify: Notify;
  readonly #caches = {
    missingRevisions: new Map<string, string[]>(),
    missingRevisionDescs: new Map<string, RevisionDesc[]>(),
  };

  /** `folder` is the tree's root or any folder in it. */
  constructor(folder = '.', options: ArchTreeOptions = {}) {
    const { archives = [], encoding, onNotice } = checkOptions('ArchTree', options, TREE_OPTIONS);
    folder = checkPath('the folder', folder);
    checkExists(folder);
    this.root = treeRoot(folder);
    this.#options = { archives, encoding: checkEncoding(encoding), onNotice };
    this.#notify = notifier(onNotice);
  }

  // Versions and logs

  getVersion(): Promise<string> {
    return soon(() => treeVersion(this.root));
  }

  /** Undefined before the import. */
  getRevision(): Promise<string | undefined> {
    return soon(() => treeRevision(this.root));
  }

  /** The revision before this one in its version; undefined for `base-0`. */
  async getPreviousRevision(revision?: string): Promise<string | undefined> {
    const from = revision === undefined ? await this.getRevision() : this.#revision(revision);
    return from && previousRevision(this.root, from);
  }

  getLogVersions(): Promise<string[]> {
    return soon(() => logVersions(this.root, this.#notify));
  }

  getLogRevisions(version?: ArchVersionChoice): Promise<string[]> {
    return soon(() =>
      this.#versions(version).flatMap((each) => logRevisions(this.root, each, this.#notify)),
    );
  }

  /** Undefined if the tree lacks that log. */
  getLog(revision: string): Promise<RevisionEvent | undefined> {
    return soon(() => readTreeLog(this.root, this.#revision(revision), this.#options));
  }

  streamLogs(version?: ArchVersionChoice, options?: StageOptions): Source<RevisionEvent> {
    options = checkOptions('streamLogs', options, STAGE_OPTIONS);
    const logs = (): Iterable<RevisionEvent> =>
      treeLogs(this.root, this.#versions(version), { ...this.#options, onNotice: this.#notify });
    return eventSource(() => inBatches(logs()), options);
  }

  getLogs(version?: ArchVersionChoice): Promise<RevisionEvent[]> {
    return collect<RevisionEvent>(this.streamLogs(version));
  }

  async getLogRevisionDescs(version?: ArchVersionChoice): Promise<RevisionDesc[]> {
    return (await this.getLogs(version)).map(describeRevision);
  }

  // Ancestry and history, newest first

  streamAncestry(options?: ArchHistoryOptions): Source<RevisionEvent> {
    options = checkOptions('streamAncestry', options, HISTORY_OPTIONS);
    return eventSource(() => inBatches(this.#ancestry(options)), options);
  }

  getAncestryLogs<Result = RevisionEvent>(
    options: ArchHistoryOptions & Collecting<[log: RevisionEvent], Result> = {},
  ): Promise<Result[]> {
    options = checkOptions('getAncestryLogs', options, HISTORY_OPTIONS);
    return collectThrough(this.#ancestry(options), (log): [RevisionEvent] => [log], options);
  }

  /** The revisions that changed a file or folder, through its renames; without a path, all. */
  streamHistory(path = '', options?: ArchHistoryOptions): Source<HistoryEvent> {
    options = checkOptions('streamHistory', options, HISTORY_OPTIONS);
    const place = { root: this.root, scope: this.#path(path) };
    return eventSource(
      (signal) => historyBatches(place, this.#with({ ...options, signal })),
      options,
    );
  }

  async getHistoryRevisionDescs<Result = ArchHistoryDesc>(
    path = '',
    options: ArchHistoryOptions &
      Collecting<[desc: ArchHistoryDesc, log: RevisionEvent], Result> = {},
  ): Promise<Result[]> {
    options = checkOptions('getHistoryRevisionDescs', options, HISTORY_OPTIONS);
    return collectThrough(
      await this.#history(this.#path(path), options),
      (log): [ArchHistoryDesc, RevisionEvent] => [describeHistory(log), log],
      options,
    );
  }

  // Annotate

  /** Every line of a file, or of each file under a folder, with the revision that wrote it. */
  streamAnnotations(path = '', options?: AncestryOptions & StageOptions): Source<AnnotateEvent> {
    options = checkOptions('streamAnnotations', options, HISTORY_OPTIONS);
    const { archives, encoding, signal, oneVersion, noContinuation } = this.#with(options);
    const settings = {
      archives,
      encoding,
      signal,
      oneVersion,
      noContinuation,
      system: 'arch',
    } as const;
    return annotatePath(resolve(this.root, this.#path(path)), settings);
  }

  async getAnnotateRevisionDescs<Result = ArchHistoryDesc>(
    path: string,
    options: ArchAnnotateOptions<Result> = {},
  ): Promise<ArchAnnotation<Result>> {
    options = checkOptions('getAnnotateRevisionDescs', options, ANNOTATE_OPTIONS);
    return annotateTreeFile(this.root, this.#path(path), this.#with(options));
  }

  // The working files

  getInventory(options?: InventoryOptions): Promise<ArchInventory> {
    return ArchInventory.read(this.root, options);
  }

  streamInventory(options?: InventoryOptions): Source<EntryEvent> {
    return readInventory(this.root, options);
  }

  getChanges(options?: StageOptions): Promise<ChangeEvent[]> {
    options = checkOptions('getChanges', options, STAGE_OPTIONS);
    return uncommittedChanges(this, this.#with(options));
  }

  /** Has tla write the uncommitted changes to `folder`, which must not exist and is kept. */
  getChangeset(folder: string, options?: StageOptions): Promise<ArchChangeset> {
    folder = checkPath('the folder', folder);
    options = checkOptions('getChangeset', options, STAGE_OPTIONS);
    return uncommittedChangeset(this.root, folder, this.#with(options));
  }

  /** A file's uncommitted changes as a unified diff; empty if there are none. */
  async getFileDiff(path: string, options?: StageOptions): Promise<string> {
    options = checkOptions('getFileDiff', options, STAGE_OPTIONS);
    return uncommittedDiff(this.root, this.#path(path), this.#with(options));
  }

  // Merged and missing revisions

  /** The revisions that were merged in since the last commit. */
  getMergedRevisions(): Promise<string[]> {
    return soon(() => uncommittedMerges(this.root, this.#notify));
  }

  async getMergedRevisionSummaries(): Promise<Map<string, string>> {
    const summaryOf = (revision: string): string =>
      readTreeLog(this.root, revision, this.#options)?.summary ?? '';
    return new Map((await this.getMergedRevisions()).map((id) => [id, summaryOf(id)]));
  }

  /** The output of `tla log-for-merge`. */
  async getMergedLogText(): Promise<string> {
    return decodeText(await runTla(['log-for-merge'], { cwd: this.root }), this.#options.encoding);
  }

  /** The archive's revisions that the tree has no log of. The answer is cached. */
  getMissingRevisions(version?: string, options?: StageOptions): Promise<string[]> {
    options = checkOptions('getMissingRevisions', options, STAGE_OPTIONS);
    return this.#cached(this.#caches.missingRevisions, version, (name) =>
      missingRevisions(this.root, name, new RevisionFinder(this.#with(options))),
    );
  }

  /** The same revisions in brief, by their full names. The answer is cached. */
  async getMissingRevisionDescs(
    version?: string,
    options?: StageOptions,
  ): Promise<Map<string, RevisionDesc>> {
    const descs = await this.#cached(this.#caches.missingRevisionDescs, version, async (name) =>
      (await collect<RevisionEvent>(this.streamMissingLogs(name, options))).map(describeRevision),
    );
    return new Map(descs.map((desc) => [desc.id, desc]));
  }

  streamMissingLogs(version?: string, options?: StageOptions): Source<RevisionEvent> {
    options = checkOptions('streamMissingLogs', options, STAGE_OPTIONS);
    return eventSource(
      (signal) =>
        missingLogs(this.root, this.#version(version), new RevisionFinder(this.#with({ signal }))),
      options,
    );
  }

  /** Clears these caches, or all. Writing through this object clears them too. */
  clearCache(...keys: ArchTreeCache[]): this {
    for (const key of keys.length > 0 ? keys : (Object.keys(this.#caches) as ArchTreeCache[])) {
      if (!Object.hasOwn(this.#caches, key)) {
        throw new RevstreamError('BAD_OPTION', `there is no cache named ${key}`);
      }
      this.#caches[key].clear();
    }
    return this;
  }

  // Writing, through tla

  async setVersion(version: string): Promise<void> {
    await this.#write(['set-tree-version', this.#version(version)]);
  }

  async addLogVersion(version: string): Promise<void> {
    await this.#write(['add-log-version', this.#version(version)]);
  }

  /** Gives files explicit ids: new ones, or for one file the `id` given. */
  async add(
    files: string | readonly string[],
    options: { id?: string | undefined } = {},
  ): Promise<void> {
    const { id } = checkOptions('add', options, { id: 'string' });
    const paths = this.#pathArguments(files);
    if (id !== undefined && paths.length > 1) {
      throw new RevstreamError('BAD_OPTION', 'several files cannot have the same id');
    }
    // tla would leave an id without a file, which then stops every commit.
    for (const path of paths) checkExists(resolve(this.root, path));
    const idArguments = id === undefined ? [] : ['--id', id];
    if (paths.length > 0)
      await this.#write(['add-id', '--stop-on-error', ...idArguments, ...paths]);
  }

  /** Removes files' explicit ids. The files stay. */
  async delete(files: string | readonly string[]): Promise<void> {
    const paths = this.#pathArguments(files);
    if (paths.length > 0) await this.#write(['delete-id', ...paths]);
  }

  /** Moves a file's explicit id. Moving the file is up to the caller. */
  async move(from: string, to: string): Promise<void> {
    await this.#write(['move-id', ...this.#pathArguments([from, to])]);
  }

  /** The path of the draft log, which is created if it is not there. */
  async makeLog(): Promise<string> {
    const path = draftLogPath(this.root, this.#version());
    if (!existsSync(path)) await this.#write(['make-log']);
    return path;
  }

  /** Archives the tree as `base-0`, and gives that revision's name. */
  async import(options: ArchImportOptions = {}, version?: string): Promise<string> {
    options = checkOptions('import', options, IMPORT_OPTIONS);
    const name = this.#version(version);
    await this.#write(importArguments(this.root, name, options), options);
    return `${name}--base-0`;
  }

  /** Gives the new revision's name. */
  async commit(options: ArchCommitOptions = {}, version?: string): Promise<string> {
    options = checkOptions('commit', options, COMMIT_OPTIONS);
    const name = this.#version(version);
    const files = options.files?.map((path) => this.#path(path));
    await this.#write(commitArguments(this.root, name, { ...options, files }), options);
    return logRevisions(this.root, name).at(-1) ?? name;
  }

  async #write(args: string[], { signal }: StageOptions = {}): Promise<void> {
    this.clearCache();
    await runTla(args, { cwd: this.root, signal });
  }

  async #cached<Item>(
    cache: Map<string, Item[]>,
    version: string | undefined,
    read: (version: string) => Promise<Item[]>,
  ): Promise<Item[]> {
    const name = this.#version(version);
    const items = cache.get(name) ?? (await read(name));
    cache.set(name, items);
    return structuredClone(items);
  }

  /** A method's options, and the tree's own. */
  #with<Options extends StageOptions & NoticeOptions>(options?: Options): Options & FinderOptions {
    const onNotice = options?.onNotice ?? this.#options.onNotice;
    return { ...(options as Options), ...this.#options, onNotice };
  }

  #ancestry(options?: ArchHistoryOptions): Iterable<RevisionEvent> {
    return ancestryLogs(this.root, this.#with(options));
  }

  async #history(path: string, options: ArchHistoryOptions): Promise<Iterable<HistoryEvent>> {
    const settings = this.#with(options);
    return treeHistory(this.root, await committedPathOf(this.root, path, settings), settings);
  }

  #version(version?: string): string {
    return version === undefined ? treeVersion(this.root) : this.#withArchive(version, 'version');
  }

  #versions(choice: ArchVersionChoice | undefined): string[] {
    if (choice === '*') return logVersions(this.root, this.#notify);
    return Array.isArray(choice)
      ? choice.flatMap((each: string) => this.#versions(each))
      : [this.#version(choice as string | undefined)];
  }

  #revision(revision: string): string {
    return isLevel(revision)
      ? `${this.#version()}--${revision}`
      : this.#withArchive(revision, 'revision');
  }

  #withArchive(name: string, kind: 'version' | 'revision'): string {
    if (parseArchName(name, kind).archive !== undefined) return name;
    return `${archiveOf(this.#version())}/${name}`;
  }

  /** A path from the root, with `/` between its parts; empty for the root. */
  #path(path: string): string {
    const inner = relative(this.root, resolve(this.root, checkPath('the path', path))).replaceAll(
      sep,
      '/',
    );
    if (!/^\.\.(?:\/|$)/.test(inner) && !isAbsolute(inner)) return inner;
    throw new RevstreamError('UNSAFE_PATH', `this lies outside the tree at ${this.root}`, { path });
  }

  #pathArguments(files: string | readonly string[]): string[] {
    return [files].flat().map((path) => pathArgument(this.#path(path) || '.'));
  }
}
