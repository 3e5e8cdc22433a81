// Settles lines from a cached run. Two lines that meet, at one place of one file of one commit,
// have the same writer. Most meet a cached line at the cached commit itself. But a file that was
// changed on a branch goes back to where the branch forked, around that commit. So the cached lines
// of such files are followed back too, as guides, until they are as old as the forks.
import type { CommittedFile } from '../files.js';
import type { Reach } from '../graph.js';
import { endOf, lengthOf, type Range } from '../ranges.js';
import { type Start, type Tracing, Writers } from '../writers.js';
import type { CachedRun } from './cache-file.js';

/** Follows lines as far as a limit, and gives where those that are not yet settled have got to. */
export type Walk = (
  starts: readonly Start[],
  limit: Pick<Reach, 'stopAt'> | Pick<Reach, 'since'>,
) => Promise<Start[]>;

/** Gives the lines that are left to trace. */
export async function resume(
  tracing: Tracing,
  files: readonly CommittedFile[],
  cached: CachedRun,
  walk: Walk,
): Promise<Start[]> {
  const { rules, writers } = tracing;
  const arrived = await walk(
    files.filter(({ isWorking }) => !isWorking),
    { stopAt: cached.commit },
  );
  let waiting: Start[] = [];
  /** The count of lines of each file that arrived whole, by its place. */
  const wholeFiles = new Map<number, number>();
  for (const start of arrived) {
    const file = start.commit === cached.commit ? cached.files.get(start.name) : undefined;
    if (!file) {
      waiting.push(start);
      continue;
    }
    const ranges = start.ranges.map((range) => ({ ...range, start: file.place + range.start }));
    writers.copy(ranges, cached.writers);
    for (const { place, length } of ranges)
      if (length === file.lineCount) wholeFiles.set(place, length);
  }
  // Whether git takes lines for moved depends on their neighbours, so only a whole file carries over.
  if (rules.moves.length > 0) {
    return files.filter(({ place, lineCount }) => wholeFiles.get(place) !== lineCount);
  }

  // A guide's place lies past those of all other lines, by as much as its place in the cache.
  let guides = [...cached.files].map(([name, { place, lineCount }]): Start => {
    const range = { start: 0, length: lineCount, place: writers.length + place };
    return { commit: cached.commit, name, ranges: [range] };
  });
  for (let left = Infinity; linesIn(waiting) < left;) {
    left = linesIn(waiting);
    const names = new Set(waiting.map(({ name }) => name));
    guides = guides.filter(({ name }) => names.has(name));
    if (guides.length === 0) break;
    const starts = [...waiting, ...guides];
    const stops = await walk(starts, { since: await oldestTimeOf(tracing, starts) });
    ({ waiting, guides } = meet(stops, writers, cached.writers));
  }
  return waiting;
}

function meet(
  stops: readonly Start[],
  writers: Writers,
  cached: Writers,
): Record<'waiting' | 'guides', Start[]> {
  const [waiting, guides]: [Start[], Start[]] = [[], []];
  const isGuide = ({ place }: Range): boolean => place >= writers.length;
  for (const stop of stops) {
    const guiding = stop.ranges.filter(isGuide);
    const known = new Writers(endOf(stop.ranges));
    known.copy(
      guiding.map(({ start, length, place }) => ({
        start: place - writers.length,
        length,
        place: start,
      })),
      cached,
    );
    const ranges = writers.copy(
      stop.ranges.filter((range) => !isGuide(range)),
      known,
    );
    if (ranges.length > 0) waiting.push({ ...stop, ranges });
    if (guiding.length > 0) guides.push({ ...stop, ranges: guiding });
  }
  return { waiting, guides };
}

function linesIn(starts: readonly Start[]): number {
  return lengthOf(starts.flatMap(({ ranges }) => ranges));
}

/** A wrong clock costs time, but cannot change the answer. */
async function oldestTimeOf({ snapshot }: Tracing, starts: readonly Start[]): Promise<number> {
  const input = `${[...new Set(starts.map(({ commit }) => commit))].join('\n')}\n`;
  let oldest = Infinity;
  for await (const lines of snapshot.lines(['rev-list', '--no-walk', '--timestamp', '--stdin'], {
    input,
  })) {
    for (const line of lines) oldest = Math.min(oldest, parseInt(line));
  }
  return oldest;
}
