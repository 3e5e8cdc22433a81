import { join } from 'node:path';
import { type HistoryEvent, PathFollower } from '../../streams/history/path-history.js';
import { kindAt } from '../system/place.js';
import { runGit } from './git.js';
import { gitLogBatches } from './log.js';

/** The commits that changed a path from the root, newest first; for an empty path, all. */
export async function* gitHistory(
  root: string,
  workingPath: string,
  encoding: string,
): AsyncGenerator<HistoryEvent[]> {
  const kind = kindAt(join(root, workingPath));
  const follow = kind !== 'folder';
  const path = kind && follow ? await committedPathOf(root, workingPath) : workingPath;
  // Git chooses the commits. The follower only tells what each one did.
  const follower = path === '' ? undefined : new PathFollower(path);
  const paths = follower ? [path] : [];
  for await (const batch of gitLogBatches(root, { encoding, follow, paths, changedPaths: true })) {
    yield batch
      .filter((event) => event.type === 'revision')
      .map((revision) => {
        const change = follower?.step(revision);
        return change ? { ...revision, change } : revision;
      });
  }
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
