import { join } from 'node:path';
import type { NoticeEvent } from '../../streams/history/events.js';
import { type HistoryEvent, PathFollower } from '../../streams/history/path-history.js';
import { isShallowEnd } from '../../streams/history/replay.js';
import { kindAt, type TreePath } from '../system/place.js';
import { gitLogBatches, type ReadGitLogOptions } from './log.js';
import { runGit } from './run.js';

interface GitHistoryOptions extends Pick<ReadGitLogOptions, 'encoding' | 'changedPaths'> {
  /** Told when a shallow clone's end is reached. */
  onNotice: (notice: NoticeEvent) => void;
  onProgress?: ((revisions: number) => void) | undefined;
}

/** The commits that changed a path from the root, newest first; for an empty path, all. */
export async function* gitHistory(
  { root, scope: workingPath }: TreePath,
  { encoding, changedPaths, onNotice, onProgress }: GitHistoryOptions,
): AsyncGenerator<HistoryEvent[]> {
  const kind = kindAt(join(root, workingPath));
  const follow = kind !== 'folder';
  const path = kind && follow ? await committedPathOf(root, workingPath) : workingPath;
  // Git chooses the commits. The follower only tells what each one did.
  const follower = path === '' ? undefined : new PathFollower(path);
  const options = follower ? { follow, paths: [path], changedPaths: true } : { changedPaths };
  let read = 0;
  let shallowEnd: string | undefined;
  for await (const batch of gitLogBatches(root, { ...options, encoding })) {
    const revisions: HistoryEvent[] = [];
    for (const revision of batch.filter((event) => event.type === 'revision')) {
      if (isShallowEnd(revision)) {
        shallowEnd ??= revision.id;
        if (follower) continue;
      }
      const change = follower?.step(revision);
      revisions.push(change ? { ...revision, change } : revision);
      // Git would go on with the file that this one was copied from.
      if (change?.added && revision.paths.some(({ status }) => status === 'copied')) {
        yield revisions;
        return;
      }
    }
    onProgress?.((read += revisions.length));
    yield revisions;
  }
  if (shallowEnd === undefined) return;
  const message = `the history is cut: this is a shallow clone, which ends at ${shallowEnd}`;
  onNotice({ type: 'notice', code: 'HISTORY_CUT', message });
}

/** A file's path before a rename that is staged. */
async function committedPathOf(root: string, path: string): Promise<string> {
  const args = 'diff-index --cached -z -M -l1000 --diff-filter=R --name-status HEAD --'.split(' ');
  // Before the first commit this fails, and any other fault is one that the log reports.
  const output = await runGit(root, args, { okStatuses: [0, 128] });
  for (const [, oldPath = '', newPath] of output.toString().matchAll(/R\d*\0(.*?)\0(.*?)\0/gs)) {
    if (newPath === path) return oldPath;
  }
  return path;
}
