// The lists that ArchTree makes of ancestry and history.
import { type OptionKinds, STAGE_OPTIONS } from '../../../streams/core/arguments.js';
import type { StageOptions } from '../../../streams/core/options.js';
import {
  describeRevision,
  type RevisionDesc,
} from '../../../streams/history/bunches/revision-desc.js';
import type { HistoryEvent } from '../../../streams/history/path-history.js';
import type { AncestryLogOptions } from '../../arch/tree/history.js';
import { inBatches } from '../../system/batches.js';

export type ArchHistoryOptions = Pick<
  AncestryLogOptions,
  'noContinuation' | 'oneVersion' | 'onNotice'
> &
  StageOptions;

export const HISTORY_OPTIONS: OptionKinds<ArchHistoryOptions & Collecting<[], unknown>> = {
  ...STAGE_OPTIONS,
  noContinuation: 'other',
  oneVersion: 'other',
  onNotice: 'function',
  callback: 'function',
};

/** A revision in brief. In the history of a file or folder it tells what happened to that. */
export interface ArchHistoryDesc extends RevisionDesc {
  filepath?: string;
  /** The path before a rename. */
  origFilepath?: string;
  isFilepathAdded?: boolean;
  isFilepathRenamed?: boolean;
  isFilepathModified?: boolean;
  isFilepathDeleted?: boolean;
}

export interface Collecting<Given extends unknown[], Result> {
  /** Returns what to collect, or undefined for nothing. After `stop()` this revision is the last. */
  callback?: ((...given: [...Given, stop: () => void]) => Result | undefined) | undefined;
}

export function describeHistory(revision: HistoryEvent): ArchHistoryDesc {
  const { change } = revision;
  if (!change) return describeRevision(revision);
  return {
    ...describeRevision(revision),
    filepath: change.path,
    ...(change.oldPath !== undefined && { origFilepath: change.oldPath }),
    isFilepathAdded: change.added,
    isFilepathRenamed: change.renamed,
    isFilepathModified: change.modified,
    isFilepathDeleted: change.deleted,
  };
}

/** Collects what the callback returns; without one, the first thing that it would be given. */
export async function collectThrough<Item, Given extends unknown[], Result>(
  items: Iterable<Item>,
  toGiven: (item: Item) => Given,
  { callback, signal }: Collecting<Given, Result> & StageOptions,
): Promise<Result[]> {
  const results: Result[] = [];
  const stopped = new AbortController();
  for await (const batch of inBatches(items)) {
    signal?.throwIfAborted();
    for (const given of batch.map(toGiven)) {
      const result = callback ? callback(...given, () => stopped.abort()) : (given[0] as Result);
      if (result !== undefined) results.push(result);
      if (stopped.signal.aborted) return results;
    }
  }
  return results;
}
