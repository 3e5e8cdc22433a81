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

/** Gives a `checkpoint` now and then. A run that was broken off is finished before the next. */
export async function* historyBatches(
  lists: RevisionLists,
  resume: Checkpoint | undefined,
): AsyncGenerator<FileChangesInput[]> {
  let place = placeOf(lists, resume);
  if (place.history.run) place = yield* advance(lists, place, place.history.run.tips);
  const tips = await lists.findTips(place.history.tips.length > 0);
  if (tips.join() === place.history.tips.join()) yield [mark(place)];
  else yield* advance(lists, place, tips);
}

function placeOf({ source }: RevisionLists, resume: Checkpoint | undefined): HistoryCheckpoint {
  if (!resume) return placeAfter(source, [], []);
  const { history, input, offset } = resume;
  if (history?.source === source) return { ...placeAfter(source, [], []), input, offset, history };
  const reason = `the checkpoint is of ${history?.source ?? 'a saved log'}, not of ${source}`;
  throw new RevstreamError('BAD_CHECKPOINT', reason);
}

function placeAfter(source: string, tips: string[], ids: readonly string[]): HistoryCheckpoint {
  const input = fingerprintOf(ids.toSorted());
  return {
    format: 'revstream-checkpoint',
    version: 1,
    input,
    offset: 0,
    history: { source, tips },
  };
}

/** Drops what `tips` no longer reach, and then gives what they newly reach. */
async function* advance(
  lists: RevisionLists,
  place: HistoryCheckpoint,
  tips: string[],
): AsyncGenerator<FileChangesInput[], HistoryCheckpoint> {
  const { history } = place;
  const { dropped, added, end } = await compare(lists, place, tips);
  const steps = fingerprintOf([...dropped, ...added]);
  if (history.run && history.run.steps.sha256 !== steps.sha256) throw reshaped();
  const markAt = (done: number, offset = 0): CheckpointEvent =>
    mark({ ...place, offset, history: { ...history, run: { tips, steps, done } } });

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
  tips: string[],
): Promise<{ dropped: string[]; added: string[]; end: HistoryCheckpoint }> {
  const [before, now] = await Promise.all([lists.list(history.tips), lists.list(tips)]).catch(
    (error: unknown) => {
      if (!(error instanceof RevstreamError) || error.code !== 'NOT_FOUND') throw error;
      throw changed(`history was rewritten, and what was read before is pruned (${error.reason})`);
    },
  );
  if (fingerprintOf(before.toSorted()).sha256 !== input.sha256) throw reshaped();
  const gone = new Set(before);
  const added = now.filter((id) => !gone.delete(id));
  return { dropped: [...gone], added, end: placeAfter(history.source, tips, now) };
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
