export * from '../../streams/core/public.js';
export type { AppliedHunk } from '../../streams/diff/apply/apply-hunks.js';
export { type AppliedDiff, applyDiff, type ApplyDiffOptions } from '../apply/apply-diff.js';
export type { AppliedFile } from '../apply/plan.js';
export type { DiffSource } from '../apply/read-diff.js';
