// One archive through any back end: aliases, walks, and the same errors from all of them.
import { setImmediate } from 'node:timers/promises';
import { RevstreamError } from '../../streams/core/error.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { createVersion } from '../../streams/tla/browse.js';
import type { VersionEvent } from '../../streams/tla/events.js';
import { type ArchName, parseArchName } from '../../streams/tla/names.js';
import type { ArchiveReader } from './archive-reader.js';
import { isAlias, localName } from './working-name.js';

export interface ArchVersionInfo {
  /** The number alone, as `1.0`. */
  version: string;
  /** The first and the last level; null for a version with no revisions. */
  first: string | null;
  last: string | null;
}

export interface ArchBranchInfo {
  /** Null for the versions that have no branch. */
  branch: string | null;
  versions: ArchVersionInfo[];
}

export interface ArchCategoryInfo {
  category: string;
  branches: ArchBranchInfo[];
}

const LOGS_IN_A_TURN = 128;

const numberOf = (version: string): string => version.slice(version.lastIndexOf('--') + 2);

function rangeOf(levels: string[]): Pick<ArchVersionInfo, 'first' | 'last'> {
  return { first: levels[0] ?? null, last: levels.at(-1) ?? null };
}

export class ArchiveView {
  readonly archive: string;
  readonly reader: ArchiveReader;

  constructor(archive: string, reader: ArchiveReader) {
    this.archive = archive;
    this.reader = reader;
  }

  /** The name with this archive, and with its aliases replaced. */
  async resolve(input: ArchName): Promise<ArchName> {
    const name = { ...input, archive: this.archive };
    if (isAlias(name.version)) {
      const version = this.#pick(
        name.version,
        await this.versions(name),
        localName(name, 'branch'),
      );
      name.version = numberOf(version);
    }
    if (isAlias(name.level)) {
      name.level = this.#pick(name.level, await this.levels(name), localName(name, 'version'));
    }
    return name;
  }

  branches(name: ArchName): Promise<string[]> {
    return this.#ask(name, 'category', (category) => this.reader.branches(category));
  }

  versions(name: ArchName): Promise<string[]> {
    return this.#ask(name, 'branch', (branch) => this.reader.versions(branch));
  }

  levels(name: ArchName): Promise<string[]> {
    return this.#ask(name, 'version', (version) => this.reader.levels(version));
  }

  /** Reads from a revision. */
  read<Result>(name: ArchName, read: (revision: string) => Result): Promise<Awaited<Result>> {
    return this.#ask(name, 'level', read);
  }

  async outline(): Promise<ArchCategoryInfo[]> {
    const { reader } = this;
    const outline: ArchCategoryInfo[] = [];
    for (const category of await reader.categories()) {
      const branches: ArchBranchInfo[] = [];
      for (const name of await reader.branches(category)) {
        const versions = await this.#describe(await reader.versions(name));
        branches.push({ branch: parseArchName(name).branch ?? null, versions });
      }
      outline.push({ category, branches });
    }
    return outline;
  }

  /** The versions within `scope`, each with those of its levels that are. */
  async *walk(scope: ArchName): AsyncGenerator<{ version: string; levels: string[] }> {
    const { reader } = this;
    await this.#checkExists(scope, 'level');
    for await (const version of this.#versionsWithin(scope)) {
      yield { version, levels: scope.level ? [scope.level] : await reader.levels(version) };
    }
  }

  /** The logs within `scope`, oldest first in each version. */
  async *logs(scope: ArchName): AsyncGenerator<RevisionEvent> {
    for await (const { version, levels } of this.walk(scope)) yield* this.#logsOf(version, levels);
  }

  /** Each version within `scope`, followed by its logs if those are wanted. */
  async *browse(scope: ArchName, withLogs: boolean): AsyncGenerator<VersionEvent | RevisionEvent> {
    for await (const { version, levels } of this.walk(scope)) {
      yield { ...createVersion(`${this.archive}/${version}`), ...rangeOf(levels) };
      if (withLogs) yield* this.#logsOf(version, levels);
    }
  }

  async *#logsOf(version: string, levels: string[]): AsyncGenerator<RevisionEvent> {
    for (const [index, level] of levels.entries()) {
      // Folders are read synchronously, so the event loop needs a turn now and then.
      if (index % LOGS_IN_A_TURN === 0) await setImmediate();
      yield await this.reader.log(`${version}--${level}`);
    }
  }

  async *#versionsWithin(scope: ArchName): AsyncGenerator<string> {
    const { reader } = this;
    if (scope.version) yield localName(scope, 'version');
    else if (scope.branch) yield* await reader.versions(localName(scope));
    else {
      for (const category of scope.category ? [scope.category] : await reader.categories()) {
        for (const branch of await reader.branches(category)) yield* await reader.versions(branch);
      }
    }
  }

  async #describe(versions: string[]): Promise<ArchVersionInfo[]> {
    const infos: ArchVersionInfo[] = [];
    for (const name of versions) {
      infos.push({ version: numberOf(name), ...rangeOf(await this.reader.levels(name)) });
    }
    return infos;
  }

  #pick(alias: 'FIRST' | 'LATEST', names: string[], parent: string): string {
    const name = names.at(alias === 'FIRST' ? 0 : -1);
    if (name !== undefined) return name;
    throw new RevstreamError(
      'NOT_FOUND',
      `${this.archive}/${parent} is empty, so it has no ${alias}`,
    );
  }

  /** Back ends differ on a name that is not there, so that is looked into when they give nothing. */
  async #ask<Result>(
    name: ArchName,
    last: keyof ArchName,
    ask: (local: string) => Result,
  ): Promise<Awaited<Result>> {
    let result: Awaited<Result>;
    try {
      result = await ask(localName(name, last));
    } catch (error) {
      await this.#checkExists(name, last);
      throw error;
    }
    if (Array.isArray(result) && result.length === 0) await this.#checkExists(name, last);
    return result;
  }

  async #checkExists(name: ArchName, last: keyof ArchName): Promise<void> {
    const { reader } = this;
    const check = (kind: string, local: string, names: string[], wanted = local): void => {
      if (names.includes(wanted)) return;
      throw new RevstreamError('NOT_FOUND', `there is no ${kind} ${this.archive}/${local}`);
    };
    const { category, level } = name;
    if (category === undefined) return;
    check('category', category, await reader.categories());
    const [branch, version] = [localName(name, 'branch'), localName(name, 'version')];
    if (last === 'category' || (last !== 'branch' && version === category)) return;
    check('branch', branch, await reader.branches(category));
    if (last === 'branch' || version === branch) return;
    check('version', version, await reader.versions(branch));
    if (last === 'version' || level === undefined) return;
    check('revision', localName(name), await reader.levels(version), level);
  }
}
