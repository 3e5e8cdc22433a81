import {
  closeSync,
  constants,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  statSync,
  writeSync,
} from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import type { Fingerprint } from '../../streams/log/checkpoint.js';
import { fileError } from '../system/files.js';
import { hasFingerprint, takeFingerprint } from './fingerprint.js';

/** A job's output. Every failed or short write is an error. */
export class OutputFile {
  size = 0;
  readonly #path: string;
  readonly #descriptor: number;
  /** A device or a pipe can only be written straight on. */
  readonly #isSeekable: boolean;

  /** Without `written`, the file is emptied; with it, it is cut back to what was written then. */
  constructor(path: string, written?: Fingerprint) {
    this.#path = path;
    const stats = this.#attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (written && (stats?.size ?? 0) < written.size) throw this.#foreign();
    this.#isSeekable = stats?.isFile() ?? true;
    // A pipe that is also open for reading would never tell that its reader has gone.
    const access = this.#isSeekable ? constants.O_RDWR : constants.O_WRONLY;
    this.#descriptor = this.#attempt(() => openSync(path, access | constants.O_CREAT));
    if (written && !hasFingerprint(this.#descriptor, written)) {
      closeSync(this.#descriptor);
      throw this.#foreign();
    }
    this.cutTo(written?.size ?? 0);
  }

  write(bytes: Uint8Array): void {
    this.#attempt(() => {
      this.#checkUncut();
      for (let at = 0; at < bytes.length;) {
        const position = this.#isSeekable ? this.size + at : null;
        at += writeSync(this.#descriptor, bytes, at, bytes.length - at, position);
      }
    });
    this.size += bytes.length;
  }

  cutTo(size: number): void {
    if (this.#isSeekable) this.#attempt(() => ftruncateSync(this.#descriptor, size));
    this.size = size;
  }

  /** Makes the first `size` bytes durable, since a checkpoint is about to vouch for them. */
  commit(size: number): Fingerprint {
    if (!this.#isSeekable) {
      const reason = 'a job with a checkpoint needs a regular file for its output';
      throw new RevstreamError('IO_FAILED', reason, { path: this.#path });
    }
    return this.#attempt(() => {
      this.#checkUncut();
      fsyncSync(this.#descriptor);
      return takeFingerprint(this.#descriptor, size);
    });
  }

  close(): void {
    this.#attempt(() => closeSync(this.#descriptor));
  }

  /** Writing on would fill the gap with NULs. No lock keeps out a job on another machine. */
  #checkUncut(): void {
    if (!this.#isSeekable || fstatSync(this.#descriptor).size >= this.size) return;
    const reason = 'another process has cut this file short while it was being written';
    throw new RevstreamError('IO_FAILED', reason, { path: this.#path });
  }

  #foreign(): RevstreamError {
    const reason =
      'this is not the output that the checkpoint was written for: restore it, or remove the checkpoint';
    return new RevstreamError('BAD_CHECKPOINT', reason, { path: this.#path });
  }

  #attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw fileError(error, this.#path);
    }
  }
}
