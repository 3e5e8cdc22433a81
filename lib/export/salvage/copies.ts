// One file of a revision, from whichever copy has it sound, with what a download did to it undone.
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { RevstreamError } from '../../../streams/core/error.js';
import { Checksums } from '../../arch/archive/checksums.js';
import type { ArchiveReadOptions } from '../../arch/archive/folder.js';
import type { ArchiveLayout } from '../../arch/archive/layout.js';
import { listFolder, readOptional } from '../../system/files.js';
import { attempt, repairNotice, startOf } from './damage.js';

const [LF, CR] = [10, 13];

export interface Found<Result> {
  value: Result;
  bytes: Buffer;
  path: string;
  isVerified: boolean;
}

export class Copies {
  readonly #copies: readonly ArchiveLayout[];
  readonly #options: ArchiveReadOptions;

  constructor(copies: readonly ArchiveLayout[], options: ArchiveReadOptions) {
    this.#copies = copies;
    this.#options = options;
  }

  has(revision: string, name: string): boolean {
    return this.#copies.some((copy) => filesFor(copy.revisionFolder(revision), name).length > 0);
  }

  /** The first sound copy, or else the first damage. Undefined if there is no copy at all. */
  read<Result>(
    revision: string,
    name: string,
    parse: (bytes: Buffer, path: string) => Result,
  ): Found<Result> | RevstreamError | undefined {
    let damage: RevstreamError | undefined;
    for (const copy of this.#copies) {
      const folder = copy.revisionFolder(revision);
      for (const path of filesFor(folder, name)) {
        const found = attempt(() => {
          const checksums = this.#checksumsFor(revision, folder, name);
          const { bytes, isVerified } = this.#restore(path, join(folder, name), checksums);
          return { value: parse(bytes, path), bytes, path, isVerified };
        });
        if (found instanceof RevstreamError) damage ??= found;
        else {
          if (damage) this.#options.onNotice?.(repairNotice(damage, `${path} is read instead`));
          return found;
        }
      }
    }
    return damage;
  }

  /** A checksum file that is itself damaged condemns nothing. */
  #checksumsFor(revision: string, folder: string, name: string): Checksums | undefined {
    if (this.#options.verifyChecksums === false) return undefined;
    for (const path of filesFor(folder, 'checksum')) {
      const checksums = attempt(() => {
        const text = startOf(path, 2 ** 16);
        return new Checksums(text.slice(0, text.lastIndexOf('\n') + 1), path, revision);
      });
      if (checksums instanceof RevstreamError) {
        this.#options.onNotice?.(repairNotice(checksums, 'it is not used'));
      } else if (checksums.lists(name)) return checksums;
    }
    return undefined;
  }

  #restore(
    path: string,
    listedAs: string,
    checksums: Checksums | undefined,
  ): { bytes: Buffer; isVerified: boolean } {
    const stored = readOptional(path) ?? Buffer.alloc(0);
    // A client unpacks what a server calls gzip-encoded, and then no checksum can fit.
    if (stored.toString('latin1', 257, 262) === 'ustar') {
      const unpacked = new RevstreamError('BAD_CHECKSUM', 'the tarball is unzipped', { path });
      if (checksums) this.#options.onNotice?.(repairNotice(unpacked, 'it is read unverified'));
      return { bytes: gzipSync(stored, { level: 0 }), isVerified: false };
    }
    const fault = attempt(() => checksums?.verify(listedAs, stored));
    if (!fault) return { bytes: stored, isVerified: checksums !== undefined };
    for (const undo of [withoutCr, unzipped]) {
      const bytes = undo(stored);
      if (!attempt(() => checksums?.verify(listedAs, bytes))) return { bytes, isVerified: true };
    }
    throw fault;
  }
}

/** Its own name first, and then as downloads rename it: `log.html`, `log.1`, `x.tar` for `x.tar.gz`. */
function filesFor(folder: string, name: string): string[] {
  const stem = `${name.replace(/\.gz$/, '').toLowerCase()}.`;
  return listFolder(folder)
    .filter((file) => `${file.toLowerCase()}.`.startsWith(stem))
    .sort((a, b) => Number(b === name) - Number(a === name))
    .map((file) => join(folder, file));
}

/** A transfer as text puts one before each line feed. */
export function withoutCr(bytes: Buffer): Buffer {
  const kept = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  bytes.forEach((byte, at) => {
    if (byte !== CR || bytes[at + 1] !== LF) kept[length++] = byte;
  });
  return kept.subarray(0, length);
}

/** A server may zip what it sends, and a client keep that. */
function unzipped(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: 2 * bytes.length + 2 ** 24 });
  } catch {
    return bytes;
  }
}
