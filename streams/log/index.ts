export * from '../core/public.js';
export type * from './events.js';
export type { ArchLogOptions } from './arch/parser.js';
export type { RevisionDroppedEvent } from './checkpoint.js';
export type { GitLogOptions } from './git/parser.js';
export type { LogOptions } from './any-log.js';
export {
  parseArchLog,
  parseArchLogSync,
  parseGitLog,
  parseGitLogSync,
  parseLog,
  parseLogSync,
} from './stages.js';
