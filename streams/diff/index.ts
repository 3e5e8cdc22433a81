export * from '../core/public.js';
export type { NoticeEvent } from '../core/notice.js';
export { applyHunks, type ApplyOptions } from './apply/apply-hunks.js';
export type {
  DiffEvent,
  FileDiffEvent,
  FileEndEvent,
  FileEvent,
  FileStatus,
  HunkEvent,
  HunkLine,
  LenientDiffEvent,
  LineRange,
  Spelling,
  TextEvent,
} from './events.js';
export { mapLine } from './edit/map-line.js';
export type { DiffOptions, LenientDiffOptions, ParseDiffOptions } from './options.js';
export {
  formatDiff,
  formatDiffSync,
  groupFiles,
  groupFilesSync,
  parseDiff,
  parseDiffSync,
  reverseDiff,
  reverseDiffSync,
} from './stages.js';
