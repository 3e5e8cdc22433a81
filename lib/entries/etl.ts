export * from '../../streams/core/public.js';
export type { FileChangeEvent } from '../../streams/history/index.js';
export type { RevisionDroppedEvent } from '../../streams/log/index.js';
export type { Checkpoint, CheckpointEvent } from '../../streams/log/checkpoint.js';
export { exportLog, type ExportLogOptions, readLog } from '../etl/api.js';
export { loadCheckpoint, saveCheckpoint } from '../etl/checkpoint.js';
export type { JobResult as ExportLogResult } from '../etl/job.js';
export type { ReadLogEvent, ReadLogOptions } from '../etl/read-log.js';
