// Arch records only which logs a tree holds. A revision is merged whole, and so becomes a parent,
// once the tree holds all that leads up to it. Until then it is a cherry-pick.
import { compareArchNames, versionOf } from '../../streams/tla/names.js';
import { Commit } from './commit.js';
import type { Revision } from './graph.js';
import { Heritage } from './heritage.js';

/** How the logs of a tree differ from its ancestry. */
interface Holdings {
  /** Held, but no ancestors yet. */
  picked: Set<Commit>;
  /** Taken back with their changes, as by `replay --reverse`. */
  reverted: Set<Commit>;
  /** What the root came with. */
  inherited: ReadonlySet<string>;
}

/** The commits for these revisions, in the same order. */
export function findMerges(order: readonly Revision[]): Commit[] {
  const commits = new Map<string, Commit>();
  const commitsOf = (ids: readonly string[]): Commit[] =>
    ids.flatMap((id) => commits.get(id) ?? []);
  const heritage = new Heritage<Holdings>(order, ({ picked, reverted, inherited }) => ({
    picked: new Set(picked),
    reverted: new Set(reverted),
    inherited,
  }));
  let runs = 0;
  for (const revision of order) {
    const parent = revision.parent && commits.get(revision.parent.id);
    const commit = new Commit(revision, parent, () => runs++);
    const holdings = heritage.take(revision) ?? {
      picked: new Set(),
      reverted: new Set(),
      inherited: new Set(revision.inherited),
    };
    const [brought, removed] = [commitsOf(revision.brought), commitsOf(revision.removed)];
    noteLogs(commit, holdings, brought, removed);
    if (brought.length > 0) mergeWhatIsWhole(commit, holdings);

    const isNewAncestor = (id: string): boolean =>
      commitsOf([id]).some((other) => commit.contains(other) && !commit.parent?.contains(other));
    const isLostByMerge = (id: string): boolean =>
      commitsOf([id]).some((other) => commit.merges.some(({ lacks }) => lacks.has(other)));
    commit.picks = revision.brought.filter((id) => !isNewAncestor(id));
    if (!revision.isBookkeeping)
      commit.reverts = revision.removed.filter((id) => !isLostByMerge(id));
    heritage.leave(revision, holdings);
    commits.set(revision.id, commit);
  }
  return [...commits.values()];
}

function noteLogs(commit: Commit, holdings: Holdings, brought: Commit[], removed: Commit[]): void {
  const { picked, reverted } = holdings;
  for (const other of commit.revision.isBookkeeping ? [] : removed) {
    picked.delete(other);
    reverted.add(other);
  }
  for (const other of brought) {
    reverted.delete(other);
    if (!commit.contains(other)) picked.add(other);
  }
  if (removed.length === 0 && !brought.some((other) => commit.lacks.has(other))) return;
  const lacks = new Set([...commit.lacks, ...removed]);
  for (const other of brought) lacks.delete(other);
  commit.lacks = lacks;
}

/** Earlier picks count too, since this commit may fill the gap below them. */
function mergeWhatIsWhole(commit: Commit, holdings: Holdings): void {
  const obstacles = new Map<Commit, Commit>();
  const oldestFirst = [...holdings.picked].sort((a, b) => a.revision.place - b.revision.place);
  for (const candidate of oldestFirst) {
    const found =
      revertedBefore(candidate, holdings) ?? findGaps(commit, candidate, holdings, obstacles);
    if (found instanceof Commit) {
      obstacles.set(candidate, found);
      continue;
    }
    commit.merge(candidate);
    if (found.length > 0) commit.lacks = new Set([...commit.lacks, ...found]);
  }
  for (const other of holdings.picked) if (commit.contains(other)) holdings.picked.delete(other);
  // By name, as the order of the revisions can change when an archive grows.
  commit.merges = commit.merges.toSorted((a, b) => compareArchNames(a.revision.id, b.revision.id));
}

/** A revision of the candidate's own version that it builds on, and that the tree has taken back. */
function revertedBefore(candidate: Commit, { reverted }: Holdings): Commit | undefined {
  const version = versionOf(candidate.revision.id);
  return [...reverted].find(
    (other) =>
      versionOf(other.revision.id) === version &&
      candidate.contains(other) &&
      !candidate.lacks.has(other),
  );
}

/**
 * The first ancestor of `candidate` whose log it has and the tree has not, which keeps it a pick.
 * If there is none, those ancestors that both lack. `obstacles` has the answers for older picks.
 */
function findGaps(
  commit: Commit,
  candidate: Commit,
  { picked, reverted, inherited }: Holdings,
  obstacles: Map<Commit, Commit>,
): Commit | Commit[] {
  const gaps: Commit[] = [];
  const ancestors = new Set(candidate.parents);
  for (const ancestor of ancestors) {
    if (commit.contains(ancestor)) continue;
    const obstacle = obstacles.get(ancestor);
    if (obstacle && !candidate.lacks.has(obstacle)) return obstacle;
    if (!picked.has(ancestor) && (!inherited.has(ancestor.revision.id) || reverted.has(ancestor))) {
      if (!candidate.lacks.has(ancestor)) return ancestor;
      gaps.push(ancestor);
    }
    for (const parent of ancestor.parents) ancestors.add(parent);
  }
  return gaps;
}
