// What a load asks of a folder and of a saved log alike.
import type { NoticeEvent } from '../../streams/core/notice.js';
import type { RevisionEvent } from '../../streams/core/revision.js';
import type { Batches } from '../etl/rows.js';
import type { Holdings } from './holdings.js';
import type { Totals } from './row-writer.js';

export interface Source {
  /** While this stays the same, the source has nothing new. Undefined where nothing tells. */
  state: unknown;
  /** While this stays the same, a revision that is held need not be read again. */
  basis: unknown;
  /** Writes what is missing, and lists as doomed what the source no longer has. */
  update(run: Run): Promise<Outcome>;
  /** Of the paths and patterns that matched no file, after an update that read everything. */
  warnings(): string[];
}

/** Gives the totals that a revision has if its files give none, or says not to write it. */
export type Judge = (revision: RevisionEvent) => Totals | 'unknown' | 'skip';

export interface Run {
  holdings: Holdings;
  /** The rows that are held rest on another basis. */
  isStale: boolean;
  write(batches: Batches, judge: Judge): Promise<void>;
  notify(notice: NoticeEvent): void;
}

export interface Outcome {
  /** The source is cut short, so some rows that are held may not have been read again. */
  isCut: boolean;
}
