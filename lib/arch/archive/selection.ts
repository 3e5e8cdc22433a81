// What one name selects of an archive, through any back end: aliases, walks, and the same errors from all of them.
import { setImmediate } from 'node:timers/promises';
import { RevstreamError } from '../../../streams/core/error.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import { createVersion } from '../../../streams/tla/browse.js';
import type { VersionEvent } from '../../../streams/tla/events.js';
import { type ArchName, parseArchName } from '../../../streams/tla/names.js';
import type { ArchiveReader } from './reader.js';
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

/** How much of a name each question to a back end takes. */
const LAST_PARTS = {
  branches: 'category',
  versions: 'branch',
  levels: 'version',
  log: 'level',
  changeset: 'level',
  tree: 'level',
} as const;

type Question = keyof typeof LAST_PARTS;
type Answer<Asked extends Question> = Awaited<ReturnType<ArchiveReader[Asked]>>;

const LOGS_IN_A_TURN = 128;

const numberOf = (version: string): string => version.slice(version.lastIndexOf('--') + 2);

function rangeOf(levels: string[]): Pick<ArchVersionInfo, 'first' | 'last'> {
  return { first: levels[0] ?? null, last: levels.at(-1) ?? null };
}

export class Selection {
  readonly name: ArchName & { archive: string };
  readonly reader: ArchiveReader;

  constructor(archive: string, name: ArchName, reader: ArchiveReader) {
    this.name = { ...name, archive };
    this.reader = reader;
  }

  /** Replaces the name's aliases. */
  async resolve(): Promise<this> {
    const { name } = this;
    if (isAlias(name.version)) name.version = numberOf(await this.#pick(name.version, 'versions'));
    if (isAlias(name.level)) name.level = await this.#pick(name.level, 'levels');
    return this;
  }

  /** Back ends differ on a name that is not there, so that is looked into when they give nothing. */
  async ask<Asked extends Question>(question: Asked): Promise<Answer<Asked>> {
    const last = LAST_PARTS[question];
    let answer;
    try {
      answer = await this.reader[question](localName(this.name, last));
    } catch (error) {
      await this.#checkExists(last);
      throw error;
    }
    if (Array.isArray(answer) && answer.length === 0) await this.#checkExists(last);
    return answer as Answer<Asked>;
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

  /** The versions within the name, each with those of its levels that are. */
  async *walk(): AsyncGenerator<{ version: string; levels: string[] }> {
    const { name: scope, reader } = this;
    await this.#checkExists('level');
    for await (const version of this.#versionsWithin()) {
      yield { version, levels: scope.level ? [scope.level] : await reader.levels(version) };
    }
  }

  /** The logs within the name, oldest first in each version. */
  async *logs(): AsyncGenerator<RevisionEvent> {
    for await (const { version, levels } of this.walk()) yield* this.#logsOf(version, levels);
  }

  /** Each version within the name, followed by its logs if those are wanted. */
  async *browse(withLogs: boolean): AsyncGenerator<VersionEvent | RevisionEvent> {
    for await (const { version, levels } of this.walk()) {
      yield { ...createVersion(`${this.name.archive}/${version}`), ...rangeOf(levels) };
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

  async *#versionsWithin(): AsyncGenerator<string> {
    const { name: scope, reader } = this;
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

  async #pick(alias: 'FIRST' | 'LATEST', among: 'versions' | 'levels'): Promise<string> {
    const picked = (await this.ask(among)).at(alias === 'FIRST' ? 0 : -1);
    if (picked !== undefined) return picked;
    const parent = `${this.name.archive}/${localName(this.name, LAST_PARTS[among])}`;
    throw new RevstreamError('NOT_FOUND', `${parent} is empty, so it has no ${alias}`);
  }

  async #checkExists(last: keyof ArchName): Promise<void> {
    const { name, reader } = this;
    const check = (kind: string, local: string, names: string[], wanted = local): void => {
      if (names.includes(wanted)) return;
      throw new RevstreamError('NOT_FOUND', `there is no ${kind} ${this.name.archive}/${local}`);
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
