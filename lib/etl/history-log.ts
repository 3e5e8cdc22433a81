// A repository's, tree's or archive's log from a checkpoint. The checkpoint keeps the tips that
// have been read, and the revisions are listed again from those and from today's. The difference
// is exact whatever the options; git's own `old..new` is not, under --first-parent or wrong clocks.
import { createHash } from 'node:crypto';
import { RevstreamError } from '../../streams/core/error.js';
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import type {
  Checkpoint,
  CheckpointEvent,
  Fingerprint,
  HistoryState,
  RevisionLists,
} from '../../streams/log/checkpoint.js';

const DROPS_PER_BATCH = 1024;

type HistoryCheckpoint = Checkpoint & { history: HistoryState };

/** The state of a history at one moment. Without `cut`, it was taken by version 1.1. */
type Moment = Pick<HistoryState, 'tips' | 'cut'>;

/** Gives a `checkpoint` now and then. A run that was broken off is finished before the next. */
export async function* historyBatches(
  lists: RevisionLists,
  resume: Checkpoint | undefined,
): AsyncGenerator<FileChangesInput[]> {
  let place = placeOf(lists, resume);
  if (place.history.run) place = yield* advance(lists, place, place.history.run);
  const { history } = place;
  const tips = await lists.findTips();
  if (tips.length === 0 && history.tips.length > 0) {
    throw new RevstreamError('NOT_FOUND', 'all the revisions that were read before are gone');
  }
  const cut = [...((await lists.findCut?.(tips))?.ends.keys() ?? [])];
  const isSame = tips.join() === history.tips.join() && cut.join() === history.cut?.join();
  if (isSame) yield [mark(place)];
  else yield* advance(lists, place, { tips, cut });
}

function placeOf({ source }: RevisionLists, resume: Checkpoint | undefined): HistoryCheckpoint {
  const start = placeAfter(source, { tips: [], cut: [] }, []);
  if (!resume) return start;
  const { history, input, offset } = resume;
  if (history?.source === source) return { ...start, input, offset, history };
  const reason = `the checkpoint is of ${history?.source ?? 'a saved log'}, not of ${source}`;
  throw new RevstreamError('BAD_CHECKPOINT', reason);
}

function placeAfter(
  source: string,
  { tips, cut }: Moment,
  ids: readonly string[],
): HistoryCheckpoint {
  const input = fingerprintOf(ids.toSorted());
  return {
    format: 'revstream-checkpoint',
    version: 1,
    input,
    offset: 0,
    history: { source, tips, ...(cut && { cut }) },
  };
}

/** Drops what `goal` no longer reaches, and then gives what it newly reaches. */
async function* advance(
  lists: RevisionLists,
  place: HistoryCheckpoint,
  goal: Moment,
): AsyncGenerator<FileChangesInput[], HistoryCheckpoint> {
  const { history } = place;
  const { dropped, added, end } = await compare(lists, place, goal);
  const steps = fingerprintOf([...dropped, ...added]);
  if (history.run && history.run.steps.sha256 !== steps.sha256) throw reshaped();
  const markAt = (done: number, offset = 0): CheckpointEvent =>
    mark({ ...place, offset, history: { ...history, run: { ...goal, steps, done } } });

  let done = history.run?.done ?? 0;
  if (!history.run && steps.size > 0) yield [...(await lists.notices()), markAt(0)];
  else await lists.notices();
  while (done < dropped.length) {
    const ids = dropped.slice(done, done + DROPS_PER_BATCH);
    done += ids.length;
    yield [...ids.map((id) => ({ type: 'revision-dropped', id }) as const), markAt(done)];
  }

  const unread = added.slice(done - dropped.length);
  let read = 0;
  for await (const batch of unread.length > 0 ? lists.read(unread, place.offset) : []) {
    // Only the start of a revision shows that the one before it is whole.
    const newest = batch.findLast((event) => event.type === 'revision');
    const index = newest ? unread.indexOf(newest.id, read) : -1;
    if (!newest || index < 0) {
      yield batch;
      continue;
    }
    read = index;
    const at = batch.indexOf(newest);
    yield [...batch.slice(0, at), markAt(done + read, newest.offset), ...batch.slice(at)];
  }
  yield [mark(end)];
  return end;
}

async function compare(
  lists: RevisionLists,
  { history, input }: HistoryCheckpoint,
  goal: Moment,
): Promise<{ dropped: string[]; added: string[]; end: HistoryCheckpoint }> {
  const list = ({ tips, cut }: Moment): Promise<string[]> =>
    !cut && lists.listAsBefore ? lists.listAsBefore(tips) : lists.list(tips);
  const [before, now] = await Promise.all([list(history), list(goal)]).catch((error: unknown) => {
    if (!(error instanceof RevstreamError) || error.code !== 'NOT_FOUND') throw error;
    throw changed(`history was rewritten, and what was read before is pruned (${error.reason})`);
  });
  if (fingerprintOf(before.toSorted()).sha256 !== input.sha256) throw reshaped();
  const gone = new Set(before);
  const [oldEnds, ends] = [new Set(history.cut), new Set(goal.cut)];
  const hasNewEnd = [...ends].some((id) => !oldEnds.has(id) && !gone.has(id));
  // An end is given again once its changes are known, or if version 1.1 gave it every file.
  const isOutdated = (id: string): boolean =>
    history.cut ? oldEnds.has(id) && !ends.has(id) : ends.has(id);
  const isNew = now.map((id) => !gone.delete(id));
  if (hasNewEnd && gone.size > 0) {
    const reason =
      'this shallow clone may end before the revisions that were read: deepen it, or use revstream load';
    throw new RevstreamError('SOURCE_CHANGED', reason);
  }
  return {
    dropped: before.filter((id) => gone.has(id) || isOutdated(id)),
    added: now.filter((id, index) => isNew[index] || isOutdated(id)),
    end: placeAfter(history.source, goal, now),
  };
}

const mark = (checkpoint: Checkpoint): CheckpointEvent => ({ type: 'checkpoint', checkpoint });

function fingerprintOf(ids: readonly string[]): Fingerprint {
  const hash = createHash('sha256');
  for (let at = 0; at < ids.length; at += 4096)
    hash.update(`${ids.slice(at, at + 4096).join('\n')}\n`);
  return { size: ids.length, sha256: hash.digest('hex') };
}

function reshaped(): RevstreamError {
  return changed(
    'the commits that were read before now have other ancestors, as when a shallow clone is deepened, or the options differ',
  );
}

function changed(what: string): RevstreamError {
  return new RevstreamError('SOURCE_CHANGED', `${what}: start again without the checkpoint`);
}
