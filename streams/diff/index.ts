export * from '../core/public.js';
export { applyHunks, type ApplyOptions } from './apply.js';
export type * from './events.js';
export type { DiffOptions } from './options.js';
export { formatDiff, formatDiffSync, parseDiff, parseDiffSync } from './stages.js';
