import { checkOptions, type OptionKinds } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { eventSource, type Source } from '../../streams/core/node/source.js';
import type { FileChangesEvent } from '../../streams/history/file-changes.js';
import { refuseOptions } from '../../streams/log/picking.js';
import { LOG_OPTIONS } from '../../streams/log/stages.js';
import { GIT_OPTIONS } from '../git/log/option-kinds.js';
import { checkPath } from '../system/files.js';
import { createEncoder, type Encoder, type LogFormat } from './formats.js';
import { type JobResult, runJob } from './job.js';
import type { JobOptions } from './job-settings.js';
import { checkLogOptions, logBatches, type ReadLogEvent, type ReadLogOptions } from './read-log.js';
import type { Batches } from './rows.js';

export interface ExportLogOptions extends JobOptions {
  output: string;
}

const OPTIONS: OptionKinds<ReadLogOptions & ExportLogOptions> = {
  ...LOG_OPTIONS,
  ...GIT_OPTIONS,
  follow: 'other',
  followRenames: 'other',
  system: 'other',
  rows: 'other',
  format: 'other',
  escapeFormulas: 'other',
  settleMs: 'other',
  checkpoints: 'other',
  resume: 'other',
  output: 'string',
  checkpoint: 'string',
};

/** The events of a saved log, an Arch tree or archive, or a git repository; with `format`, their text. */
export function readLog(
  path: string,
  options: ReadLogOptions & { format: LogFormat },
): Source<string>;
export function readLog(
  path: string,
  options: ReadLogOptions & { rows: 'files' },
): Source<FileChangesEvent>;
export function readLog(path: string, options?: ReadLogOptions): Source<ReadLogEvent>;
export function readLog(path: string, options: ReadLogOptions = {}): Source<ReadLogEvent | string> {
  path = checkPath('the path', path);
  options = checkOptions('readLog', options, OPTIONS);
  checkLogOptions(options);
  refuseOptions(options, ['checkpoint'], 'readLog: use exportLog, or checkpoints and resume');
  const encoder = options.format === undefined ? undefined : createEncoder(options);
  if (encoder && encoder.format !== 'ndjson') {
    refuseOptions(options, ['checkpoints'], `${encoder.format}, which has no place for them`);
  }
  return eventSource<ReadLogEvent | string>((signal) => {
    const batches = logBatches(path, { ...options, signal });
    return encoder ? textBatches(batches, encoder) : batches;
  }, options);
}

async function* textBatches(batches: Batches, encoder: Encoder): AsyncGenerator<string[]> {
  let header = encoder.header.toString();
  for await (const batch of batches) {
    const text = header + encoder.encode(batch).toString();
    header = '';
    if (text !== '') yield [text];
  }
  if (header !== '') yield [header];
}

/** Writes those events to a file. With a checkpoint, each run adds what is missing. */
export async function exportLog(path: string, options: ExportLogOptions): Promise<JobResult> {
  path = checkPath('the path', path);
  options = checkOptions('exportLog', options, OPTIONS);
  if (typeof options.output !== 'string') {
    throw new RevstreamError('BAD_OPTION', 'output must be the path of the file to write');
  }
  const read = (readOptions: ReadLogOptions): Batches => logBatches(path, readOptions);
  return runJob({ ...createEncoder(options), input: path, read }, options);
}
