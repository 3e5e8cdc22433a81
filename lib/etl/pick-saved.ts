// `since`, `until` and `maxCount` on a log that git has already written.
import { RevstreamError } from '../../streams/core/error.js';
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { periodOf } from '../../streams/log/period.js';
import type { PickOptions } from '../../streams/log/picking.js';
import type { Batches } from './rows.js';

const OF_NO_REVISION = new Set(['problem', 'notice', 'checkpoint']);

export function pickSaved(batches: Batches, options: PickOptions): Batches {
  const { since, until, maxCount } = options;
  return (since ?? until ?? maxCount) === undefined ? batches : picked(batches, options);
}

/** The reading stops once the count is reached. */
async function* picked(batches: Batches, options: PickOptions): Batches {
  const period = periodOf(options);
  let left = options.maxCount ?? Infinity;
  let isPicked = left > 0;
  let previous: RevisionEvent | undefined;
  for await (const batch of batches) {
    const kept: FileChangesInput[] = [];
    let isOver = false;
    for (const event of batch) {
      // `git log -m` repeats a merge for each parent.
      const isNext = event.type === 'revision' && !(event.diffParent && event.id === previous?.id);
      if (isNext && (isOver = left === 0)) break;
      if (isNext) {
        if (period && !previous) refuseDateless(event);
        isPicked = period?.includes(event.committer?.date ?? event.date) ?? true;
        if (isPicked) left--;
        previous = event;
      }
      if (isPicked || OF_NO_REVISION.has(event.type)) kept.push(event);
    }
    yield kept;
    if (isOver) return;
  }
}

function refuseDateless({ date, committer }: RevisionEvent): void {
  if ((committer?.date ?? date) !== null) return;
  const reason = '--since and --until cannot be used with a log that has no dates';
  throw new RevstreamError('BAD_OPTION', reason);
}
