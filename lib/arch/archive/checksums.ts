import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { quote, RevstreamError } from '../../../streams/core/error.js';

const CLEAR_SIGNED = /^-----BEGIN PGP SIGNED MESSAGE-----$([^]*?)^-----BEGIN PGP SIGNATURE-----$/m;

/** A revision's `checksum` or `checksum.cacherev`. A PGP signature around it is not checked. */
export class Checksums {
  readonly #path: string;
  readonly #lines: string[][];

  constructor(text: string, path: string, revision: string) {
    const signed = text.startsWith('-----') ? CLEAR_SIGNED.exec(text)?.[1] : text;
    this.#path = path;
    this.#lines = (signed ?? '').split(/\r?\n/).map((line) => line.split(' '));
    const subject = this.#lines.find(([key]) => key === 'Signature-for:')?.[1];
    if (subject === revision) return;
    const reason =
      subject === undefined
        ? 'the checksum file is damaged: it names no revision'
        : `the checksums are those of ${quote(subject)}, not of ${revision}`;
    throw new RevstreamError('BAD_CHECKSUM', reason, { path });
  }

  lists(name: string): boolean {
    return this.#lines.some(([, file]) => file === name);
  }

  /** Fails unless the file at `path` is listed, and `bytes` match every digest given for it. */
  verify(path: string, bytes: Buffer): void {
    const name = basename(path);
    let isListed = false;
    for (const [algorithm, file, expected = ''] of this.#lines) {
      if (file !== name || (algorithm !== 'md5' && algorithm !== 'sha1')) continue;
      isListed = true;
      const actual = createHash(algorithm).update(bytes).digest('hex');
      if (actual === expected.toLowerCase()) continue;
      const reason =
        `the file is damaged, truncated or altered: its ${algorithm} checksum is ${actual}, ` +
        `but "${basename(this.#path)}" gives ${quote(expected)}`;
      throw new RevstreamError('BAD_CHECKSUM', reason, { path });
    }
    if (!isListed) {
      throw new RevstreamError('BAD_CHECKSUM', `there is no checksum for ${name}`, {
        path: this.#path,
      });
    }
  }
}
