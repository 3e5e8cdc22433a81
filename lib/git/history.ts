// A path's history is the merged logs of its names. `git log --follow` would leave out merges, and
// it knows one name at a time, though branches can know the file by different ones.
import { join } from 'node:path';
import { checkEncoding, decodeText } from '../../streams/core/input/encoding.js';
import { isShallowEnd } from '../../streams/core/revision.js';
import type { NoticeEvent } from '../../streams/history/events.js';
import { type HistoryEvent, PathFollower } from '../../streams/history/path-history.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { kindAt, type TreePath } from '../system/place.js';
import { gitLogBatches, type ReadGitLogOptions } from './log.js';
import { NameHistory, type NameQuery, type Records } from './name-history.js';
import { sourceOf, stagedSourceOf } from './renames.js';
import { runGit } from './run.js';

interface GitHistoryOptions extends Pick<ReadGitLogOptions, 'encoding' | 'changedPaths'> {
  /** Told when a shallow clone's end is reached. */
  onNotice: (notice: NoticeEvent) => void;
  onProgress?: ((revisions: number) => void) | undefined;
}

/** The commits that changed a path from the root, newest first; for an empty path, all. */
export async function* gitHistory(
  { root, scope }: TreePath,
  { encoding, changedPaths, onNotice, onProgress }: GitHistoryOptions,
): AsyncGenerator<HistoryEvent[]> {
  const batches =
    scope === ''
      ? gitLogBatches(root, { changedPaths, encoding })
      : pathHistory(root, scope, checkEncoding(encoding));
  let read = 0;
  let shallowEnd: string | undefined;
  for await (const batch of batches) {
    const all = batch.filter((event) => event.type === 'revision');
    shallowEnd ??= all.find(isShallowEnd)?.id;
    const revisions = scope === '' ? all : all.filter((revision) => !isShallowEnd(revision));
    onProgress?.((read += revisions.length));
    yield revisions;
  }
  if (shallowEnd === undefined) return;
  const message = `the history is cut: this is a shallow clone, which ends at ${shallowEnd}`;
  onNotice({ type: 'notice', code: 'HISTORY_CUT', message });
}

async function* pathHistory(
  root: string,
  path: string,
  encoding: string,
): AsyncGenerator<HistoryEvent[]> {
  const kind = kindAt(join(root, path));
  const isFolder = kind === 'folder';
  const query = { root, name: Buffer.from(path), isFolder, encoding };
  const logs = [new NameHistory(query)];
  const staged = kind && !isFolder ? await stagedSourceOf(root, query.name) : undefined;
  if (staged) logs.unshift(new NameHistory({ ...query, name: staged.name }));
  const given = new Set<string>();
  const ready: HistoryEvent[] = [];
  try {
    for (;;) {
      const starved = logs.filter((log) => log.needsReading);
      if (starved.length > 0) {
        yield ready.splice(0);
        await Promise.all(starved.map((log) => log.read()));
      }
      const log = newestOf(logs);
      const records = log?.head;
      if (!log || !records) return;
      log.advance();
      await followRenames(records, log, logs);
      if (given.has(records[0].id)) continue;
      given.add(records[0].id);
      ready.push(toEvent(records, log.path));
    }
  } finally {
    await Promise.all(logs.map((log) => log.close()));
  }
}

/** Of two in one second a removal comes last, because under the new name it is a rename. */
function newestOf(logs: readonly NameHistory[]): NameHistory | undefined {
  let newest: NameHistory | undefined;
  let latest = -Infinity;
  for (const log of logs) {
    const revision = log.head?.[0];
    if (!revision) continue;
    const time = Date.parse(revision.committer?.date ?? '') || 0;
    const rank = statusOf(revision, log.path) === 'deleted' ? time - 1 : time;
    if (rank > latest) [newest, latest] = [log, rank];
  }
  return newest;
}

function statusOf({ paths }: RevisionEvent, path: string): string | undefined {
  return paths.find((listed) => listed.path === path)?.status;
}

/** A merge has added a file only if no parent has it under any name. */
function toEvent(records: Records, path: string): HistoryEvent {
  const isNew = (record: RevisionEvent): boolean =>
    ['added', 'copied'].includes(statusOf(record, path) ?? '');
  const revision = records.find((record) => !isNew(record)) ?? records[0];
  // A folder's log lists no paths under a merge, but has it only if it changed the folder.
  const inMerge = { path, added: false, renamed: false, modified: true, deleted: false };
  return { ...revision, change: new PathFollower(path).step(revision) ?? inMerge };
}

/** Where the file only seems to be added, corrects the record and opens the old name's log. */
async function followRenames(
  records: Records,
  { path, query }: NameHistory,
  logs: NameHistory[],
): Promise<void> {
  for (const record of records) {
    const parent = record.diffParent ?? record.parents?.[0];
    const listed = record.paths.find((entry) => entry.path === path && entry.status === 'added');
    if (!listed || parent === undefined || query.isFolder || isShallowEnd(record)) continue;
    const source = await sourceOf(query.root, query.name, parent, record.id);
    if (!source) continue;
    listed.oldPath = decodeText(source.name, query.encoding);
    listed.status = source.isCopy ? 'copied' : 'renamed';
    const older = { ...query, name: source.name, tip: parent };
    if (!source.isCopy && !(await isCovered(older, logs))) logs.push(new NameHistory(older));
  }
}

/** Whether logs that are open already hold all that this one would. */
async function isCovered(
  { root, name, tip = 'HEAD' }: NameQuery,
  logs: readonly NameHistory[],
): Promise<boolean> {
  const others = logs.filter(({ query }) => query.name.equals(name));
  if (others.length === 0) return false;
  const reached = others.map(({ query }) => `^${query.tip ?? 'HEAD'}`);
  return (await runGit(root, ['rev-list', '-1', tip, ...reached, '--'])).length === 0;
}
