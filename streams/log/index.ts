export * from '../core/public.js';
export type * from './events.js';
export { type ArchLogOptions, parseArchLogSync } from './arch-log.js';
export { parseArchLog } from './arch-stage.js';
export type { GitLogOptions } from './git-log.js';
export { parseGitLog, parseGitLogSync } from './git-stage.js';
