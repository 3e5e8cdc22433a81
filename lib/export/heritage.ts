import type { Revision } from './graph.js';

/**
 * Hands a state that changes in place from each revision to its children. The last child gets the
 * state itself and the others a copy, so a straight history has only one.
 */
export class Heritage<State> {
  readonly #childrenLeft = new Map<Revision, number>();
  readonly #states = new Map<Revision, State>();
  readonly #copy: (state: State) => State;

  constructor(revisions: readonly Revision[], copy: (state: State) => State) {
    this.#copy = copy;
    for (const { parent } of revisions) {
      if (parent) this.#childrenLeft.set(parent, (this.#childrenLeft.get(parent) ?? 0) + 1);
    }
  }

  /** The state that its parent left; undefined for a root. */
  take({ parent }: Revision): State | undefined {
    const state = parent && this.#states.get(parent);
    if (!parent || state === undefined) return undefined;
    const left = (this.#childrenLeft.get(parent) ?? 0) - 1;
    this.#childrenLeft.set(parent, left);
    if (left > 0) return this.#copy(state);
    this.#states.delete(parent);
    return state;
  }

  leave(revision: Revision, state: State): void {
    if (this.#childrenLeft.has(revision)) this.#states.set(revision, state);
  }
}
