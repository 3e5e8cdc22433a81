// Picks the way to the commits that wrote the lines: a cache, a pass over the history, or blame.
import { accessSync, constants } from 'node:fs';
import { tmpdir } from 'node:os';
import type { NoticeEvent } from '../../../streams/core/notice.js';
import { skipNotice } from '../../../streams/history/annotate/notices.js';
import type { FileSelection } from '../../../streams/history/annotate/selection.js';
import { argumentFor } from '../snapshot.js';
import { blameEach, BLAMES_AT_ONCE, canBlame } from './blame.js';
import type { CachedRun } from './cache/cache-file.js';
import { resume, type Walk } from './cache/resume.js';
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
const MAX_BLAMED = Math.max(20, 10 * BLAMES_AT_ONCE);

export async function findWriters(
  search: Search,
  files: readonly CommittedFile[],
  cached: CachedRun | undefined,
): Promise<void> {
  const { snapshot, rules, selection, onNotice } = search;
  const walk: Walk = (some, limit) => {
    const reach = { ...reachOf(search, some, 'stopAt' in limit), ...limit };
    return withObjects(search, some, reach, (tracing) => walkHistory(tracing, some, reach));
  };
  const starts = cached && canWalk() ? await resume(search, files, cached, walk) : files;
  const reach = reachOf(search, starts, starts === files);
  const isWhole = selection.isWholeTree && starts === files;
  const followsMoves = rules.moves.length > 0;
  const areFew = !isWhole && starts.length <= MAX_BLAMED;
  const isBlamed = followsMoves || ((areFew || !canWalk()) && starts.every(canBlame));
  const blamed = isBlamed ? starts.filter(canBlame) : [];
  const walked = isBlamed ? starts.filter((start) => !canBlame(start)) : starts;
  for (const path of followsMoves ? walked.map(({ name }) => snapshot.decode(name)) : []) {
    onNotice(
      skipNotice(`${path} has a name that is not UTF-8, so its moved lines are not followed`, path),
    );
  }
  await withObjects(search, starts, reach, async (tracing) => {
    await blameEach(tracing, blamed);
    await walkHistory(tracing, walked, reach);
  });
}

function withObjects<Result>(
  search: Search,
  starts: readonly Start[],
  reach: Reach,
  work: (tracing: Tracing) => Promise<Result>,
): Promise<Result> {
  return search.partial ? search.partial.trace(search, starts, reach, work) : work(search);
}

/** `isAll` tells that these are all the selected files, for which git can be given their folders. */
function reachOf({ rules, selection }: Search, starts: readonly Start[], isAll: boolean): Reach {
  const isByScope = isAll && (selection.isWholeTree || !selection.scopes.includes(''));
  const names = new Set(starts.map(({ name }) => argumentFor(name) ?? ''));
  return { paths: isByScope ? selection.scopes : [...names], firstParent: rules.firstParent };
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
