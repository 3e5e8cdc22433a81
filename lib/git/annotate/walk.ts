// Finds the commit that wrote each line of many files, in one pass over the history.
//
// 1. The graph lists each commit's changed files, children first.
// 2. Routes follow the files through it by name and hash, and note steps.
// 3. Git compares the versions for a round of steps, while the next round is being noted.
// 4. Ranges of lines take the steps. What no parent takes, the commit wrote.
import { inScratchFolder } from '../../system/scratch.js';
import { compareVersions, type Comparisons } from './comparisons.js';
import { Graph, type Reach } from './graph.js';
import { Origins } from './origins.js';
import { lengthOf, passMatched, passUnchanged } from './ranges.js';
import { Routes, type Step } from './routes.js';
import type { Start, Tracing, Writers } from './writers.js';

interface Round {
  steps: Step[];
  comparisons: Promise<Comparisons>;
}

/** Rounds start short, as young lines need little history, and each is twice as long as the last. */
const FIRST_ROUND_COMMITS = 64;
const MAX_ROUND_STEPS = 8000;
const ROUNDS_AT_ONCE = 2;

/** Gives the lines that lie beyond the reach, each where it left it. */
export async function walkHistory(
  { snapshot, rules, writers, onCommit }: Tracing,
  starts: readonly Start[],
  reach: Reach,
): Promise<Start[]> {
  if (starts.length === 0) return [];
  return inScratchFolder(async (objects) => {
    const graph = new Graph(snapshot, starts, reach);
    const origins = new Origins(snapshot, objects);
    const routes = new Routes(graph, origins, starts);
    let unplaced = lengthOf(starts.flatMap(({ ranges }) => ranges));

    const rounds: Round[] = [];
    const finishRoundsDownTo = async (count: number): Promise<void> => {
      for (let round; rounds.length > count && (round = rounds.shift());) {
        const comparisons = await round.comparisons;
        for (const step of round.steps) unplaced -= take(step, comparisons, writers);
      }
    };
    const startRound = async (): Promise<void> => {
      await finishRoundsDownTo(ROUNDS_AT_ONCE - 1);
      if (unplaced === 0) return;
      const steps = routes.steps.splice(0);
      const comparisons = compareVersions(snapshot, objects, steps, rules);
      // A failure waits for its round's turn.
      comparisons.catch(() => undefined);
      rounds.push({ steps, comparisons });
    };

    try {
      let [commits, limit] = [0, FIRST_ROUND_COMMITS];
      for await (const commit of graph.commits((id) => routes.isWaitingFor(id))) {
        await routes.visit(commit);
        onCommit();
        if (++commits < limit && routes.steps.length < MAX_ROUND_STEPS) continue;
        [commits, limit] = [0, 2 * limit];
        await startRound();
        if (unplaced === 0) break;
      }
      await startRound();
      await finishRoundsDownTo(0);
    } finally {
      await Promise.allSettled([origins.close(), ...rounds.map((round) => round.comparisons)]);
    }
    return routes.waiting();
  });
}

/** Gives how many lines the step's commit wrote. */
function take(
  { commit, bundle, parents }: Step,
  comparisons: Comparisons,
  writers: Writers,
): number {
  let left = bundle.ranges.splice(0);
  for (const parent of parents) {
    left = passUnchanged(left, comparisons.get(parent)?.hunks ?? [], parent.bundle.ranges);
    parent.bundle.awaited--;
  }
  for (const parent of parents) {
    const matches = left.length > 0 && comparisons.get(parent)?.guess?.();
    if (matches) left = passMatched(left, matches, parent.bundle.ranges);
  }
  for (const { place, length } of left) writers.fill(commit, place, length);
  return lengthOf(left);
}
