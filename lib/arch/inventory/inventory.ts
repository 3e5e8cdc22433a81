import { lstatSync, readlinkSync, type Stats } from 'node:fs';
import { join, posix } from 'node:path';
import { inspect } from 'node:util';
import { checkArgument } from '../../../streams/core/arguments.js';
import { encodeText } from '../../../streams/core/input/encoding.js';
import { collect } from '../../../streams/core/node/source.js';
import { formatEntry } from '../../../streams/tla/entry-line.js';
import type { EntryEvent } from '../../../streams/tla/events.js';
import { checkPath, fileError } from '../../system/files.js';
import { type InventoryOptions, readInventory } from './read.js';
import { isTreeRoot } from './tree-root.js';

/** An entry with its place in the tree. */
export interface InventoryEntry extends Omit<EntryEvent, 'type'> {
  /** For a directory: what it holds, by name and in the order of the names' bytes. */
  children?: Map<string, InventoryEntry>;
  /** From `annotateFs`: the result of lstat, and a symlink's target. */
  stat?: Stats;
  symlink?: string;
}

/** A folder's inventory as a tree of entries. */
export class ArchInventory implements Iterable<InventoryEntry> {
  /** As it was given to `read`. */
  readonly directory: string;
  readonly #root: InventoryEntry;

  static async read(directory = '.', options?: InventoryOptions): Promise<ArchInventory> {
    directory = checkPath('the directory', directory);
    return new ArchInventory(
      directory,
      await collect<EntryEvent>(readInventory(directory, options)),
    );
  }

  /** An entry's line in tla's listing, without the line feed. */
  static format(entry: InventoryEntry): string {
    return formatEntry(entry);
  }

  private constructor(directory: string, events: EntryEvent[]) {
    this.directory = directory;
    this.#root = {
      path: '',
      category: isTreeRoot(directory) ? 'tree' : 'source',
      kind: 'directory',
      untagged: true,
      id: null,
      children: new Map(),
    };
    const folders = new Map([['', this.#root]]);
    for (const { path, category, kind, untagged, id, encoding } of events) {
      const entry: InventoryEntry = { path, category, kind, untagged, id };
      if (encoding !== undefined) entry.encoding = encoding;
      if (kind === 'directory') folders.set(path, Object.assign(entry, { children: new Map() }));
      const slash = path.lastIndexOf('/');
      folders.get(path.slice(0, Math.max(slash, 0)))?.children?.set(path.slice(slash + 1), entry);
    }
  }

  getRootEntry(): InventoryEntry {
    return this.#root;
  }

  /** Takes a path, or its parts. With none it gives the root. */
  getEntry(...path: string[]): InventoryEntry | undefined {
    let entry: InventoryEntry | undefined = this.#root;
    for (const name of posix.join('.', ...checkArgument('the path', path, 'strings')).split('/')) {
      if (name !== '' && name !== '.') entry = entry?.children?.get(name);
    }
    return entry;
  }

  /** tla's lines for all but the root, with each directory followed at once by what it holds. */
  getListing(): string {
    return [...this]
      .slice(1)
      .map((entry) => `${formatEntry(entry)}\n`)
      .join('');
  }

  /** Adds `stat` and `symlink` to one entry, or to all. */
  annotateFs(entry?: InventoryEntry): this {
    for (const each of entry ? [entry] : this) {
      const { path, encoding } = each;
      checkArgument("the entry's path", path, 'string');
      const location = Buffer.concat([
        Buffer.from(`${this.directory}/`),
        encodeText(path, encoding),
      ]);
      try {
        each.stat = lstatSync(location);
        if (each.stat.isSymbolicLink()) each.symlink = readlinkSync(location);
      } catch (error) {
        throw fileError(error, join(this.directory, path));
      }
    }
    return this;
  }

  /** The root, and then the entries in the order of `getListing`. */
  *[Symbol.iterator](): Iterator<InventoryEntry> {
    const pending = [this.#root];
    for (let entry; (entry = pending.pop());) {
      yield entry;
      for (const child of [...(entry.children?.values() ?? [])].reverse()) pending.push(child);
    }
  }

  forEach(visit: (entry: InventoryEntry) => void): void {
    checkArgument('the callback', visit, 'function');
    for (const entry of this) visit(entry);
  }

  /** The whole structure as text, for debugging. */
  dump(): string {
    return inspect(this.#root, { depth: null, maxArrayLength: null, maxStringLength: null });
  }

  toString(): string {
    return this.getListing();
  }
}
