// The contents of a tarball or a folder, held in memory.
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { OptionKinds } from '../../../streams/core/arguments.js';
import { RevstreamError } from '../../../streams/core/error.js';
import { countOption } from '../../../streams/core/options.js';
import { fileError, listFolder } from '../../system/files.js';

/** A file, folder or symlink of a revision or a changeset. */
export interface ArchMember {
  kind: 'file' | 'directory' | 'symlink';
  /** The permission bits. */
  mode: number;
  /** A file's bytes, or a symlink's target; empty for a folder. */
  content: Buffer;
}

/** By relative path, with `/` between its parts. */
export type Members = Map<string, ArchMember>;

export interface UnpackOptions {
  /** The most bytes that one changeset or tree may unpack to; 1 GiB by default. */
  maxUnpackedSize?: number | undefined;
  /** The most files, folders and symlinks that it may hold; 500,000 by default. */
  maxMembers?: number | undefined;
}

export interface MemberOptions extends UnpackOptions {
  /** Keeps only the members whose path passes. */
  only?: ((path: string) => boolean) | undefined;
}

/** `latin1` keeps a path's exact bytes, one in each character. `text` decodes them. */
export type PathForm = 'text' | 'latin1';

export const UNPACK_OPTIONS: OptionKinds<UnpackOptions> = {
  maxUnpackedSize: 'other',
  maxMembers: 'other',
};

export const NO_CONTENT = Buffer.alloc(0);
export const PERMISSION_BITS = 0o777;
export const DEFAULT_MODES = { file: 0o644, directory: 0o755, symlink: 0o777 };

export function limitsOf(options: UnpackOptions): { maxSize: number; maxMembers: number } {
  return {
    maxSize: countOption('maxUnpackedSize', options.maxUnpackedSize, 2 ** 30),
    maxMembers: countOption('maxMembers', options.maxMembers, 500_000),
  };
}

/** Counts what is unpacked from `path`, and fails at the limits. */
export class Allowance {
  readonly maxSize: number;
  readonly #maxMembers: number;
  readonly #path: string;
  #size = 0;
  #members = 0;

  constructor(path: string, options: UnpackOptions) {
    ({ maxSize: this.maxSize, maxMembers: this.#maxMembers } = limitsOf(options));
    this.#path = path;
  }

  take(size: number): void {
    if ((this.#size += size) > this.maxSize) throw this.tooLarge();
    if (++this.#members > this.#maxMembers) {
      throw this.#exceeded(`it holds more than ${this.#maxMembers} members (maxMembers)`);
    }
  }

  giveBack(size: number): void {
    this.#size -= size;
    this.#members--;
  }

  tooLarge(): RevstreamError {
    return this.#exceeded(`it unpacks to more than ${this.maxSize} bytes (maxUnpackedSize)`);
  }

  #exceeded(reason: string): RevstreamError {
    return new RevstreamError('LIMIT_EXCEEDED', reason, { path: this.#path });
  }
}

/** The path of the folder that holds `path`; empty at the top. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

/** Whether a relative path stays inside its folder on every system. */
export function staysInside(path: string): boolean {
  return !/^[/\\]|(?:^|[/\\])\.\.(?:[/\\]|$)|\0/.test(path);
}

/** A member that lies under a symlink or a file, and so could be written through it. */
export function findStray(members: Members): string | undefined {
  // Sorted, whatever lies under a path comes right after it. Walking up from each member instead
  // would take time by the square of its depth.
  let leaf: string | undefined;
  for (const key of Array.from(members.keys(), (path) => `${path}/`).sort()) {
    const path = key.slice(0, -1);
    if (leaf !== undefined && key.startsWith(leaf)) return path;
    leaf = members.get(path)?.kind === 'directory' ? undefined : key;
  }
  return undefined;
}

/** Reads all that is under a folder. Symlinks are never followed. */
export function readFolder(folder: string, options: MemberOptions = {}): Members {
  const allowance = new Allowance(folder, options);
  const members: Members = new Map();
  const pending = [''];
  let source = folder;
  try {
    for (const prefix of pending) {
      for (const entry of readdirSync((source = join(folder, prefix)), { withFileTypes: true })) {
        const path = prefix + entry.name;
        if (entry.isDirectory()) pending.push(`${path}/`);
        if (options.only?.(path) === false) continue;
        members.set(path, readMember((source = join(folder, path)), allowance));
      }
    }
  } catch (error) {
    throw fileError(error, source);
  }
  return members;
}

function readMember(path: string, allowance: Allowance): ArchMember {
  const stats = lstatSync(path);
  const mode = stats.mode & PERMISSION_BITS;
  allowance.take(stats.isFile() ? stats.size : 0);
  if (stats.isFile()) return { kind: 'file', mode, content: readFileSync(path) };
  if (stats.isDirectory()) return { kind: 'directory', mode, content: NO_CONTENT };
  if (stats.isSymbolicLink()) {
    return { kind: 'symlink', mode, content: readlinkSync(path, 'buffer') };
  }
  throw new RevstreamError('BAD_ARCHIVE', 'this is not a file, a folder or a symlink', { path });
}

/** Fails unless `folder` is empty or not there, so that nothing in it can be overwritten. */
export function checkUnused(folder: string): void {
  if (listFolder(folder).length === 0) return;
  throw new RevstreamError('IO_FAILED', 'the folder is not empty', { path: folder });
}

/** Writes members into a folder that is empty or not there. */
export function writeFolder(folder: string, members: Members): void {
  checkUnused(folder);
  const all = [...members];
  const ofKind = (kind: ArchMember['kind']): typeof all =>
    all.filter(([, member]) => member.kind === kind);
  try {
    mkdirSync(folder, { recursive: true });
    // All folders exist before the first symlink does, so nothing is written through one, even
    // where the file system takes two spellings for one name.
    for (const [path, { kind }] of all) {
      const target = join(folder, path);
      mkdirSync(kind === 'directory' ? target : dirname(target), { recursive: true });
    }
    for (const [path, { content, mode }] of ofKind('file')) {
      writeFileSync(join(folder, path), content, { flag: 'wx' });
      chmodSync(join(folder, path), mode);
    }
    for (const [path, { content }] of ofKind('symlink')) symlinkSync(content, join(folder, path));
    // The owner keeps the right to enter a folder, and to remove what is in it.
    for (const [path, { mode }] of ofKind('directory')) chmodSync(join(folder, path), mode | 0o700);
  } catch (error) {
    throw fileError(error, (error as NodeJS.ErrnoException).path ?? folder);
  }
}
