// The revisions that `revision` and `sinceRevision` stand for.
import { RevstreamError } from '../../../streams/core/error.js';
import type { RevisionEvent } from '../../../streams/core/revision.js';
import { archiveOf, compareLevels, levelOf, versionOf } from '../../../streams/tla/names.js';

/** The logs that a tree or an archive holds, oldest first within each version. */
export interface ArchLogs {
  ids: string[];
  read(id: string): RevisionEvent | undefined;
}

/** All of an archive, category, branch or version; for a revision, its version up to it. */
export function revisionsNamed({ ids }: ArchLogs, name: string): string[] {
  const isNamed = (id: string): boolean =>
    [id, id.slice(id.indexOf('/') + 1)].some((form) => `${form}--`.startsWith(`${name}--`));
  const named = ids.filter((id) => isNamed(id) || archiveOf(id) === name || levelOf(id) === name);
  const last = new Map(named.map((id) => [versionOf(id), levelOf(id)]));
  return ids.filter((id) => {
    const level = last.get(versionOf(id));
    return level !== undefined && compareLevels(levelOf(id), level) <= 0;
  });
}

/** Tells the revisions that `since` includes: itself, its ancestors and all that they merged. */
export function knownAt(logs: ArchLogs, since: string, path: string): (id: string) => boolean {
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
