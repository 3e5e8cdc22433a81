export * from '../../streams/core/public.js';
export type { Checkpoint, CheckpointEvent } from '../../streams/log/checkpoint.js';
export { exportLog, type ExportLogOptions, readLog } from './api.js';
export { loadCheckpoint, saveCheckpoint } from './checkpoint.js';
export type { JobResult as ExportLogResult } from './job.js';
export type { ReadLogEvent, ReadLogOptions } from './read-log.js';
