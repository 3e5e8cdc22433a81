import { posix } from 'node:path';
import { checkArgument, checkOptions } from '../../../streams/core/arguments.js';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import { unescapePika, unescapePikaBytes } from '../../../streams/tla/escapes.js';
import type { ChangeEvent, Modification } from '../../../streams/tla/events.js';
import { checkPath } from '../../system/files.js';
import {
  type ArchMember,
  type Members,
  parentOf,
  type PathForm,
  readFolder,
  staysInside,
  UNPACK_OPTIONS,
  type UnpackOptions,
  writeFolder,
} from './members.js';

/** All of a file, or a symlink's target. */
export interface ChangesetContent {
  kind: 'file' | 'symlink';
  content: Buffer;
}

/** All that a changeset does to one file, symlink or folder. */
export interface ChangesetEntry {
  /** The inventory id, which a rename keeps. */
  id: string;
  directory: boolean;
  /** Null when it is added. */
  oldPath: string | null;
  /** Null when it is removed. */
  newPath: string | null;
  /** It has another name, or is in another folder. Renaming a folder renames nothing in it. */
  renamed: boolean;
  /** The unified diff of a changed text file. */
  patch?: Buffer;
  /** What was removed or replaced whole: a binary file, a symlink, one side of a swap. */
  before?: ChangesetContent;
  /** What was added, or took the place of `before`. */
  after?: ChangesetContent;
  /** Permission bits: both where they changed, one for what is added or removed. */
  oldMode?: number;
  newMode?: number;
}

/** The changes of one revision, or between two trees, held in memory. */
export class ArchChangeset {
  /** The tarball or the folder that holds it, or else the revision's name. */
  readonly source: string;
  readonly #members: Members;
  readonly #form: PathForm;
  #entries: ChangesetEntry[] | undefined;
  #byPath: Map<string | null, ChangesetEntry> | undefined;

  /** Reads a changeset folder, as `tla changes -o` and `tla get-changeset` write. */
  static fromFolder(folder: string, options?: UnpackOptions): ArchChangeset {
    folder = checkPath('the folder', folder);
    options = checkOptions('ArchChangeset.fromFolder', options, UNPACK_OPTIONS);
    return new ArchChangeset(readFolder(folder, options), folder);
  }

  constructor(members: Map<string, ArchMember>, source: string, form: PathForm = 'text') {
    if (!(members instanceof Map))
      throw new RevstreamError('BAD_OPTION', 'the members must be a Map');
    this.#form = form;
    this.#members = members;
    this.source = source;
    for (const kind of ['dirs', 'files']) {
      for (const side of ['orig', 'mod']) this.#require(`${side}-${kind}-index`);
    }
  }

