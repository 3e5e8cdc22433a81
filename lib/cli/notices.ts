// Notices, as lines on stderr.
import type { NoticeEvent } from '../../streams/core/notice.js';
import { warn } from './program.js';
import type { Progress } from './progress.js';

/** A notice that was told as it arose may pass again as an event. */
const told = new WeakSet<NoticeEvent>();

export function warnOfNotices(progress?: Progress): (notice: NoticeEvent) => void {
  return (notice) => {
    if (told.has(notice)) return;
    told.add(notice);
    progress?.clear();
    warn(notice.message);
  };
}

/** The same batches, with their notices told as they pass. */
export async function* reportingNotices<Event extends { type: string }>(
  batches: AsyncIterable<(Event | NoticeEvent)[]> | Iterable<(Event | NoticeEvent)[]>,
  progress?: Progress,
): AsyncGenerator<(Event | NoticeEvent)[]> {
  const tell = warnOfNotices(progress);
  for await (const batch of batches) {
    for (const event of batch) if (event.type === 'notice') tell(event as NoticeEvent);
    yield batch;
  }
}
