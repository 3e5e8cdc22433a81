import { type HistoryEvent, PathFollower } from '../../streams/history/path-history.js';
import { gitLogBatches, type ReadGitLogOptions } from './log.js';

/** The commits that changed a path from the root, newest first; for an empty path, all. */
export async function* gitHistory(
  root: string,
  path: string,
  options: Pick<ReadGitLogOptions, 'encoding' | 'follow' | 'signal'>,
): AsyncGenerator<HistoryEvent[]> {
  // Git chooses the commits. The follower only tells what each one did.
  const follower = path === '' ? undefined : new PathFollower(path);
  const paths = follower ? [path] : [];
  for await (const batch of gitLogBatches(root, { ...options, paths, changedPaths: true })) {
    yield batch
      .filter((event) => event.type === 'revision')
      .map((revision) => {
        const change = follower?.step(revision);
        return change ? { ...revision, change } : revision;
      });
  }
}
