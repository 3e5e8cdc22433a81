// Building a revision's tree reads the changesets that tracing its lines needs next.
import type { ArchChangeset } from '../../changeset/changeset.js';

export type Patches = Pick<ArchChangeset, 'source' | 'patchOf' | 'entry'>;

interface Kept {
  source: string;
  /** As Latin-1 strings, since a Buffer would keep its whole tarball alive. */
  byPath: Map<string, string>;
  size: number;
}

/** Past this the oldest are dropped and read again, so that history cannot fill the memory. */
const MAX_SIZE = 32 * 1024 * 1024;
/** About what a changeset costs besides its patches. */
const BASE_SIZE = 512;

export class KeptPatches {
  readonly #byRevision = new Map<string, Kept>();
  #size = 0;

  /** Give it changesets oldest first. */
  keep(revision: string, { source, entries }: ArchChangeset): void {
    const kept: Kept = { source, byPath: new Map(), size: BASE_SIZE };
    for (const { newPath, patch } of entries) {
      if (newPath === null || !patch) continue;
      kept.byPath.set(newPath, patch.toString('latin1'));
      kept.size += patch.length;
    }
    this.#byRevision.set(revision, kept);
    this.#size += kept.size;
    for (const [oldest, { size }] of this.#byRevision) {
      if (this.#size <= MAX_SIZE) break;
      this.#byRevision.delete(oldest);
      this.#size -= size;
    }
  }

  /** A revision's patches, if each of these paths has one. */
  covering(revision: string, paths: readonly string[]): Patches | undefined {
    const kept = this.#byRevision.get(revision);
    if (!kept || !paths.every((path) => kept.byPath.has(path))) return undefined;
    return {
      source: kept.source,
      patchOf: (path) => Buffer.from(kept.byPath.get(path) ?? '', 'latin1'),
      entry: () => undefined,
    };
  }
}
