export * from '../core/public.js';
export type * from './events.js';
export { annotate, annotateSync } from './annotate.js';
export type { AnnotateOptions } from './annotator.js';
export type { LogOrder } from './readings.js';
export { describeRevision, type RevisionDesc } from './revision-desc.js';
