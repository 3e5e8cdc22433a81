// The revisions that a version has in its archive, and a tree has not.
import type { RevisionEvent } from '../../streams/log/events.js';
import { type CommittedTreeOptions, storagesOf, unknownArchive } from './committed-tree.js';
import type { ArchStorage } from './storage.js';
import { logRevisions } from './tree-logs.js';

async function storageOf(version: string, options: CommittedTreeOptions): Promise<ArchStorage> {
  const [storage] = await storagesOf(version, options);
  if (storage) return storage;
  throw unknownArchive(version);
}

export async function missingRevisions(
  root: string,
  version: string,
  options: CommittedTreeOptions,
): Promise<string[]> {
  const present = new Set(logRevisions(root, version));
  const levels = await (await storageOf(version, options)).revisions(version);
  return levels.map((level) => `${version}--${level}`).filter((id) => !present.has(id));
}

export async function* missingLogs(
  root: string,
  version: string,
  options: CommittedTreeOptions,
): AsyncGenerator<RevisionEvent[]> {
  const storage = await storageOf(version, options);
  for (const id of await missingRevisions(root, version, options)) {
    yield [await storage.getRevisionLog(id)];
  }
}
