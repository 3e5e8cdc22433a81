// The branches and tags by which every commit stays reachable.
import { compareArchNames, parseArchName, versionOf } from '../../streams/tla/names.js';
import type { Commit } from './commit.js';
import type { Revision } from './graph.js';

export interface Refs {
  /** The newest commit of each chosen version. */
  tips: Commit[];
  /** The revisions of the versions that hold only tags. */
  releases: Set<Commit>;
  /** Where a line ends because a later tag took its version elsewhere. */
  abandoned: Commit[];
}

const NOT_IN_A_REF = /[~:]|\.(?=\.|lock(?:\/|$)|\/)/g;

/** An Arch name as git allows it in a ref. */
export function refName(name: string): string {
  return name.replace(NOT_IN_A_REF, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}

export const branchOf = ({ revision }: Commit): string => refName(versionOf(revision.id));

/** The commits of these versions and their ancestors, in the same order. */
export function withAncestors(commits: Commit[], versions: Set<string>): Commit[] {
  const wanted = new Set(commits.filter(({ revision }) => versions.has(versionOf(revision.id))));
  for (const { parents } of wanted) for (const parent of parents) wanted.add(parent);
  return commits.filter((commit) => wanted.has(commit));
}

export function planRefs(commits: Commit[], versions: Set<string>, lost: Revision[]): Refs {
  const byVersion = new Map([...versions].map((version) => [version, [] as Commit[]]));
  for (const commit of commits) byVersion.get(versionOf(commit.revision.id))?.push(commit);
  const lines = [...byVersion.values()].filter((line) => line.length > 0);
  const tips = lines.map((line) =>
    line.reduce((a, b) => (compareArchNames(a.revision.id, b.revision.id) < 0 ? b : a)),
  );
  const withCommits = new Set(
    [...commits.map(({ revision }) => revision), ...lost]
      .filter(({ continuationOf }) => continuationOf === undefined)
      .map(({ id }) => versionOf(id)),
  );
  const isRelease = ({ revision }: Commit): boolean => !withCommits.has(versionOf(revision.id));
  const reached = new Set([...tips, ...commits.flatMap(({ parents }) => parents)]);
  return {
    tips,
    releases: new Set(lines.flat().filter(isRelease)),
    abandoned: commits.filter((commit) => !reached.has(commit)),
  };
}

/** A release's tag goes on what it tags, where that is left, so that `git describe` finds it. */
export function releasedBy(release: Commit): Commit {
  const { parent, revision } = release;
  return parent && parent.revision.id === revision.continuationOf ? parent : release;
}

/** For each project, the branch with the longest history. Categories that share none are apart. */
export function mainBranches({ tips, releases }: Refs): string[] {
  const rank = (tip: Commit): number => (releases.has(tip) ? 0 : tip.size);
  const projects: { main: Commit; categories: Set<string> }[] = [];
  const best = (a: Commit, b: Commit): number =>
    rank(b) - rank(a) || compareArchNames(b.revision.id, a.revision.id);
  for (const tip of tips.toSorted(best)) {
    const categories = [tip, rootOf(tip)].map(
      ({ revision }) => parseArchName(revision.id).category ?? '',
    );
    const project = projects.find((known) => categories.some((name) => known.categories.has(name)));
    if (project) for (const name of categories) project.categories.add(name);
    else projects.push({ main: tip, categories: new Set(categories) });
  }
  return projects.map(({ main }) => branchOf(main));
}

function rootOf(commit: Commit): Commit {
  while (commit.parent) commit = commit.parent;
  return commit;
}