  /** Folders, then files and symlinks. Id files and patch logs are among them. */
  get entries(): readonly ChangesetEntry[] {
    try {
      return (this.#entries ??= this.#readEntries());
    } catch (error) {
      throw withPath(error, this.source);
    }
  }

  /** The same changes as `tla changes` lists them: one for each way in which a path changed. */
  get changes(): ChangeEvent[] {
    return this.entries.flatMap(changesOf);
  }

  /** The entry whose new path is `path`, or else the one that is removed from there. */
  entry(path: string): ChangesetEntry | undefined {
    checkArgument('the path', path, 'string');
    this.#byPath ??= new Map([
      ...this.entries.filter(({ newPath }) => newPath === null).map((e) => [e.oldPath, e] as const),
      ...this.entries.map((entry) => [entry.newPath, entry] as const),
    ]);
    return this.#byPath.get(posix.normalize(path));
  }

  /** The unified diff of the text file whose new path is `path`. The indexes are not read for it. */
  patchOf(path: string): Buffer | undefined {
    return this.#file(`patches/${path}.patch`);
  }

  /** Writes the changeset as tla would, into a folder that is empty or not there. */
  saveTo(folder: string): void {
    folder = checkPath('the folder', folder);
    writeFolder(folder, this.#members);
  }

  #readEntries(): ChangesetEntry[] {
    const folders = this.#join('dirs');
    const files = this.#join('files');
    const newPathOfFolder = new Map(folders.map(({ oldPath, newPath }) => [oldPath, newPath]));
    const entries = [...folders, ...files];
    for (const entry of entries) entry.renamed = isRenamed(entry, newPathOfFolder);
    this.#addFolderModes(folders);
    for (const file of files) this.#addContents(file);
    return entries;
  }

  #join(kind: 'dirs' | 'files'): ChangesetEntry[] {
    const entries = new Map<string, ChangesetEntry>();
    const directory = kind === 'dirs';
    for (const side of ['orig', 'mod']) {
      const index = `${side}-${kind}-index`;
      for (const line of this.#lines(index)) {
        const [, path, id] = /^(\S+)[ \t](.+)$/s.exec(line) ?? [];
        if (!path || !id) throw this.#damage(`${index} holds the line ${quote(line)}`);
        const entry = entries.get(id) ?? {
          id: unescapeIndexed(id, this.#form),
          directory,
          oldPath: null,
          newPath: null,
          renamed: false,
        };
        entry[side === 'orig' ? 'oldPath' : 'newPath'] = treePath(path, this.#form);
        entries.set(id, entry);
      }
    }
    return [...entries.values()];
  }

  #addFolderModes(folders: ChangesetEntry[]): void {
    const removed = this.#listedModes('original-only-dir-metadata');
    const added = this.#listedModes('modified-only-dir-metadata');
    for (const entry of folders) {
      const { oldPath, newPath } = entry;
      const stem = posix.join('patches', newPath ?? '', '=dir-meta');
      if (newPath === null) assign(entry, 'oldMode', removed.get(oldPath));
      else if (oldPath === null) assign(entry, 'newMode', added.get(newPath));
      else this.#addModeChange(entry, stem);
    }
  }

  #listedModes(list: string): Map<string | null, number | undefined> {
    return new Map(
      this.#lines(list).map((line) => [
        treePath(line.slice(line.lastIndexOf('\t') + 1), this.#form),
        permissionsIn(line),
      ]),
    );
  }

  #addModeChange(entry: ChangesetEntry, stem: string): void {
    assign(entry, 'oldMode', permissionsIn(this.#file(`${stem}-orig`)?.toString()));
    assign(entry, 'newMode', permissionsIn(this.#file(`${stem}-mod`)?.toString()));
  }

  #addContents(entry: ChangesetEntry): void {
    const { oldPath, newPath } = entry;
    if (newPath === null || oldPath === null) {
      const isAdded = newPath !== null;
      const path = `${isAdded ? 'new' : 'removed'}-files-archive/${newPath ?? oldPath ?? ''}`;
      const { kind, content, mode } = this.#require(path);
      entry[isAdded ? 'after' : 'before'] = { kind, content };
      if (kind === 'file') entry[isAdded ? 'newMode' : 'oldMode'] = mode;
      return;
    }
    const stem = `patches/${newPath}`;
    assign(entry, 'patch', this.patchOf(newPath));
    assign(entry, 'before', this.#content(`${stem}.original`, `${stem}.link-orig`));
    assign(entry, 'after', this.#content(`${stem}.modified`, `${stem}.link-mod`));
    this.#addModeChange(entry, `${stem}.meta`);
  }

  #content(filePath: string, linkPath: string): ChangesetContent | undefined {
    const content = this.#file(filePath);
    if (content) return { kind: 'file', content };
    const line = this.#file(linkPath);
    return line && { kind: 'symlink', content: line.at(-1) === 10 ? line.subarray(0, -1) : line };
  }

  #file(path: string): Buffer | undefined {
    const member = this.#members.get(path);
    return member?.kind === 'file' ? member.content : undefined;
  }

  #lines(path: string): string[] {
    const text = this.#file(path)?.toString(this.#form === 'text' ? 'utf8' : this.#form) ?? '';
    return text.split('\n').filter((line) => line !== '');
  }

  #require(path: string): ChangesetContent & ArchMember {
    const member = this.#members.get(path);
    if (member && member.kind !== 'directory') return { ...member, kind: member.kind };
    throw this.#damage(`${JSON.stringify(path)} is missing`);
  }

  #damage(reason: string): RevstreamError {
    return new RevstreamError('BAD_ARCHIVE', `this is no whole changeset: ${reason}`, {
      path: this.source,
    });
  }
}

function assign<Key extends keyof ChangesetEntry>(
  entry: ChangesetEntry,
  key: Key,
  value: ChangesetEntry[Key] | undefined,
): void {
  if (value !== undefined) entry[key] = value;
}

/** Before tla escaped its indexes, a backslash in them was just that. */
function unescapeIndexed(text: string, form: PathForm): string {
  if (!text.includes('\\')) return text;
  try {
    return form === 'text' ? unescapePika(text) : unescapePikaBytes(text).toString(form);
  } catch {
    return text;
  }
}

function treePath(escaped: string, form: PathForm): string {
  const path = unescapeIndexed(escaped.startsWith('./') ? escaped.slice(2) : escaped, form);
  if (staysInside(path)) return path;
  throw new RevstreamError('UNSAFE_PATH', `${quote(path)} lies outside the tree`);
}

function permissionsIn(metadata = ''): number | undefined {
  const digits = /--permissions\s+([0-7]+)/.exec(metadata)?.[1];
  return digits === undefined ? undefined : parseInt(digits, 8);
}

function isRenamed(
  { oldPath, newPath }: ChangesetEntry,
  newPathOfFolder: Map<string | null, string | null>,
): boolean {
  if (oldPath === null || newPath === null) return false;
  const folder = parentOf(oldPath);
  const folderNow = newPathOfFolder.has(folder) ? newPathOfFolder.get(folder) : folder;
  return folderNow !== parentOf(newPath) || posix.basename(oldPath) !== posix.basename(newPath);
}

function changesOf(entry: ChangesetEntry): ChangeEvent[] {
  const { directory, oldPath, newPath, oldMode, newMode } = entry;
  const change = { type: 'change', path: newPath ?? oldPath ?? '', directory } as const;
  if (oldPath === null) return [{ ...change, status: 'added' }];
  if (newPath === null) return [{ ...change, status: 'deleted' }];
  const changes: ChangeEvent[] = entry.renamed ? [{ ...change, status: 'renamed', oldPath }] : [];
  const modification = modificationOf(entry);
  if (modification) changes.push({ ...change, status: 'modified', modification });
  if (oldMode !== newMode)
    changes.push({ ...change, status: 'modified', modification: 'permissions' });
  return changes;
}

function modificationOf({ patch, before, after }: ChangesetEntry): Modification | undefined {
  if (!before || !after) return patch && 'text';
  if (before.kind === 'file') return after.kind === 'file' ? 'binary' : 'file-to-symlink';
  return after.kind === 'file' ? 'symlink-to-file' : 'symlink-target';
}
