export * from '../core/public.js';
export type * from './events.js';
export {
  annotate,
  annotateSync,
  bunch,
  bunchSync,
  countAuthors,
  countAuthorsSync,
  fileChanges,
  fileChangesSync,
} from './stages.js';
export type { FileChangeEvent, FileChangesEvent } from './file-changes.js';
export type { AnnotateOptions } from './annotate/log-annotator.js';
export type { LogOrder } from './annotate/log-orders.js';
export { describeRevision, type RevisionDesc } from './bunches/revision-desc.js';
export type {
  BunchedRevision,
  BunchesEvent,
  BunchEvent,
  BunchInput,
  BunchOptions,
} from './bunches/buncher.js';
export { RevisionBunches, type RevisionBunchesOptions } from './bunches/revision-bunches.js';
export type { HistoryEvent, PathChange } from './path-history.js';
