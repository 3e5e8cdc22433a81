import { checkOptions, type OptionKinds, STAGE_OPTIONS } from '../../../streams/core/arguments.js';
import { RevstreamError } from '../../../streams/core/error.js';
import { checkEncoding } from '../../../streams/core/input/encoding.js';
import { collect, eventSource, type Source } from '../../../streams/core/node/source.js';
import type { StageOptions } from '../../../streams/core/options.js';
import {
  describeRevision,
  type RevisionDesc,
} from '../../../streams/history/bunches/revision-desc.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import type { VersionEvent } from '../../../streams/tla/events.js';
import { type ArchName, formatArchName, isLevel, versionOf } from '../../../streams/tla/names.js';
import { checkPath } from '../../system/files.js';
import type { ArchChangeset } from '../changeset/changeset.js';
import { type ArchMember, checkUnused, limitsOf, writeFolder } from '../changeset/members.js';
import { asCheckout } from './build-tree.js';
import { ARCHIVE_READ_OPTIONS, type ArchiveReadOptions } from './folder.js';
import { notifier } from './notices.js';
import { defaultArchive } from './params.js';
import type { ArchiveReader } from './reader.js';
import { type ArchCategoryInfo, Selection } from './selection.js';
import { type ArchNameInput, isAlias, localName, readName, toParts } from './working-name.js';

export interface ArchStorageOptions extends ArchiveReadOptions, StageOptions {
  /** What methods work on when they are given no name. */
  workingName?: ArchNameInput | undefined;
  /** The folders of archives that are not registered, for tags to lead into. */
  archives?: readonly string[] | undefined;
}

export interface ArchBrowseOptions extends StageOptions {
  /** True follows each version by the logs of its revisions. */
  revisions?: boolean | undefined;
}

export const STORAGE_OPTIONS: OptionKinds<ArchStorageOptions & { folder: string }> = {
  ...ARCHIVE_READ_OPTIONS,
  workingName: 'other',
  archives: 'strings',
  folder: 'string',
};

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
    options = checkOptions<ArchStorageOptions>('ArchStorage', options, STORAGE_OPTIONS) as Options;
    checkEncoding(options.encoding);
    limitsOf(options);
    this.workingName = options.workingName;
    this.#options = { ...options, onNotice: notifier(options.onNotice) };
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
    return (await this.#locate(archive, 'archive')).reader.categories();
  }

  /** As `app--main`; plain `app` where versions have no branch. */
  async branches(category?: ArchNameInput): Promise<string[]> {
    return (await this.#locate(category, 'category')).ask('branches');
  }

  /** As `app--main--1.0`. */
  async versions(branch?: ArchNameInput): Promise<string[]> {
    return (await this.#locate(branch, 'branch', 'category')).ask('versions');
  }

  /** As `patch-3`, oldest first. */
  async revisions(version?: ArchNameInput): Promise<string[]> {
    return (await this.#locate(version, 'version')).ask('levels');
  }

  async getRevisionDescs(version?: ArchNameInput): Promise<RevisionDesc[]> {
    const logs = (await this.#locate(version, 'version')).logs();
    return (await collect(logs)).map(describeRevision);
  }

  /** An archive's categories, branches and versions, with each version's range of levels. */
  async expandedArchiveInfo(archive?: ArchNameInput): Promise<ArchCategoryInfo[]> {
    return (await this.#locate(archive, 'archive')).outline();
  }

  /** The full names of all revisions in all archives. */
  expandedRevisions(): Promise<string[]> {
    return collect<string>(this.streamRevisions());
  }

  /** The full names of the revisions within `scope`; without one, of those in all archives. */
  streamRevisions(scope?: ArchNameInput, options?: StageOptions): Source<string> {
    options = checkOptions('streamRevisions', options, STAGE_OPTIONS);
    return this.#stream(scope, options, async function* (selection) {
      for await (const { version, levels } of selection.walk()) {
        yield levels.map((level) => `${selection.name.archive}/${version}--${level}`);
      }
    });
  }

  /** The logs of the same revisions. */
  streamLogs(scope?: ArchNameInput, options?: StageOptions): Source<RevisionEvent> {
    options = checkOptions('streamLogs', options, STAGE_OPTIONS);
    return this.#stream(scope, options, async function* (selection) {
      for await (const log of selection.logs()) yield [log];
    });
  }

  /** The versions within `scope`, as `parseBrowse` gives them. */
  browse(
    scope?: ArchNameInput,
    options: ArchBrowseOptions = {},
  ): Source<VersionEvent | RevisionEvent> {
    options = checkOptions('browse', options, { ...STAGE_OPTIONS, revisions: 'other' });
    return this.#stream(scope, options, async function* (selection) {
      for await (const event of selection.browse(options.revisions ?? false)) yield [event];
    });
  }

  /** A revision may also be given as a level of the working version. */
  async getRevisionLog(revision?: ArchNameInput): Promise<RevisionEvent> {
    return (await this.#locateRevision(revision)).ask('log');
  }

  getLog(): Promise<RevisionEvent> {
    return this.getRevisionLog();
  }

  /** The changeset is held in memory, and is also written to `folder` if that is given. */
  async getRevisionChangeset(revision?: ArchNameInput, folder?: string): Promise<ArchChangeset> {
    if (folder !== undefined) checkUnused((folder = checkPath('the folder', folder)));
    const selection = await this.#locateRevision(revision);
    const changeset = await selection.ask('changeset');
    if (!changeset) {
      const reason = `${formatArchName(selection.name)} is an import, which has a tree and no changeset`;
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
    if (folder !== undefined) checkUnused((folder = checkPath('the folder', folder)));
    const selection = await this.#locateRevision(revision);
    const version = versionOf(formatArchName(selection.name));
    const members = asCheckout(await selection.ask('tree'), version, this.#options);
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

  /** What a name selects once it is cut after `last`. It must have the part `needed`. */
  async #locate(
    input: ArchNameInput | undefined,
    last: keyof ArchName,
    needed = last,
    signal = this.#options?.signal,
  ): Promise<Selection> {
    const given = this.#nameOf(input);
    const archive = await this.#archiveOf(given);
    const name = { ...given, ...(archive !== undefined && { archive }) };
    if (archive === undefined || name[needed] === undefined) {
      const lacking = archive === undefined ? 'archive' : needed;
      const text = formatArchName(name) || 'the working name';
      throw new RevstreamError('BAD_NAME', `${text} names no ${lacking}, which is needed here`);
    }
    signal?.throwIfAborted();
    const reader = await this.openArchive(archive, signal);
    const local = localName(name, last);
    if (reader)
      return new Selection(archive, local === '' ? {} : readName(local), reader).resolve();
    const known = (await this.archives()).join(', ') || 'none';
    throw new RevstreamError('NOT_FOUND', `there is no archive ${archive}; known here: ${known}`);
  }

  #locateRevision(input?: ArchNameInput): Promise<Selection> {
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
    produce: (selection: Selection) => AsyncIterable<Item[]>,
  ): Source<Item> {
    const signal = options?.signal ?? this.#options?.signal;
    return eventSource((stopped) => this.#eachArchive(scope, stopped, produce), { signal });
  }

  async *#eachArchive<Item>(
    scope: ArchNameInput | undefined,
    signal: AbortSignal,
    produce: (selection: Selection) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    for (const each of scope === undefined ? await this.archives() : [scope]) {
      yield* produce(await this.#locate(each, 'level', 'archive', signal));
    }
  }
}
