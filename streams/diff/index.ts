export * from '../core/public.js';
export type * from './events.js';
export type { DiffOptions } from './options.js';
export { formatDiff, formatDiffSync, parseDiff, parseDiffSync } from './stages.js';
