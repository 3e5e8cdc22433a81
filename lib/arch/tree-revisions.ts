// A tree's logs as batches of events, for the commands and for ArchTree's streams.
import { setImmediate } from 'node:timers/promises';
import type { NoticeEvent } from '../../streams/history/events.js';
import { type HistoryEvent, PathFollower } from '../../streams/history/path-history.js';
import type { ArchLogOptions } from '../../streams/log/arch-log.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { walkAncestry, type WalkOptions } from './ancestry.js';
import { logRevisions, logVersions, readTreeLog } from './tree-logs.js';

const BATCH_SIZE = 128;

/**
 * Batches of what synchronous reads produce. The event loop gets a turn after each, and the items
 * before an error are yielded before it.
 */
export async function* inBatches<Item>(items: Iterable<Item>): AsyncGenerator<Item[]> {
  const batch: Item[] = [];
  try {
    for (const item of items) {
      if (batch.push(item) < BATCH_SIZE) continue;
      yield batch.splice(0);
      await setImmediate();
    }
  } catch (error) {
    if (batch.length > 0) yield batch;
    throw error;
  }
  if (batch.length > 0) yield batch;
}

/** The logs of these versions, by default of all, oldest first within each. */
export function* treeLogs(
  root: string,
  versions: readonly string[] = logVersions(root),
  options?: ArchLogOptions,
): Generator<RevisionEvent> {
  for (const version of versions) {
    for (const revision of logRevisions(root, version)) {
      const log = readTreeLog(root, revision, options);
      if (log) yield log;
    }
  }
}

export interface AncestryLogOptions extends WalkOptions {
  /** Told once for each gap that pruned logs leave. */
  onNotice?: ((notice: NoticeEvent) => void) | undefined;
  /** Told how many logs have been read. */
  onProgress?: ((count: number) => void) | undefined;
}

/** The logs of the ancestry, newest first. */
export function* ancestryLogs(
  root: string,
  options: AncestryLogOptions = {},
): Generator<RevisionEvent> {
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
  if (path === '') return yield* ancestryLogs(root, options);
  const follower = new PathFollower(path);
  for (const log of ancestryLogs(root, options)) {
    const change = follower.step(log);
    if (change) yield { ...log, change };
    if (follower.isDone) return;
  }
}

function gapNotice(id: string): NoticeEvent {
  const message = `the history has a gap: the tree lacks the log of ${id}`;
  return { type: 'notice', code: 'HISTORY_CUT', message };
}
