// Notices, as lines on stderr.
import type { NoticeEvent } from '../../streams/core/notice.js';
import { warn } from './program.js';
import type { Progress } from './progress.js';

export function warnOfNotices(progress?: Progress): (notice: NoticeEvent) => void {
  return ({ message }) => {
    progress?.clear();
    warn(message);
  };
}

/** The same batches, with their notices told as they pass. */
export async function* reportingNotices<Event extends { type: string }>(
  batches: AsyncIterable<(Event | NoticeEvent)[]>,
  progress: Progress,
): AsyncGenerator<(Event | NoticeEvent)[]> {
  const tell = warnOfNotices(progress);
  for await (const batch of batches) {
    for (const event of batch) if (event.type === 'notice') tell(event as NoticeEvent);
    yield batch;
  }
}
