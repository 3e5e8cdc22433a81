// What each revision descends from and which logs it brings, and an order that puts those first.
// Dates play no part: many a clock was wrong.
import { RevstreamError } from '../../streams/core/error.js';
import type { RevisionEvent } from '../../streams/log/events.js';
import { archiveOf, compareArchNames, isFullRevision, versionOf } from '../../streams/tla/names.js';
import { loopError, revisionBefore } from '../arch/archive/build-tree.js';
import { reading, type Source, type Sources } from './sources.js';

export interface Revision {
  id: string;
  folder: Source;
  /** For a tag, the revision that it continues, which may be in an archive that was not given. */
  continuationOf: string | undefined;
  parent: Revision | undefined;
  /** The logs that it adds. Those that a tag or an import inherits are no merges. */
  brought: readonly string[];
  inherited: readonly string[];
  removed: readonly string[];
  /** It changes no file, so the logs that it removes are only pruned. */
  isBookkeeping: boolean;
  /** In a salvage: no changeset leads to it, so its cached tree is taken. */
  needsCachedTree: boolean;
  /** In a salvage: the revisions between its parent and it, oldest first. */
  lostBefore: readonly string[];
  /** Its place in the order, from 1; 0 until it has one. */
  place: number;
}

export type Graph = Map<string, Revision>;

/** Adds the revisions of these versions, and all that they stem from, to `graph`. Yields after each. */
export function* readGraph(graph: Graph, sources: Sources, versions: Set<string>): Generator<void> {
  const given = new Set(Array.from(sources.keys(), versionOf));
  const parents = new Map<Revision, string>();
  // The loop also visits what it adds.
  const wanted = new Set([...sources.keys()].filter((id) => versions.has(versionOf(id))));
  for (const id of wanted) {
    const folder = sources.get(id);
    if (!folder) continue;
    const { revision, parent } = reading(id, () => readRevision(id, folder, sources, given));
    graph.set(id, revision);
    if (parent !== undefined) parents.set(revision, parent);
    for (const other of [parent ?? id, ...revision.brought]) wanted.add(other);
    yield;
  }
  for (const [revision, parent] of parents) revision.parent = graph.get(parent);
}

function readRevision(
  id: string,
  folder: Source,
  sources: Sources,
  givenVersions: Set<string>,
): { revision: Revision; parent: string | undefined } {
  const log = folder.readLog(id);
  const { merged = [], headers, paths } = log;
  const continuationOf = folder.continuationOf(id);
  const isCommit = continuationOf === undefined && !folder.isImport(id);
  // Its changeset would apply to the revision before it, and give a wrong tree.
  if (isCommit && taggedBy(log) !== undefined) {
    const path = folder.continuationPath(id);
    throw new RevstreamError('BAD_ARCHIVE', 'this file of the tag is missing', { path });
  }
  const isCutOff = continuationOf !== undefined && !givenVersions.has(versionOf(continuationOf));
  const parent = isCommit ? revisionBefore(id, folder) : isCutOff ? undefined : continuationOf;
  if (parent !== undefined && !sources.has(parent)) {
    const reason = `its ancestor ${parent} is missing`;
    throw new RevstreamError('NOT_FOUND', reason, { path: folder.path });
  }
  const header = headers.find(({ name }) => name.toLowerCase() === 'removed-patches');
  const removed = new Set(header?.value.match(/\S+/g));
  // A change of id method removes every log and adds it again.
  const brought = isCommit ? merged.filter((other) => !removed.delete(other)) : [];
  const revision = {
    id,
    folder,
    continuationOf,
    parent: undefined,
    brought,
    inherited: parent === undefined ? merged : [],
    removed: [...removed],
    isBookkeeping: paths.every(({ path }) => path.startsWith('{arch}/')),
    needsCachedTree: false,
    lostBefore: [],
    place: 0,
  };
  return { revision, parent };
}

/** What a tag's log says that it continues. The author of a commit could write that header too. */
export function taggedBy({ continuationOf, paths }: RevisionEvent): string | undefined {
  return paths.length === 0 && isFullRevision(continuationOf ?? '') ? continuationOf : undefined;
}

/**
 * Puts each revision after its parent and those whose logs it brings, and gives it its place.
 * A branch goes as far as it can before its trunk goes on, so that few trees are held at once.
 */
export function putInOrder(graph: Graph): Revision[] {
  const awaited = new Map<Revision, number>();
  const followers = new Map<Revision, Revision[]>();
  for (const revision of graph.values()) {
    const earlier = new Set([revision.parent, ...revision.brought.map((id) => graph.get(id))]);
    earlier.delete(undefined);
    awaited.set(revision, earlier.size);
    for (const other of earlier as Set<Revision>) {
      const list = followers.get(other) ?? [];
      const isTrunk = other === revision.parent && revision.continuationOf === undefined;
      if (isTrunk) list.unshift(revision);
      else list.push(revision);
      followers.set(other, list);
    }
  }
  const order: Revision[] = [];
  const ready = [...graph.values()].filter((revision) => awaited.get(revision) === 0).reverse();
  while (order.length < graph.size) {
    const revision = ready.pop() ?? breakCircle(graph);
    revision.place = order.push(revision);
    for (const follower of followers.get(revision) ?? []) {
      const left = (awaited.get(follower) ?? 0) - 1;
      awaited.set(follower, left);
      if (left === 0 && follower.place === 0) ready.push(follower);
    }
  }
  return order;
}

/** Where a name was used twice, a log can claim its own descendant. That claim has to give way. */
function breakCircle(graph: Graph): Revision {
  const left = [...graph.values()]
    .filter(({ place }) => place === 0)
    .sort((a, b) => compareArchNames(a.id, b.id));
  const seen = new Set<Revision>();
  const awaitedBy = ({ parent, brought }: Revision): Revision | undefined =>
    [parent, ...brought.map((id) => graph.get(id))].find((other) => other?.place === 0);
  let start = left[0];
  for (; start && !seen.has(start); start = awaitedBy(start)) seen.add(start);
  const circle = [...seen].slice(start && [...seen].indexOf(start));
  const claimant = circle.find(({ parent }) => parent?.place !== 0);
  if (claimant) return claimant;
  const tag = circle.find(({ continuationOf }) => continuationOf !== undefined);
  throw loopError(tag?.id ?? '', tag?.folder.continuationPath(tag.id));
}

/** What was merged and is not there: a whole archive by its name, or else the revision. */
export function absentSources(order: readonly Revision[], sources: Sources): Set<string> {
  const archives = new Set(Array.from(sources.values(), ({ name }) => name));
  const absent = order.flatMap(({ brought }) => brought.filter((id) => !sources.has(id)));
  return new Set(absent.map((id) => (archives.has(archiveOf(id)) ? id : archiveOf(id))));
}
