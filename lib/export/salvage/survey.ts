// Only building a tree shows whether it can be built, and the graph must be whole before the first
// commit is written. So a salvage builds each tree twice.
import { RevstreamError } from '../../../streams/core/error.js';
import { type Notify, unheard } from '../../arch/archive/notices.js';
import type { UnpackOptions } from '../../arch/changeset/members.js';
import { type Graph, putInOrder, type Revision } from '../graph.js';
import type { Sources } from '../sources.js';
import { Trees } from '../trees.js';
import { attempt } from './damage.js';

/** Takes the revisions that cannot be built out of `graph` and `sources`, and gives them. */
export function* dropWhatIsLost(
  graph: Graph,
  sources: Sources,
  options: UnpackOptions & { onNotice: Notify },
): Generator<void, Revision[]> {
  const order = putInOrder(graph);
  const trees = new Trees(order, options, unheard);
  const lost = new Set<Revision>();

  function findFault(revision: Revision): string | undefined {
    const { parent } = revision;
    if (parent && lost.has(parent)) return `it builds on ${parent.id}`;
    const outcome = attempt(() => trees.next(revision));
    return outcome instanceof RevstreamError ? outcome.message : undefined;
  }

  for (const revision of order) {
    const fault = findFault(revision);
    if (fault !== undefined && trees.resumeFromCache(revision)) {
      revision.needsCachedTree = true;
      const message = `${revision.id} is taken from its cached tree: ${fault}`;
      options.onNotice({ type: 'notice', code: 'HISTORY_CUT', message });
    } else if (fault !== undefined) {
      lost.add(revision);
      const message = `lost ${revision.id}: ${fault}`;
      options.onNotice({ type: 'notice', code: 'NOT_EXPORTED', message });
    }
    yield;
  }

  for (const revision of order) {
    revision.place = 0;
    if (lost.has(revision)) for (const holder of [graph, sources]) holder.delete(revision.id);
    else bridgeGap(revision, lost);
  }
  if (graph.size > 0) return [...lost];
  throw new RevstreamError('BAD_ARCHIVE', 'no revision can be built from what is left');
}

/** Its parent becomes the nearest ancestor that is left, and it takes over the merges in between. */
function bridgeGap(revision: Revision, lost: ReadonlySet<Revision>): void {
  const gap: Revision[] = [];
  for (; revision.parent && lost.has(revision.parent); revision.parent = revision.parent.parent) {
    gap.push(revision.parent);
  }
  if (gap.length === 0) return;
  revision.lostBefore = gap.reverse().map(({ id }) => id);
  const logs = new Set<string>();
  for (const { inherited, brought, removed } of [...gap, revision]) {
    for (const id of removed) logs.delete(id);
    for (const id of [...inherited, ...brought]) logs.add(id);
  }
  // A first commit can merge nothing.
  if (revision.parent) revision.brought = [...logs];
  else [revision.inherited, revision.brought] = [[...logs], []];
}
