// Tests a name against many patterns in one pass. The patterns come from the tree, so they run on
// an automaton, built as names need it: unlike a RegExp, it cannot backtrack for ever.
import { RevstreamError } from '../../../streams/core/error.js';
import type { Pattern } from './posix-pattern.js';

/** A place in a pattern. One with a `guard` is passed only by that character or at that end. */
interface Place {
  id: number;
  guard: ((character: string) => boolean) | 'start' | 'end' | undefined;
  next: Place[];
  /** The bit of the pattern that has matched on reaching here. */
  bit: number;
}

/** All the places that the characters so far can have led to. */
interface State {
  places: Place[];
  /** The bits of the patterns that have matched here, and that would if the name ended here. */
  bits: number;
  bitsAtEnd: number;
  byCharacter: (State | undefined)[];
}

const MAX_PLACES = 20_000;
const MAX_KEPT_STATES = 2000;

export class PatternSet {
  readonly #starts: Place[];
  readonly #states = new Map<string, State>();
  #first: State;
  #placeCount = 0;

  /** Several patterns may share a bit. */
  constructor(patterns: readonly { pattern: Pattern; bit: number }[]) {
    this.#starts = patterns.map(({ pattern, bit }) =>
      this.#link(pattern, this.#place([], undefined, bit)),
    );
    this.#first = createState(reach(this.#starts, 'start'));
  }

  /** The bits of the patterns that match somewhere in `name`. */
  match(name: string): number {
    let state = this.#first;
    let bits = state.bits;
    for (let at = 0; at < name.length; at++) {
      const code = name.charCodeAt(at);
      state = state.byCharacter[code] ??= this.#step(state, String.fromCharCode(code));
      bits |= state.bits;
    }
    return bits | state.bitsAtEnd;
  }

  #step({ places }: State, character: string): State {
    const passed = places.flatMap(({ guard, next }) =>
      typeof guard === 'function' && guard(character) ? next : [],
    );
    // A match may begin at any character.
    const reached = reach([...passed, ...this.#starts]).sort((a, b) => a.id - b.id);
    const key = reached.map(({ id }) => id).join();
    if (this.#states.size >= MAX_KEPT_STATES) {
      this.#states.clear();
      this.#first = createState(this.#first.places);
    }
    const state = this.#states.get(key) ?? createState(reached);
    this.#states.set(key, state);
    return state;
  }

  #place(next: Place[], guard?: Place['guard'], bit = 0): Place {
    if (this.#placeCount >= MAX_PLACES) {
      const reason = `the patterns have more than ${MAX_PLACES} parts, with their counts written out`;
      throw new RevstreamError('LIMIT_EXCEEDED', reason);
    }
    return { id: this.#placeCount++, guard, next, bit };
  }

  /** The first place of a pattern that `after` follows. */
  #link(pattern: Pattern, after: Place): Place {
    switch (pattern.kind) {
      case 'character':
        return this.#place([after], pattern.accepts);
      case 'start':
      case 'end':
        return this.#place([after], pattern.kind);
      case 'sequence':
        return pattern.parts.reduceRight((next, part) => this.#link(part, next), after);
      case 'choice':
        return this.#place(pattern.parts.map((part) => this.#link(part, after)));
      case 'repeat': {
        const { part, least, most } = pattern;
        let first = this.#place([after]);
        if (most === Infinity) first.next.push(this.#link(part, first));
        for (let count = most === Infinity ? least : most; count > 0; count--) {
          const once = this.#link(part, first);
          first = this.#place(count > least ? [once, after] : [once]);
        }
        return first;
      }
    }
  }
}

/** The places that wait or match, among those that need no character to get to from `from`. */
function reach(from: readonly Place[], edge?: 'start' | 'end'): Place[] {
  const reached = new Set(from);
  for (const { guard, next } of reached) {
    if (guard === undefined || guard === edge) for (const place of next) reached.add(place);
  }
  return [...reached].filter(({ guard, bit }) => guard !== undefined || bit !== 0);
}

function createState(places: Place[]): State {
  const bitsOf = (some: Place[]): number => some.reduce((bits, { bit }) => bits | bit, 0);
  const atEnd = reach(places, 'end');
  return { places, bits: bitsOf(places), bitsAtEnd: bitsOf(atEnd), byCharacter: [] };
}
