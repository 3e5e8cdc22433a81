// Where an archive's folder keeps each version, revision and file.
import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import { quote, RevstreamError } from '../../../streams/core/error.js';
import {
  compareLevels,
  isArchiveName,
  isLevel,
  levelOf,
  parseArchName,
  versionFolders,
  versionOf,
} from '../../../streams/tla/names.js';
import { readOptional } from '../../system/files.js';
import { FORMAT_FILE, isArchiveFolder, NAME_FILE } from './marks.js';
import { listNames, type Notify } from './notices.js';

export interface ArchiveIdentity {
  name: string;
  /** `flat` keeps all versions in one folder; `nested` has folders for categories and branches. */
  layout: 'flat' | 'nested';
}

/** Of a changeset, an import and a cached tree. */
export type TarballSuffix = '.patches' | '.src' | '';

/** Versions and revisions are given by their full names. */
export class ArchiveLayout implements ArchiveIdentity {
  readonly path: string;
  readonly name: string;
  readonly layout: ArchiveIdentity['layout'];
  readonly notify: Notify | undefined;
  readonly #versionFolders = new Map<string, string>();

  constructor(path: string, { name, layout }: ArchiveIdentity, notify: Notify | undefined) {
    this.path = path;
    this.name = name;
    this.layout = layout;
    this.notify = notify;
  }

  /** The levels of a version, oldest first; none if the version is not here. */
  levels(version: string): string[] {
    return listNames(this.versionFolder(version), 'revision', isLevel, this.notify).sort(
      compareLevels,
    );
  }

  has(revision: string): boolean {
    return revision.startsWith(`${this.name}/`) && existsSync(this.revisionFolder(revision));
  }

  versionFolder(version: string): string {
    const known = this.#versionFolders.get(version);
    if (known !== undefined) return known;
    const name = parseArchName(version, 'version');
    if (name.archive !== this.name) {
      const reason = `this archive is ${this.name}, which does not hold ${version}`;
      throw new RevstreamError('NOT_FOUND', reason, { path: this.path });
    }
    const folder = join(this.path, ...versionFolders(name).slice(this.layout === 'flat' ? -1 : 0));
    this.#versionFolders.set(version, folder);
    return folder;
  }

  revisionFolder(revision: string): string {
    if (!isLevel(levelOf(revision))) parseArchName(revision, 'revision');
    return this.versionFolder(versionOf(revision)) + sep + levelOf(revision);
  }

  /** Not `join`, whose normalising took a tenth of the time to read a changeset. */
  fileOf(revision: string, name: string): string {
    return this.revisionFolder(revision) + sep + name;
  }

  continuationPath(revision: string): string {
    return this.fileOf(revision, 'CONTINUATION');
  }

  tarballPath(revision: string, suffix: TarballSuffix): string {
    return this.fileOf(revision, tarballName(revision, suffix));
  }
}

export function tarballName(revision: string, suffix: TarballSuffix): string {
  return `${revision.slice(revision.indexOf('/') + 1)}${suffix}.tar.gz`;
}

export function readIdentity(path: string): ArchiveIdentity {
  if (isArchiveFolder(path)) return { layout: readLayout(path), name: readArchiveName(path) };
  throw existsSync(path)
    ? new RevstreamError('BAD_ARCHIVE', `this is no Arch archive: it has no ${FORMAT_FILE}`, {
        path,
      })
    : new RevstreamError('NOT_FOUND', 'there is no such folder', { path });
}

export function readLayout(archive: string): ArchiveIdentity['layout'] {
  const path = join(archive, FORMAT_FILE);
  const format = readText(path);
  if (format.startsWith('Bazaar archive format 1')) return 'flat';
  if (format.startsWith('Hackerlab arch archive directory')) return 'nested';
  const reason = `the archive format ${quote(format)} is not known`;
  throw new RevstreamError('UNSUPPORTED_FORMAT', reason, { path });
}

export function readArchiveName(archive: string): string {
  const path = join(archive, NAME_FILE);
  return checkName(readText(path), path, isArchiveName, "an archive's");
}

/** `path` is the file that holds the name. */
export function checkName(
  name: string,
  path: string,
  isValid: (name: string) => boolean,
  whose: string,
): string {
  if (isValid(name)) return name;
  throw new RevstreamError('BAD_ARCHIVE', `${quote(name)} is not ${whose} name`, { path });
}

function readText(path: string): string {
  const text = readOptional(path)?.toString().trim();
  if (text !== undefined) return text;
  throw new RevstreamError('BAD_ARCHIVE', 'this file of the archive is missing', { path });
}
