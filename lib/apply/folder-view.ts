import { lstatSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import { fileError } from '../system/files.js';
import { misfit, NOT_ASCII, parentOf, pathOf, unsafe } from './names.js';

/** `other` is a device, a pipe or a socket. */
export type Kind = 'file' | 'symlink' | 'folder' | 'other';

export interface Entry {
  kind: Kind;
  /** A file's bytes, or a symlink's target. In parts, so that old and new can share memory. */
  parts: Buffer[];
  /** Undefined for a new file, which gets what the umask leaves. */
  permissions: number | undefined;
  isExecutable: boolean;
}

export interface Change {
  name: string;
  before: Entry | undefined;
  after: Entry | undefined;
}

export function contentOf({ parts }: Pick<Entry, 'parts'>): Buffer {
  return (parts.length === 1 && parts[0]) || Buffer.concat(parts);
}

/** A folder as it would be after some changes, which are only in memory. It follows no symlink. */
export class FolderView {
  readonly #root: string;
  readonly #onDisk = new Map<string, Entry | undefined>();
  readonly #unread = new Set<Entry>();
  readonly #changed = new Map<string, Entry | undefined>();

  constructor(root: string) {
    this.#root = root;
    try {
      if (statSync(root).isDirectory()) return;
    } catch (error) {
      throw fileError(error, root);
    }
    throw new RevstreamError('NOT_A_TREE', 'this is not a folder', { path: root });
  }

  /** The path for Node's functions. */
  locate(name: string): string | Buffer {
    if (!NOT_ASCII.test(name)) return `${this.#root}/${name}`;
    return Buffer.concat([Buffer.from(`${this.#root}/`), Buffer.from(name, 'latin1')]);
  }

  kindAt(name: string): Kind | undefined {
    return (this.#changed.has(name) ? this.#changed.get(name) : this.#stat(name))?.kind;
  }

  isFolderOnDisk(name: string): boolean {
    return name === '' || this.#stat(name)?.kind === 'folder';
  }

  /** Whether a change has put something at this name. */
  isWritten(name: string): boolean {
    return this.#changed.get(name) !== undefined;
  }

  get(name: string): Entry | undefined {
    return this.#changed.has(name) ? this.#changed.get(name) : this.#read(name);
  }

  set(name: string, entry: Entry | undefined): void {
    this.#changed.set(name, entry);
  }

  /** Throws unless all that leads to this name is a folder, or is not there yet. */
  checkWayTo(name: string): void {
    for (let folder = parentOf(name); folder !== ''; folder = parentOf(folder)) {
      const kind = this.kindAt(folder);
      if (kind === undefined || kind === 'folder') continue;
      if (kind === 'symlink') throw unsafe(name, `this is beyond the symlink ${pathOf(folder)}`);
      throw misfit(name, `${pathOf(folder)} is a file, and not a folder`);
    }
  }

  /** What differs from the disk. Throws if the new entries cannot all be there at once. */
  changes(): Change[] {
    const changes: Change[] = [];
    for (const [name, after] of this.#changed) {
      const before = this.#read(name);
      if (after) this.checkWayTo(name);
      if (after && after.kind !== 'folder' && before?.kind === 'folder') this.#checkEmptied(name);
      if (before !== after) changes.push({ name, before, after });
    }
    return changes;
  }

  /** The names in a folder on the disk. */
  list(folder: string): string[] {
    const names = this.#touch(folder, (path) => readdirSync(path, 'latin1'));
    return names.map((name) => `${folder}/${name}`);
  }

  #checkEmptied(folder: string, top = folder): void {
    for (const name of this.list(folder)) {
      if (this.isFolderOnDisk(name)) this.#checkEmptied(name, top);
      else if (this.kindAt(name)) throw misfit(top, `this is a folder, with ${pathOf(name)} in it`);
    }
  }

  #stat(name: string): Entry | undefined {
    if (this.#onDisk.has(name)) return this.#onDisk.get(name);
    const stats = this.isFolderOnDisk(parentOf(name))
      ? this.#touch(name, (path) => lstatSync(path, { throwIfNoEntry: false }))
      : undefined;
    let entry: Entry | undefined;
    if (stats) {
      const special = stats.isDirectory() ? 'folder' : stats.isSymbolicLink() ? 'symlink' : 'other';
      entry = {
        kind: stats.isFile() ? 'file' : special,
        parts: [],
        permissions: stats.mode & 0o777,
        isExecutable: (stats.mode & 0o100) !== 0,
      };
      if (entry.kind === 'file' || entry.kind === 'symlink') this.#unread.add(entry);
    }
    this.#onDisk.set(name, entry);
    return entry;
  }

  #read(name: string): Entry | undefined {
    const entry = this.#stat(name);
    if (entry && this.#unread.delete(entry)) {
      entry.parts = this.#touch(name, (path) => [
        entry.kind === 'file' ? readFileSync(path) : readlinkSync(path, 'buffer'),
      ]);
    }
    return entry;
  }

  #touch<Result>(name: string, use: (path: string | Buffer) => Result): Result {
    try {
      return use(this.locate(name));
    } catch (error) {
      if (!(error instanceof RangeError)) throw fileError(error, pathOf(name));
      const reason = 'the file is too large to hold: over 2 GiB';
      throw new RevstreamError('LIMIT_EXCEEDED', reason, { path: pathOf(name) });
    }
  }
}
