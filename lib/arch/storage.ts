import { checkEncoding } from '../../streams/core/encoding.js';
import { RevstreamError } from '../../streams/core/error.js';
import type { StageOptions } from '../../streams/core/options.js';
import { collect, eventSource, type Source } from '../../streams/core/source.js';
import { describeRevision, type RevisionDesc } from '../../streams/history/revision-desc.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import type { VersionEvent } from '../../streams/tla/events.js';
import { type ArchName, formatArchName, isLevel } from '../../streams/tla/names.js';
import type { ArchiveReadOptions } from './archive-folder.js';
import type { ArchiveReader } from './archive-reader.js';
import { type ArchCategoryInfo, ArchiveView } from './archive-view.js';
import type { ArchChangeset } from './changeset.js';
import { type ArchMember, checkUnused, limitsOf, writeFolder } from './members.js';
import { defaultArchive } from './params.js';
import { asCheckout } from './revision-tree.js';
import { type ArchNameInput, isAlias, localName, readName, toParts } from './working-name.js';

export interface ArchStorageOptions extends ArchiveReadOptions, StageOptions {
  /** What methods work on when they are given no name. */
  workingName?: ArchNameInput | undefined;
}

export interface ArchBrowseOptions extends StageOptions {
  /** True follows each version by the logs of its revisions. */
  revisions?: boolean | undefined;
}

const newest = new WeakMap<object, unknown>();

/**
 * Archives, wherever they are kept. A method's name argument defaults to the working name, and may
 * leave out the archive. FIRST and LATEST can stand for its version and its level.
 */
export abstract class ArchStorage<Options extends ArchStorageOptions = ArchStorageOptions> {
  #options: Options | undefined;
  #workingName: ArchName | undefined;

  constructor(options?: Options) {
    this.init(options);
    newest.set(new.target, this);
  }

  /** The storage of this class that was made last; a new one if there is none. */
  static instance<Storage>(this: new () => Storage): Storage {
    return (newest.get(this) as Storage | undefined) ?? new this();
  }

  /** Starts afresh, as a new storage with these options would. */
  init(options?: Options): this {
    checkEncoding(options?.encoding);
    limitsOf(options ?? {});
    this.workingName = options?.workingName;
    this.#options = options;
    return this;
  }

  get workingName(): string | undefined {
    return this.#workingName && formatArchName(this.#workingName);
  }

  set workingName(name: ArchNameInput | undefined) {
    this.#workingName = name === undefined ? undefined : readName(name);
  }

