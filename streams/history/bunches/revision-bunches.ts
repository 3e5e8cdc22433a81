import { checkArgument, checkOptions, type OptionKinds } from '../../core/arguments.js';
import { runAll } from '../../core/run.js';
import {
  BUNCH_OPTIONS,
  type BunchedRevision,
  type BunchesEvent,
  type BunchEvent,
  type BunchInput,
  type BunchOptions,
  openBuncher,
  toBunched,
} from './buncher.js';

export interface RevisionBunchesOptions extends Omit<BunchOptions, 'signal'> {
  /** Full names of versions. Their revisions come first, in this order. */
  versionOrder?: readonly string[] | undefined;
  /** What the bunches lead up to. These two are only kept, for the caller to read. */
  finalRevision?: string | undefined;
  finalFilepath?: string | undefined;
}

const OPTIONS: OptionKinds<RevisionBunchesOptions> = {
  ...BUNCH_OPTIONS,
  versionOrder: 'strings',
  finalRevision: 'other',
  finalFilepath: 'other',
};

/** Revisions held in memory, which can be grouped again in other sizes and orders. */
export class RevisionBunches {
  #options: RevisionBunchesOptions = {};
  #revisions: BunchedRevision[] = [];
  #bunches: BunchEvent[] = [];
  /** How many of the revisions are in the bunches. */
  #bunched = 0;

  constructor(options?: RevisionBunchesOptions) {
    this.init(options);
  }

  /** Starts afresh, as a new object with these options would. */
  init(options: RevisionBunchesOptions = {}): this {
    options = checkOptions('RevisionBunches', options, OPTIONS);
    group([], options);
    this.#options = { ...options };
    return this.clear();
  }

  get finalRevision(): string | undefined {
    return this.#options.finalRevision;
  }

  get finalFilepath(): string | undefined {
    return this.#options.finalFilepath;
  }

  /** Adds descriptions or `revision` events, and gives each of them `constantFields`. */
  addRevisionDescs(
    revisions: Iterable<BunchInput>,
    constantFields: Partial<BunchedRevision> & Record<string, unknown> = {},
  ): this {
    for (const revision of checkArgument('the revisions', revisions, 'iterable')) {
      this.#revisions.push({
        ...toBunched(checkArgument('each revision', revision, 'object', 'BAD_EVENT')),
        ...constantFields,
      });
    }
    const { versionOrder } = this.#options;
    if (!versionOrder) return this;
    const ranks = new Map(versionOrder.map((version, rank) => [version, rank]));
    const rankOf = ({ version = '' }: BunchedRevision): number => ranks.get(version) ?? ranks.size;
    this.#revisions.sort((a, b) => rankOf(a) - rankOf(b));
    return this.#ungroup();
  }

  /** Groups what was added. With a size, which then stays, it groups all revisions anew. */
  rebunch(bunchSize?: number): BunchEvent[] {
    if (bunchSize !== undefined) {
      const options = { ...this.#options, bunchSize };
      this.#bunches = group(this.#revisions, options);
      this.#options = options;
    } else if (this.#bunched < this.#revisions.length) {
      // The last bunch may have room for more.
      const from = this.#bunched - (this.#bunches.pop()?.size ?? 0);
      this.#bunches = this.#bunches.concat(group(this.#revisions.slice(from), this.#options));
    }
    this.#bunched = this.#revisions.length;
    return [...this.#bunches];
  }

  get(): BunchEvent[] {
    return this.rebunch();
  }

  clear(): this {
    this.#revisions = [];
    return this.#ungroup();
  }

  reverseRevisionDescs(): this {
    this.#revisions.reverse();
    return this.#ungroup();
  }

  /** Each version of the bunches once, in their order. */
  versions(): string[] {
    return [...new Set(this.get().flatMap(({ version }) => version ?? []))];
  }

  /** Each path of the bunches once, in their order. */
  filepaths(): string[] {
    return [...new Set(this.get().flatMap(({ filepath }) => filepath ?? []))];
  }

  #ungroup(): this {
    this.#bunches = [];
    this.#bunched = 0;
    return this;
  }
}

function group(revisions: BunchInput[], options: BunchOptions): BunchEvent[] {
  const events = runAll<BunchInput, BunchesEvent>((emit) => openBuncher(emit, options), revisions);
  return events.filter((event) => event.type === 'bunch');
}
