import { type OptionKinds, STAGE_OPTIONS } from '../../core/arguments.js';
import type { Core, Emit } from '../../core/core.js';
import { quote, RevstreamError } from '../../core/error.js';
import { countOption, type StageOptions } from '../../core/options.js';
import type { ProblemEvent } from '../../core/problem.js';
import { count } from '../../core/strings.js';
import type { RevisionSummary } from '../events.js';
import type { HistoryEvent } from '../path-history.js';
import { describeRevision, type RevisionDesc } from './revision-desc.js';

export interface BunchOptions extends StageOptions {
  /** The most revisions in one bunch; 50 by default. */
  bunchSize?: number | undefined;
  /** Cuts longer summaries to this many characters, with the closing `...`; more than 5. */
  maxSumlen?: number | undefined;
  /** Takes all revisions as being of this one version, so that a change of version ends no bunch. */
  version?: string | undefined;
  /** The moment that days ago count from; by default, when the bunching starts. */
  now?: Date | undefined;
}

export const BUNCH_OPTIONS: OptionKinds<BunchOptions> = {
  ...STAGE_OPTIONS,
  bunchSize: 'other',
  maxSumlen: 'other',
  version: 'other',
  now: 'other',
};

/** Beside the version, what all revisions of one bunch have in common. */
export interface BunchTraits {
  /** The path that a file had, in that file's history. */
  filepath?: string;
  /** A tree lacks the revision. */
  isMissing?: boolean;
}

export type BunchedRevision = RevisionDesc & BunchTraits;

/** A `revision` event, or a description with whatever other fields. */
export type BunchInput = RevisionSummary & Partial<BunchedRevision>;

/** Neighbouring revisions. Fields that end in 1 are of the first; those in 2 of the last, if another. */
export interface BunchEvent extends BunchTraits {
  type: 'bunch';
  /** Absent for git, and under the `version` option. */
  version?: string;
  /** For display, as `patch-1 .. patch-50`. */
  name: string;
  /** For display, as `50 revisions`. */
  summary: string;
  /** For display: the main creator, and how many there are if several. */
  creator: string;
  /** For display, as `40 .. 12 days ago`. */
  date: string;
  size: number;
  name1: string;
  /** Whole days; null where the revision has no date. */
  daysago1: number | null;
  /** The time of day, as `14:05:00`. */
  time1: string | null;
  /** The zone of that time, which is `GMT`. */
  tz1: string | null;
  name2: string | null;
  daysago2: number | null;
  time2: string | null;
  tz2: string | null;
  numCreators: number;
  numOtherCreators: number;
  /** Who made the most of them; of equals, the first. */
  mainCreator: string;
  mainEmail: string;
  revisionDescs: BunchedRevision[];
}

export type BunchesEvent = BunchEvent | ProblemEvent;

const ELLIPSIS = '...';
const DAY_MS = 24 * 60 * 60 * 1000;

/** Takes a log's events or descriptions of revisions. Problems pass; other events are dropped. */
export function openBuncher(
  emit: Emit<BunchesEvent>,
  options: BunchOptions = {},
): Core<BunchInput | { type: string }, BunchesEvent> {
  const bunchSize = countOption('bunchSize', options.bunchSize, 50);
  const maxSumlen = countOption('maxSumlen', options.maxSumlen, Infinity, 6);
  const now = Number(options.now ?? Date.now());
  if (Number.isNaN(now)) throw new RevstreamError('BAD_OPTION', 'now must be a valid Date');
  const isByVersion = options.version === undefined;
  let open: BunchedRevision[] = [];

  const close = (): void => {
    const [first] = open;
    if (first) emit(createBunch(first, open, now, isByVersion));
    open = [];
  };
  const belongs = (next: BunchedRevision, [first = next]: BunchedRevision[]): boolean =>
    (!isByVersion || first.version === next.version) &&
    first.filepath === next.filepath &&
    Boolean(first.isMissing) === Boolean(next.isMissing);

  return {
    write(input) {
      const { type = 'revision' } = input as { type?: string };
      if (type === 'problem') emit(input as ProblemEvent);
      if (type !== 'revision') return;
      const revision = toBunched(input as BunchInput);
      revision.summary = shorten(revision.summary, maxSumlen);
      if (!belongs(revision, open)) close();
      if (open.push(revision) === bunchSize) close();
    },
    end: close,
  };
}