  /** The working name's parts, from the archive on. An absent branch is empty. */
  get workingNames(): string[] {
    return toParts(this.#workingName ?? {});
  }

  set workingNames(parts: readonly string[]) {
    this.workingName = parts.length === 0 ? undefined : parts;
  }

  /** Replaces FIRST and LATEST in the working name by what they stand for now, and gives it. */
  async fixupNameAlias(): Promise<string | undefined> {
    const { version, level } = this.#workingName ?? {};
    if (isAlias(version) || isAlias(level)) {
      this.#workingName = (await this.#locate(undefined, 'level', 'category')).name;
    }
    return this.workingName;
  }

  /** The names of the archives that this storage holds. */
  async archives(): Promise<string[]> {
    this.#options?.signal?.throwIfAborted();
    return this.listArchives();
  }

  async isArchiveManaged(name?: ArchNameInput): Promise<boolean> {
    const archive = await this.#archiveOf(this.#nameOf(name));
    return archive !== undefined && (await this.archives()).includes(archive);
  }

  /** As `app`. */
  async categories(archive?: ArchNameInput): Promise<string[]> {
    return (await this.#locate(archive, 'archive')).view.reader.categories();
  }

  /** As `app--main`; plain `app` where versions have no branch. */
  async branches(category?: ArchNameInput): Promise<string[]> {
    const { view, name } = await this.#locate(category, 'category');
    return view.branches(name);
  }

  /** As `app--main--1.0`. */
  async versions(branch?: ArchNameInput): Promise<string[]> {
    const { view, name } = await this.#locate(branch, 'branch', 'category');
    return view.versions(name);
  }

  /** As `patch-3`, oldest first. */
  async revisions(version?: ArchNameInput): Promise<string[]> {
    const { view, name } = await this.#locate(version, 'version');
    return view.levels(name);
  }

  async getRevisionDescs(version?: ArchNameInput): Promise<RevisionDesc[]> {
    const { view, name } = await this.#locate(version, 'version');
    const descs: RevisionDesc[] = [];
    for await (const log of view.logs(name)) descs.push(describeRevision(log));
    return descs;
  }

  /** An archive's categories, branches and versions, with each version's range of levels. */
  async expandedArchiveInfo(archive?: ArchNameInput): Promise<ArchCategoryInfo[]> {
    return (await this.#locate(archive, 'archive')).view.outline();
  }

  /** The full names of all revisions in all archives. */
  expandedRevisions(): Promise<string[]> {
    return collect<string>(this.streamRevisions());
  }

  /** The full names of the revisions within `scope`; without one, of those in all archives. */
  streamRevisions(scope?: ArchNameInput, options?: StageOptions): Source<string> {
    return this.#stream(scope, options, async function* (view, name) {
      for await (const { version, levels } of view.walk(name)) {
        yield levels.map((level) => `${view.archive}/${version}--${level}`);
      }
    });
  }

  /** The logs of the same revisions. */
  streamLogs(scope?: ArchNameInput, options?: StageOptions): Source<RevisionEvent> {
    return this.#stream(scope, options, async function* (view, name) {
      for await (const log of view.logs(name)) yield [log];
    });
  }

  /** The versions within `scope`, as `parseBrowse` gives them. */
  browse(
    scope?: ArchNameInput,
    options: ArchBrowseOptions = {},
  ): Source<VersionEvent | RevisionEvent> {
    return this.#stream(scope, options, async function* (view, name) {
      for await (const event of view.browse(name, options.revisions ?? false)) yield [event];
    });
  }

  /** A revision may also be given as a level of the working version. */
  async getRevisionLog(revision?: ArchNameInput): Promise<RevisionEvent> {
    const { view, name } = await this.#locateRevision(revision);
    return view.read(name, (local) => view.reader.log(local));
  }

  getLog(): Promise<RevisionEvent> {
    return this.getRevisionLog();
  }

  /** The changeset is held in memory, and is also written to `folder` if that is given. */
  async getRevisionChangeset(revision?: ArchNameInput, folder?: string): Promise<ArchChangeset> {
    if (folder !== undefined) checkUnused(folder);
    const { view, name } = await this.#locateRevision(revision);
    const changeset = await view.read(name, (local) => view.reader.changeset(local));
    if (!changeset) {
      const reason = `${formatArchName(name)} is an import, which has a tree and no changeset`;
      throw new RevstreamError('NOT_FOUND', reason);
    }
    if (folder !== undefined) changeset.saveTo(folder);
    return changeset;
  }

  getChangeset(folder?: string): Promise<ArchChangeset> {
    return this.getRevisionChangeset(undefined, folder);
  }

  /** All of a revision's files by path. With `folder`, it is also checked out there. */
  async getRevisionTree(
    revision?: ArchNameInput,
    folder?: string,
  ): Promise<Map<string, ArchMember>> {
    if (folder !== undefined) checkUnused(folder);
    const { view, name } = await this.#locateRevision(revision);
    const stored = await view.read(name, (local) => view.reader.tree(local));
    const members = asCheckout(
      stored,
      `${view.archive}/${localName(name, 'version')}`,
      this.#options,
    );
    if (folder !== undefined) writeFolder(folder, members);
    return members;
  }

  protected get options(): Options | undefined {
    return this.#options;
  }

  protected abstract listArchives(): string[] | Promise<string[]>;

  /** Undefined for an archive that is not here. */
  protected abstract openArchive(
    archive: string,
    signal: AbortSignal | undefined,
  ): ArchiveReader | undefined | Promise<ArchiveReader | undefined>;

  #nameOf(input: ArchNameInput | undefined): ArchName {
    return input === undefined ? (this.#workingName ?? {}) : readName(input);
  }

  async #archiveOf(name: ArchName): Promise<string | undefined> {
    const named = name.archive ?? this.#workingName?.archive;
    if (named !== undefined) return named;
    const archives = await this.archives();
    return archives.length === 1 ? archives[0] : defaultArchive();
  }

  async #view(archive: string, signal = this.#options?.signal): Promise<ArchiveView> {
    signal?.throwIfAborted();
    const reader = await this.openArchive(archive, signal);
    if (reader) return new ArchiveView(archive, reader);
    const known = (await this.archives()).join(', ') || 'none';
    throw new RevstreamError('NOT_FOUND', `there is no archive ${archive}; known here: ${known}`);
  }

  /** The archive of a name, and that name cut after `last`. It must have the part `needed`. */
  async #locate(
    input: ArchNameInput | undefined,
    last: keyof ArchName,
    needed = last,
    signal?: AbortSignal,
  ): Promise<{ view: ArchiveView; name: ArchName }> {
    const given = this.#nameOf(input);
    const archive = await this.#archiveOf(given);
    const name = { ...given, ...(archive !== undefined && { archive }) };
    if (archive === undefined || name[needed] === undefined) {
      const lacking = archive === undefined ? 'archive' : needed;
      const text = formatArchName(name) || 'the working name';
      throw new RevstreamError('BAD_NAME', `${text} names no ${lacking}, which is needed here`);
    }
    const view = await this.#view(archive, signal);
    const local = localName(name, last);
    return { view, name: await view.resolve(local === '' ? {} : readName(local)) };
  }

  #locateRevision(input?: ArchNameInput): Promise<{ view: ArchiveView; name: ArchName }> {
    const isBareLevel = typeof input === 'string' && (isLevel(input) || isAlias(input));
    if (!isBareLevel) return this.#locate(input, 'level');
    const name = { ...this.#workingName, level: input };
    if (name.version) return this.#locate(name, 'level');
    const reason = `${input} is only a level, and there is no working version`;
    throw new RevstreamError('BAD_NAME', reason);
  }

  #stream<Item>(
    scope: ArchNameInput | undefined,
    options: StageOptions | undefined,
    produce: (view: ArchiveView, name: ArchName) => AsyncIterable<Item[]>,
  ): Source<Item> {
    const signal = options?.signal ?? this.#options?.signal;
    return eventSource((stopped) => this.#eachArchive(scope, stopped, produce), { signal });
  }

  async *#eachArchive<Item>(
    scope: ArchNameInput | undefined,
    signal: AbortSignal,
    produce: (view: ArchiveView, name: ArchName) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    for (const each of scope === undefined ? await this.archives() : [scope]) {
      const { view, name } = await this.#locate(each, 'level', 'archive', signal);
      yield* produce(view, name);
    }
  }
}
