// A repository, a tree or an archive can list its revisions, so only the missing ones are read.
import { RevstreamError } from '../../streams/core/error.js';
import { isShallowEnd } from '../../streams/core/revision.js';
import { type Cut, cutNotice } from '../../streams/log/checkpoint.js';
import { periodOf } from '../../streams/log/period.js';
import { type LogRequest, openFolder } from '../etl/read-log.js';
import { spareBeyondCut } from './beyond-cut.js';
import type { Judge, Outcome, Run, Source } from './source.js';

const WHOLE_REVISIONS = { counts: true, messages: true, publicRefs: true };
/** A message is held as lines and then joined, at up to two bytes a character. */
const HEAP_BYTES_PER_BYTE = 6;
const NO_LINES = { added: 0, deleted: 0 };

export async function openFolderSource(path: string, options: LogRequest): Promise<Source> {
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  const maxCommitLength = options.maxRecordLength ?? Math.floor(heap / HEAP_BYTES_PER_BYTE);
  const wanted = { ...options, ...WHOLE_REVISIONS, maxCommitLength };
  const { repository, request, files } = await openFolder(path, wanted);
  const lists = repository.lists(request);
  const [tips, basis] = await Promise.all([lists.findTips(), lists.findBasis?.()]);
  const cut: Cut = (await lists.findCut?.(tips)) ?? { ends: new Map(), reached: [] };
  const { since, until } = periodOf(options) ?? {};

  /** Git would compare each end with nothing, at length, so it is not asked for their files. */
  async function writeEnds(run: Run, ids: string[]): Promise<void> {
    const unknown = ids.filter((id) => !run.holdings.knowsChangesOf(id));
    if (unknown.length === 0) return;
    const bare = repository.lists({ ...request, counts: false, changedPaths: false });
    await run.write(bare.read(unknown, 0), () => 'unknown');
    for (const id of unknown) run.notify(cutNotice(id));
  }

  /** A fetch can move the cut while a load runs. */
  const judge: Judge = (revision) =>
    lists.lacksCounts || isShallowEnd(revision) ? 'unknown' : NO_LINES;

  async function listWanted({ holdings }: Run): Promise<void> {
    // Git sees no parents of an end, and so takes none for a merge.
    const isMerge = (id: string): boolean => (cut.ends.get(id)?.length ?? 0) > 1;
    const ids = await lists.list(tips);
    holdings.addTo('wanted', options.noMerges ? ids.filter((id) => !isMerge(id)) : ids);
  }

  async function update(run: Run): Promise<Outcome> {
    const { holdings } = run;
    if (tips.length === 0 && holdings.count() > 0) {
      const reason = 'all the revisions that were loaded before are gone, so the rows are kept';
      throw new RevstreamError('NOT_FOUND', reason, { path });
    }
    for (const notice of await lists.notices()) run.notify(notice);
    await listWanted(run);
    const isEnd = (id: string): boolean => cut.ends.has(id);
    for (const ids of holdings.unread(run.isStale)) {
      const batches = files.choose(
        lists.read(
          ids.filter((id) => !isEnd(id)),
          0,
        ),
      );
      await run.write(batches, judge);
      await writeEnds(run, ids.filter(isEnd));
    }
    const isCut = cut.ends.size > 0;
    if (holdings.doomUnwanted() > 0 && isCut)
      spareBeyondCut(holdings, cut, options.firstParent ?? false);
    return { isCut };
  }

  return {
    state: [tips, [...cut.ends.keys()], since, until],
    basis: [lists.source, basis],
    update,
    warnings: () => files.warnings(),
  };
}
