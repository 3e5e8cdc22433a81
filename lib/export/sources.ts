// The revisions that the given folders hold. Nothing else is read, so they alone decide the hashes.
import { existsSync } from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import { parseArchName, versionOf } from '../../streams/tla/names.js';
import { ArchiveFolder, type ArchiveReadOptions } from '../arch/archive/folder.js';
import { archiveRevisions } from '../arch/archive/listings.js';
import { isArchiveFolder } from '../arch/archive/marks.js';
import { isTreeRoot } from '../arch/inventory/tree-root.js';

/** What an export asks of an archive. */
export type Source = Pick<
  ArchiveFolder,
  | 'path'
  | 'name'
  | 'levels'
  | 'isImport'
  | 'continuationOf'
  | 'continuationPath'
  | 'readLog'
  | 'readImport'
  | 'readChangeset'
  | 'readCachedTree'
>;

/** By full name. */
export type Sources = Map<string, Source>;

/** Of a revision that mirrors hold several times, the first copy is read. */
export function listSources(paths: readonly string[], options: ArchiveReadOptions): Sources {
  const sources: Sources = new Map();
  for (const path of paths) {
    checkFolder(path);
    const folder = reading('the archive', () => new ArchiveFolder(path, options, 'latin1'));
    for (const id of archiveRevisions(folder)) if (!sources.has(id)) sources.set(id, folder);
  }
  if (sources.size > 0) return sources;
  throw new RevstreamError('NOT_FOUND', `there is no revision in ${paths.join(', ')}`);
}

export function checkFolder(path: string): void {
  if (!existsSync(path)) throw new RevstreamError('NOT_FOUND', 'there is no such folder', { path });
  if (isArchiveFolder(path) || !isTreeRoot(path)) return;
  const reason =
    'a working tree cannot be exported: it has the logs of its revisions, but their contents ' +
    'are only in its archive. `revstream log` reads the logs';
  throw new RevstreamError('BAD_ARCHIVE', reason, { path });
}

/** The versions within any of these names; without names, all. */
export function chooseVersions(sources: Sources, names: readonly string[]): Set<string> {
  const versions = new Set(Array.from(sources.keys(), versionOf));
  if (names.length === 0) return versions;
  return new Set(
    names.flatMap((name) => {
      const parts = parseArchName(name);
      if (parts.level !== undefined) {
        throw new RevstreamError('BAD_OPTION', `${name} is a revision; choose its version`);
      }
      // A version's number without a branch means the version that has none.
      const wanted = Object.entries(parts.version ? { branch: undefined, ...parts } : parts);
      const within = [...versions].filter((version) => {
        const its: Record<string, unknown> = { ...parseArchName(version) };
        return wanted.every(([part, value]) => its[part] === value);
      });
      if (within.length > 0) return within;
      throw new RevstreamError('NOT_FOUND', `the archives have no revision of ${name}`);
    }),
  );
}

/** Whether a failure is the archive's. One that a higher limit would cure is not. */
export function isDamage(error: unknown): error is RevstreamError {
  return error instanceof RevstreamError && error.code !== 'LIMIT_EXCEEDED';
}

/** Runs a read of a revision or an archive, so that a failure names it, and the way round. */
export function reading<Result>(what: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof RevstreamError)) throw error;
    const { code, reason, path, line, offset } = error;
    const advice = isDamage(error) ? '. To export what can still be built, use --salvage' : '';
    const details = { path, line, offset, cause: error };
    throw new RevstreamError(code, `cannot export ${what}: ${reason}${advice}`, details);
  }
}
