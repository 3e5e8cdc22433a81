// Picks the way to the commits that wrote the lines: a cache, a pass over the history, or blame.
import { accessSync, constants } from 'node:fs';
import { tmpdir } from 'node:os';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { skipNotice } from '../../../streams/history/annotate/notices.js';
import type { FileSelection } from '../../../streams/history/annotate/selection.js';
import { argumentFor } from '../snapshot.js';
import { blameEach, BLAMES_AT_ONCE, canBlame } from './blame.js';
import type { CachedRun } from './cache.js';
import type { CommittedFile } from './files.js';
import type { Reach } from './graph.js';
import type { PartialClone } from './partial-clone.js';
import { walkHistory } from './walk.js';
import type { Start, Tracing } from './writers.js';

interface Search extends Tracing {
  selection: FileSelection;
  partial: PartialClone | undefined;
  onNotice: (notice: NoticeEvent) => void;
}

/** For more files than this, one pass is faster than `git blame` for each. */
const MAX_BLAMED = 12 * BLAMES_AT_ONCE;

export async function findWriters(
  search: Search,
  files: readonly CommittedFile[],
  cached: CachedRun | undefined,
): Promise<void> {
  const { snapshot, rules, selection, partial } = search;
  const starts = cached && canWalk() ? await resume(search, files, cached) : files;
  if (starts.length === 0) return;
  const isWhole = selection.isWholeTree && starts.length === files.length;
  const reach = reachOf(search, starts, isWhole);
  if (partial && rules.moves.includes('-C')) {
    partial.warn('to find copies git fetches files one commit at a time, which is slow');
  }
  await partial?.fetchVersions(starts, reach);

  if (rules.moves.length > 0) {
    await blameEach(search, starts.filter(canBlame));
    const others = starts.filter((start) => !canBlame(start));
    for (const path of others.map(({ name }) => snapshot.decode(name))) {
      search.onNotice(
        skipNotice(
          `${path} has a name that is not UTF-8, so its moved lines are not followed`,
          path,
        ),
      );
    }
    await walkHistory(search, others, reach);
  } else if (starts.every(canBlame) && ((!isWhole && starts.length <= MAX_BLAMED) || !canWalk())) {
    await blameEach(search, starts);
  } else {
    await walkHistory(search, starts, reach);
  }
}

/** Follows the lines until they reach the cached commit, and gives those that it does not settle. */
async function resume(
  search: Search,
  files: readonly CommittedFile[],
  cached: CachedRun,
): Promise<Start[]> {
  const { rules, selection, writers, partial } = search;
  const starts = files.filter(({ isWorking }) => !isWorking);
  const reach = { ...reachOf(search, starts, selection.isWholeTree), stopAt: cached.commit };
  await partial?.fetchVersions(starts, reach);
  const waiting = await walkHistory(search, starts, reach);
  const cachedFile = ({ commit, name }: Start) =>
    commit === cached.commit ? cached.files.get(name) : undefined;
  const unsettled: Start[] = [];
  const wholeFiles = new Map<number, number>();
  for (const start of waiting) {
    const file = cachedFile(start);
    if (file) writers.copy(start.ranges, cached.writers, file.place);
    else unsettled.push(start);
    for (const { place, length } of start.ranges) {
      if (length === file?.lineCount && start.ranges.length === 1) wholeFiles.set(place, length);
    }
  }
  if (rules.moves.length === 0) return unsettled;
  // Whether git takes lines for moved depends on their neighbours, so only a whole file carries over.
  return files.filter(({ place, lineCount }) => wholeFiles.get(place) !== lineCount);
}

function reachOf({ rules, selection }: Search, starts: readonly Start[], isWhole: boolean): Reach {
  const hasFolders = !selection.scopes.includes('');
  const names = starts.map(({ name }) => argumentFor(name) ?? '');
  return {
    paths: isWhole || hasFolders ? selection.scopes : [...new Set(names)],
    firstParent: rules.firstParent,
  };
}

/** A pass needs a temporary folder. */
function canWalk(): boolean {
  try {
    accessSync(tmpdir(), constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
