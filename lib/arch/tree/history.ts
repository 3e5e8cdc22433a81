// A tree's logs, ancestry and history, for the commands and for ArchTree's streams.
import { join } from 'node:path';
import type { NoticeEvent } from '../../../streams/history/events.js';
import {
  type HistoryEvent,
  pathExists,
  PathFollower,
} from '../../../streams/history/path-history.js';
import type { ArchLogOptions } from '../../../streams/log/arch/parser.js';
import type { RevisionEvent } from '../../../streams/log/events.js';
import { kindAt } from '../../system/place.js';
import { type NoticeOptions, notifier, type Notify } from '../archive/notices.js';
import type { RevisionFinder } from '../archive/revision-finder.js';
import { walkAncestry, type WalkOptions } from './ancestry.js';
import { allLogRevisions, logRevisions, readTreeLog, treeVersion } from './logs.js';

/** The logs of these versions, oldest first within each. */
export function* treeLogs(
  root: string,
  versions: readonly string[],
  options?: ArchLogOptions & NoticeOptions,
): Generator<RevisionEvent> {
  for (const version of versions) {
    for (const revision of logRevisions(root, version, options?.onNotice)) {
      const log = readTreeLog(root, revision, options);
      if (log) yield log;
    }
  }
}

/** The revisions that the tree has logs of, and that no log of its own version accounts for. */
export function uncommittedMerges(root: string, notify: Notify): string[] {
  const known = new Set<string>();
  for (const { id, merged = [] } of treeLogs(root, [treeVersion(root)])) {
    for (const revision of [id, ...merged]) known.add(revision);
  }
  return allLogRevisions(root, notify).filter((revision) => !known.has(revision));
}

/** The revisions that a version has in its archive, and the tree has no log of. */
export async function missingRevisions(
  root: string,
  version: string,
  finder: RevisionFinder,
): Promise<string[]> {
  const present = new Set(logRevisions(root, version));
  return (await finder.revisions(version)).filter((id) => !present.has(id));
}

export async function* missingLogs(
  root: string,
  version: string,
  finder: RevisionFinder,
): AsyncGenerator<RevisionEvent[]> {
  for (const id of await missingRevisions(root, version, finder)) {
    const log = await finder.log(id);
    if (log) yield [log];
  }
}

export interface AncestryLogOptions extends WalkOptions {
  /** Told once for each gap that pruned logs leave, and for each folder or log that is skipped. */
  onNotice?: ((notice: NoticeEvent) => void) | undefined;
  /** Told how many logs have been read. */
  onProgress?: ((count: number) => void) | undefined;
}

/** The logs of the ancestry, newest first. */
export function* ancestryLogs(
  root: string,
  options: AncestryLogOptions = {},
): Generator<RevisionEvent> {
  allLogRevisions(root, notifier(options.onNotice));
  let isInGap = false;
  let count = 0;
  for (const { id, log } of walkAncestry(root, { ...options, joinPruned: true })) {
    options.onProgress?.(++count);
    if (log) yield log;
    else if (!isInGap) options.onNotice?.(gapNotice(id));
    isInGap = !log;
  }
}

/** The ancestry; with a path from the root, only the revisions that changed it, through renames. */
export function* treeHistory(
  root: string,
  path: string,
  options?: AncestryLogOptions,
): Generator<HistoryEvent> {
  if (path === '') {
    yield* ancestryLogs(root, options);
    return;
  }
  const follower = new PathFollower(
    path,
    (name, revision) =>
      pathExists(name, logsFrom(root, revision, options)) ?? kindAt(join(root, path)) !== undefined,
  );
  for (const log of ancestryLogs(root, options)) {
    const change = follower.step(log);
    if (change) yield { ...log, change };
    if (follower.isDone) return;
  }
}

/** The whole ancestry of a revision, with undefined for each gap. */
function* logsFrom(
  root: string,
  from: string,
  { encoding }: WalkOptions = {},
): Generator<RevisionEvent | undefined> {
  for (const { log } of walkAncestry(root, { from, encoding, joinPruned: true })) yield log;
}

function gapNotice(id: string): NoticeEvent {
  const message = `the history has a gap: the tree lacks the log of ${id}`;
  return { type: 'notice', code: 'HISTORY_CUT', message };
}