/** A description keeps all its fields. A whole log is cut down, so that a bunch stays small. */
export function toBunched(input: BunchInput): BunchedRevision {
  const fields = [input.id, input.summary, input.creator, input.email] as unknown[];
  if (fields.some((field) => typeof field !== 'string')) {
    const reason = `bunches are made of revisions, and ${quote(JSON.stringify(input))} is none`;
    throw new RevstreamError('BAD_EVENT', reason);
  }
  if (!('type' in input)) return { ...describeRevision(input), ...input };
  const { change } = input as Pick<HistoryEvent, 'change'>;
  return {
    ...describeRevision(input),
    ...(change && { filepath: change.path }),
    ...traitsOf(input),
  };
}

function traitsOf({ filepath, isMissing }: BunchTraits): BunchTraits {
  return {
    ...(filepath !== undefined && { filepath }),
    ...(isMissing !== undefined && { isMissing }),
  };
}

function shorten(summary: string, maxLength: number): string {
  if (summary.length <= maxLength) return summary;
  // By code points, of which there are at least half as many as UTF-16 units.
  const characters = Array.from(summary.slice(0, 2 * maxLength + 1));
  if (characters.length <= maxLength) return summary;
  return characters.slice(0, maxLength - ELLIPSIS.length).join('') + ELLIPSIS;
}

function createBunch(
  first: BunchedRevision,
  revisions: BunchedRevision[],
  now: number,
  isByVersion: boolean,
): BunchEvent {
  const last = revisions.length > 1 ? revisions.at(-1) : undefined;
  const [from, to] = [momentOf(first, now), momentOf(last, now)];
  const days = [from?.daysago, to?.daysago].filter((daysago) => daysago !== undefined);
  const { main, numCreators } = creatorsOf(first, revisions);
  return {
    type: 'bunch',
    ...(isByVersion && first.version !== undefined && { version: first.version }),
    ...traitsOf(first),
    name: last ? `${first.name} .. ${last.name}` : first.name,
    summary: count(revisions.length, 'revision') + (first.isMissing ? ' (missing)' : ''),
    creator: numCreators > 1 ? `${main.creator} among ${numCreators} creators` : main.creator,
    date: days.length > 0 ? `${days.join(' .. ')} days ago` : '',
    size: revisions.length,
    name1: first.name,
    daysago1: from?.daysago ?? null,
    time1: from?.time ?? null,
    tz1: from ? 'GMT' : null,
    name2: last?.name ?? null,
    daysago2: to?.daysago ?? null,
    time2: to?.time ?? null,
    tz2: to ? 'GMT' : null,
    numCreators,
    numOtherCreators: numCreators - 1,
    mainCreator: main.creator,
    mainEmail: main.email,
    revisionDescs: revisions,
  };
}

function momentOf(
  revision: BunchedRevision | undefined,
  now: number,
): { daysago: number; time: string } | undefined {
  const date = new Date(revision?.date ?? NaN);
  if (Number.isNaN(date.getTime())) return undefined;
  const daysago = Math.trunc((now - date.getTime()) / DAY_MS) + 0; // Never -0.
  return { daysago, time: date.toISOString().slice(-'00:00:00.000Z'.length, -'.000Z'.length) };
}

/** A creator is a name with an address. */
function creatorsOf(
  first: BunchedRevision,
  revisions: BunchedRevision[],
): { main: BunchedRevision; numCreators: number } {
  const tallies = new Map<string, { revision: BunchedRevision; made: number }>();
  for (const revision of revisions) {
    const key = `${revision.creator}\0${revision.email}`;
    const tally = tallies.get(key) ?? { revision, made: 0 };
    tally.made++;
    tallies.set(key, tally);
  }
  let most = { revision: first, made: 0 };
  for (const tally of tallies.values()) if (tally.made > most.made) most = tally;
  return { main: most.revision, numCreators: tallies.size };
}
