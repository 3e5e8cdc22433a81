// The revisions of an Arch tree or archive.
import { RevstreamError } from '../../streams/core/error.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import { pathFilterOf } from '../../streams/diff/options.js';
import type { LogOptions } from '../../streams/log/any-log.js';
import type { ArchLogEvent, RevisionEvent } from '../../streams/log/events.js';
import { compareLevels, levelOf, versionOf } from '../../streams/tla/names.js';
import { inBatches } from '../system/batches.js';
import type { TreePath } from '../system/place.js';
import { ArchiveFolder } from './archive/folder.js';
import { archiveRevisions } from './archive/listings.js';
import { isArchiveFolder } from './archive/marks.js';
import type { Notify } from './archive/notices.js';
import { allLogRevisions, readTreeLog } from './tree/logs.js';

/** The logs that a tree or an archive holds, oldest first within each version. */
interface ArchLogs {
  ids: string[];
  read(id: string): RevisionEvent | undefined;
}

interface Settings extends LogOptions {
  sinceRevision?: string | undefined;
}

/** What had to be skipped comes first, as notices. */
export async function* archLogBatches(
  place: TreePath,
  options: Settings,
): AsyncGenerator<(ArchLogEvent | NoticeEvent)[]> {
  const notices: NoticeEvent[] = [];
  const logs = findArchLogs(place, options, (notice) => notices.push(notice));
  if (notices.length > 0) yield notices;
  yield* inBatches(readArchLogs(logs, place.path, options));
}

function findArchLogs(
  { path, root }: TreePath,
  { encoding }: Settings,
  onNotice: Notify,
): ArchLogs {
  if (isArchiveFolder(path)) {
    const archive = new ArchiveFolder(path, { encoding, onNotice });
    return { ids: [...archiveRevisions(archive)], read: (id) => archive.readLog(id) };
  }
  return {
    ids: allLogRevisions(root, onNotice),
    read: (id) => readTreeLog(root, id, { encoding }),
  };
}

function* readArchLogs(logs: ArchLogs, path: string, options: Settings): Generator<ArchLogEvent> {
  const { sinceRevision, onError } = options;
  const isWanted = pathFilterOf(options);
  const isKnown = sinceRevision === undefined ? undefined : knownAt(logs, sinceRevision, path);
  for (const id of logs.ids) {
    if (isKnown?.(id)) continue;
    let revision;
    try {
      revision = logs.read(id);
    } catch (error) {
      if (onError !== 'emit' || !(error instanceof RevstreamError)) throw error;
      const { code, reason, line = 1, offset = 0 } = error;
      yield { type: 'problem', code, message: `${error.path ?? id}: ${reason}`, line, offset };
    }
    if (revision && isWanted) {
      revision.paths = revision.paths.filter(
        (change) => isWanted(change.path) || isWanted(change.oldPath),
      );
    }
    if (revision && (!isWanted || revision.paths.length > 0)) yield revision;
  }
}

/** Tells the revisions that `since` includes: itself, its ancestors and all that they merged. */
function knownAt(logs: ArchLogs, since: string, path: string): (id: string) => boolean {
  const matches = logs.ids.filter(
    (id) => id === since || id.endsWith(`/${since}`) || levelOf(id) === since,
  );
  if (matches.length !== 1) {
    const reason =
      matches.length === 0
        ? `there is no revision ${since}`
        : `several revisions are called ${since}: give the full name`;
    throw new RevstreamError('NOT_FOUND', reason, { path });
  }
  const newestLevels = new Map<string, string>();
  const isAncestor = (id: string): boolean => {
    const newest = newestLevels.get(versionOf(id));
    return newest !== undefined && compareLevels(levelOf(id), newest) <= 0;
  };
  const merged = new Set<string>();
  // The loop also visits the revisions that it appends, which are those that tags continue.
  const tips = [...matches];
  for (const tip of tips) {
    if (isAncestor(tip)) continue;
    const unread = logs.ids.filter((id) => versionOf(id) === versionOf(tip) && !isAncestor(id));
    newestLevels.set(versionOf(tip), levelOf(tip));
    for (const log of unread.filter(isAncestor).map((id) => logs.read(id))) {
      for (const id of log?.merged ?? []) merged.add(id);
      if (log?.continuationOf !== undefined) tips.push(log.continuationOf);
    }
  }
  return (id) => isAncestor(id) || merged.has(id);
}
