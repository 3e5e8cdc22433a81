// Follows files from commit to commit by their names and hashes alone. What their lines must do on
// the way is noted as steps, so that the diffs for many steps can be made at once.
import { detach } from '../../../streams/core/strings.js';
import type { Entry } from './diff-tree.js';
import type { Commit, Graph } from './graph.js';
import type { Origins } from './origins.js';
import type { Range } from './ranges.js';
import type { Start } from './writers.js';

/** The lines of one file, at one commit, that no newer commit wrote. */
export interface Bundle {
  ranges: Range[];
  /** How many steps that are still to be taken may bring it more. */
  awaited: number;
}

/** Each parent in turn takes the lines that it has too. The commit wrote those that are left. */
export interface Step {
  commit: string;
  /** Undefined where the lines need no diff: the one parent, if any, takes them all. */
  file: Entry | undefined;
  bundle: Bundle;
  parents: { hash: string; bundle: Bundle }[];
}

/** By the name of their file. */
type Bundles = Map<string, Bundle>;

export class Routes {
  /** In the order in which to take them. */
  readonly steps: Step[] = [];
  readonly #graph: Graph;
  readonly #origins: Origins;
  /** For each commit that a child has passed lines to, and that has not had its turn. */
  readonly #waiting = new Map<string, Bundles>();

  constructor(graph: Graph, origins: Origins, starts: readonly Start[]) {
    this.#graph = graph;
    this.#origins = origins;
    for (const { commit, name, ranges } of starts) {
      const bundle = this.#bundleAt(commit, name);
      for (const range of ranges) bundle.ranges.push({ ...range });
    }
  }

  /** The lines that wait for commits which have not had their turn. */
  waiting(): Start[] {
    return [...this.#waiting]
      .flatMap(([commit, bundles]) =>
        [...bundles].map(([name, { ranges }]) => ({ commit, name, ranges })),
      )
      .filter(({ ranges }) => ranges.length > 0);
  }

  /** The lines that wait for a commit in one of its files. */
  #bundleAt(commit: string, name: string): Bundle {
    this.#graph.include(name);
    let bundles = this.#waiting.get(commit);
    if (!bundles) this.#waiting.set(commit, (bundles = new Map<string, Bundle>()));
    let bundle = bundles.get(name);
    if (!bundle) bundles.set(detach(name), (bundle = { ranges: [], awaited: 0 }));
    return bundle;
  }

  isWaitingFor(commit: string): boolean {
    return this.#waiting.has(commit);
  }

  /** Call it for a commit only after all of its children. */
  async visit(commit: Commit): Promise<void> {
    const { id, parents, changes } = commit;
    const bundles = this.#waiting.get(id);
    if (!bundles) return;
    this.#waiting.delete(id);
    for (const change of changes) {
      const { file } = change;
      const bundle = bundles.get(file.name);
      bundles.delete(file.name);
      if (!bundle || (bundle.ranges.length === 0 && bundle.awaited === 0)) continue;
      const origins = await this.#origins.of(commit, change);
      this.#addStep({
        commit: id,
        file: origins[0]?.hash === file.hash ? undefined : file,
        bundle,
        parents: origins.map(({ commit, name, hash }) => ({
          hash,
          bundle: this.#bundleAt(commit, name),
        })),
      });
    }
    if (parents[0] !== undefined) this.#handOver(bundles, id, parents[0]);
    else for (const bundle of bundles.values()) this.#addMove(id, bundle, []);
  }

  /** Only the smaller of two sets of bundles is gone through, so a commit costs what it changes. */
  #handOver(bundles: Bundles, commit: string, parent: string): void {
    const others = this.#waiting.get(parent) ?? new Map<string, Bundle>();
    const [fewer, more] = others.size < bundles.size ? [others, bundles] : [bundles, others];
    for (const [name, bundle] of fewer) {
      const joined = more.get(name);
      if (joined) this.#addMove(commit, bundle, [joined]);
      else more.set(name, bundle);
    }
    if (more.size > 0) this.#waiting.set(parent, more);
  }

  #addMove(commit: string, bundle: Bundle, targets: Bundle[]): void {
    const parents = targets.map((target) => ({ hash: '', bundle: target }));
    this.#addStep({ commit, file: undefined, bundle, parents });
  }

  #addStep(step: Step): void {
    for (const { bundle } of step.parents) bundle.awaited++;
    this.steps.push(step);
  }
}
