// The two ways to read a log whose files are known only from its diffs.
import { RevstreamError } from '../../core/error.js';
import { Trace, UNKNOWN_LENGTH } from './file-trace.js';
import type { Run } from './line-runs.js';
import type { Renames } from './renames.js';
import { Replay } from './replay.js';

export type LogOrder = 'newest-first' | 'oldest-first';

export interface Reading {
  readonly order: LogOrder;
  readonly replay: Replay;
  /** Whether the log reaches back to where each of its files was added. */
  isComplete(): boolean;
  /** The files after the newest revision, by path. */
  newestFiles(): Map<string, Trace>;
  linesOf(trace: Trace): Run[];
}

export function readOldestFirst(): Reading {
  let isComplete = true;
  const replay = new Replay('forwards', {
    discover() {
      isComplete = false;
      return new Trace(UNKNOWN_LENGTH);
    },
  });
  return {
    order: 'oldest-first',
    replay,
    isComplete: () => isComplete,
    newestFiles: () =>
      new Map([...replay.files].flatMap(([path, traces]) => traces.map((trace) => [path, trace]))),
    linesOf: (trace) => trace.current,
  };
}

export function readNewestFirst(): Reading {
  const newestFiles = new Map<string, Trace>();
  const laterRenames: Renames[] = [];
  const replay = new Replay('backwards', {
    discover(pathThen) {
      const path = laterRenames.reduceRight((name, renames) => renames.apply(name), pathThen);
      if (newestFiles.has(path)) {
        const reason = 'the diffs do not fit together: the file changes before it is added';
        throw new RevstreamError('BAD_HISTORY', reason, { path });
      }
      const trace = new Trace(UNKNOWN_LENGTH);
      newestFiles.set(path, trace);
      return trace;
    },
    directoriesRenamed: (renames) => laterRenames.push(renames),
  });
  return {
    order: 'newest-first',
    replay,
    isComplete: () => replay.files.size === 0,
    newestFiles: () => newestFiles,
    linesOf: (trace) => trace.starting,
  };
}
