// One archive through any back end: aliases, walks, and the same errors from all of them.
import { RevstreamError } from '../../streams/core/error.js';
import type { RevisionEvent } from '../../streams/log/events.js';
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
      name.version = version.slice(version.lastIndexOf('--') + 2);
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

  /** The categories, branches and versions within `scope`. */
  async outline(scope: ArchName = {}): Promise<ArchCategoryInfo[]> {
    const { reader } = this;
    await this.#checkExists(scope, 'level');
    const isOneBranch = scope.branch !== undefined || scope.version !== undefined;
    const outline: ArchCategoryInfo[] = [];
    for (const category of scope.category ? [scope.category] : await reader.categories()) {
      const branches: ArchBranchInfo[] = [];
      const names = isOneBranch ? [localName(scope, 'branch')] : await reader.branches(category);
      for (const name of names) {
        const versions = scope.version
          ? [localName(scope, 'version')]
          : await reader.versions(name);
        const branch = parseArchName(name).branch ?? null;
        branches.push({ branch, versions: await this.#describe(versions) });
      }
      outline.push({ category, branches });
    }
    return outline;
  }

  /** The versions within `scope`, each with those of its levels that are. */
  async *walk(scope: ArchName = {}): AsyncGenerator<{ version: string; levels: string[] }> {
    const { reader } = this;
    await this.#checkExists(scope, 'level');
    for await (const version of this.#versionsWithin(scope)) {
      yield { version, levels: scope.level ? [scope.level] : await reader.levels(version) };
    }
  }

  /** The logs within `scope`, oldest first in each version. */
  async *logs(scope: ArchName = {}): AsyncGenerator<RevisionEvent> {
    for await (const { version, levels } of this.walk(scope)) {
      for (const level of levels) yield await this.reader.log(`${version}--${level}`);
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
      const levels = await this.reader.levels(name);
      const version = name.slice(name.lastIndexOf('--') + 2);
      infos.push({ version, first: levels[0] ?? null, last: levels.at(-1) ?? null });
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
