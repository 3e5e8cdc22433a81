import { RevstreamError } from '../../streams/core/error.js';
import { eventSource, type Source } from '../../streams/core/source.js';
import { NdjsonEncoder } from '../../streams/render/ndjson-encoder.js';
import { type JobOptions, type JobResult, runJob } from './job.js';
import { checkLogOptions, logBatches, type ReadLogEvent, type ReadLogOptions } from './read-log.js';

export interface ExportLogOptions extends JobOptions {
  output: string;
}

/** The events of a saved log, an Arch tree or archive, or a git repository. */
export function readLog(path: string, options: ReadLogOptions = {}): Source<ReadLogEvent> {
  checkLogOptions(options);
  return eventSource((signal) => logBatches(path, { ...options, signal }), options);
}

/** Writes those events to a file as NDJSON. With a checkpoint, each run adds what is missing. */
export async function exportLog(path: string, options: ExportLogOptions): Promise<JobResult> {
  if (typeof options.output !== 'string') {
    throw new RevstreamError('BAD_OPTION', 'output must be the path of the file to write');
  }
  const encoder = new NdjsonEncoder();
  return runJob(
    {
      input: path,
      read: (readOptions) => logBatches(path, readOptions),
      format: 'ndjson',
      encode: (events) => encoder.encode(events),
    },
    options,
  );
}
