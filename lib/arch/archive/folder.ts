// An archive's folder, read directly: no process, no temporary file, and nothing written.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type OptionKinds, STAGE_OPTIONS } from '../../../streams/core/arguments.js';
import { type ErrorCode, RevstreamError, withPath } from '../../../streams/core/error.js';
import type { StageOptions } from '../../../streams/core/options.js';
import { readSingleArchLog } from '../../../streams/log/arch/parser.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import { isFullRevision } from '../../../streams/tla/names.js';
import { readOptional } from '../../system/files.js';
import { ArchChangeset } from '../changeset/changeset.js';
import {
  type MemberOptions,
  type Members,
  type PathForm,
  UNPACK_OPTIONS,
  type UnpackOptions,
} from '../changeset/members.js';
import { unpackTarball } from '../changeset/tarball.js';
import { Checksums } from './checksums.js';
import { ArchiveLayout, checkName, readIdentity } from './layout.js';
import { type NoticeOptions, skipNotice } from './notices.js';

export interface ArchiveReadOptions extends UnpackOptions, NoticeOptions {
  /** False reads what is left of a damaged archive; true by default. */
  verifyChecksums?: boolean | undefined;
  /** How to read a log's line that is not UTF-8; `windows-1252` by default. */
  encoding?: string | undefined;
}

const DAMAGE: readonly ErrorCode[] = [
  'BAD_CHECKSUM',
  'TRUNCATED',
  'BAD_COMPRESSION',
  'BAD_ARCHIVE',
];

export const ARCHIVE_READ_OPTIONS: OptionKinds<ArchiveReadOptions & StageOptions> = {
  ...STAGE_OPTIONS,
  ...UNPACK_OPTIONS,
  verifyChecksums: 'other',
  encoding: 'other',
  onNotice: 'function',
};

/** Parses a stored log. `path` names it in errors. */
export function readLogFile(
  bytes: Buffer,
  path: string,
  options?: ArchiveReadOptions,
): RevisionEvent {
  try {
    return readSingleArchLog(bytes, { encoding: options?.encoding });
  } catch (error) {
    throw withPath(error, path);
  }
}

/** Parses a `CONTINUATION`. `path` names it in errors. */
export function readContinuationFile(bytes: Buffer, path: string): string {
  return checkName(bytes.toString().trim(), path, isFullRevision, "a revision's full");
}

export class ArchiveFolder extends ArchiveLayout {
  readonly isSigned: boolean;
  readonly #options: ArchiveReadOptions;
  readonly #form: PathForm;

  constructor(path: string, options: ArchiveReadOptions = {}, form: PathForm = 'text') {
    super(path, readIdentity(path), options.onNotice);
    this.#form = form;
    this.#options = options;
    this.isSigned = existsSync(join(path, '=meta-info/signed-archive'));
  }

  readLog(revision: string): RevisionEvent {
    const path = this.fileOf(revision, 'log');
    const bytes = this.#read(revision, path) ?? this.#missing(revision, path);
    return readLogFile(bytes, path, this.#options);
  }

  /** The revision that a tag continues; undefined for any other revision. */
  continuationOf(revision: string): string | undefined {
    const path = this.continuationPath(revision);
    const bytes = this.#read(revision, path);
    return bytes && readContinuationFile(bytes, path);
  }

  /** Undefined for an import, which has a tree in its place. */
  readChangeset(revision: string): ArchChangeset | undefined {
    const path = this.tarballPath(revision, '.patches');
    const bytes = this.#read(revision, path);
    if (bytes) return new ArchChangeset(this.#unpack(bytes, path), path, this.#form);
    if (this.isImport(revision)) return undefined;
    return this.#missing(revision, path);
  }

  isImport(revision: string): boolean {
    return existsSync(this.tarballPath(revision, '.src'));
  }

  /** The whole tree of an import; undefined for any other revision. */
  readImport(revision: string, only?: MemberOptions['only']): Members | undefined {
    return this.#readTree(revision, '.src', 'checksum', only);
  }

  /** Changesets can stand in for a cached tree, so damage to it is told and returned, not thrown. */
  readCachedTree(
    revision: string,
    only?: MemberOptions['only'],
  ): Members | RevstreamError | undefined {
    try {
      return this.#readTree(revision, '', 'checksum.cacherev', only);
    } catch (error) {
      if (!(error instanceof RevstreamError && DAMAGE.includes(error.code))) throw error;
      const reason = `this cached tree cannot be used: ${error.reason}`;
      this.notify?.(skipNotice(this.tarballPath(revision, ''), reason));
      return error;
    }
  }

  #readTree(
    revision: string,
    suffix: '.src' | '',
    checksumFile: string,
    only: MemberOptions['only'],
  ): Members | undefined {
    const path = this.tarballPath(revision, suffix);
    const bytes = this.#read(revision, path, checksumFile);
    return bytes && this.#unpack(bytes, path, only);
  }

  #unpack(bytes: Buffer, path: string, only?: MemberOptions['only']): Members {
    return unpackTarball(bytes, path, { ...this.#options, only }, this.#form);
  }

  /** A revision's file, verified; undefined if it is not there. */
  #read(revision: string, path: string, checksumFile = 'checksum'): Buffer | undefined {
    const bytes = readOptional(path);
    if (!bytes || this.#options.verifyChecksums === false) return bytes;
    const checksumPath = this.fileOf(revision, checksumFile);
    const text = readOptional(checksumPath)?.toString();
    // Archives from before tla 1.2 have no checksums, but then they are not signed either.
    if (text !== undefined) new Checksums(text, checksumPath, revision).verify(path, bytes);
    else if (this.isSigned) {
      throw new RevstreamError('BAD_CHECKSUM', 'the archive is signed, but this file is missing', {
        path: checksumPath,
      });
    }
    return bytes;
  }

  #missing(revision: string, path: string): never {
    throw this.has(revision)
      ? new RevstreamError('BAD_ARCHIVE', 'this file of the revision is missing', { path })
      : new RevstreamError('NOT_FOUND', `the archive has no revision ${revision}`, {
          path: this.path,
        });
  }
}
