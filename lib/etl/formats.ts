// A log's events as bytes.
import { choiceOption } from '../../streams/core/options.js';
import { runAll } from '../../streams/core/run.js';
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import {
  type CsvRow,
  csvText,
  openCsvWriter,
  type Rows,
  rowsOption,
} from '../../streams/render/data/csv-writer.js';
import { NdjsonEncoder } from '../../streams/render/data/ndjson-writer.js';
import { createLogText } from './log-text.js';

export const LOG_FORMATS = ['ndjson', 'text', 'csv'] as const;

export type LogFormat = (typeof LOG_FORMATS)[number];

export interface Encoder {
  format: LogFormat;
  /** What an output starts with. */
  header: Buffer;
  /** The bytes for these events, valid until the next call. They depend on no earlier record. */
  encode: (events: FileChangesInput[]) => Buffer;
}

export function createEncoder(options: {
  format?: LogFormat | undefined;
  rows?: Rows | undefined;
}): Encoder {
  const format = choiceOption('format', options.format, LOG_FORMATS);
  if (format === 'csv') {
    const rows = rowsOption(options.rows);
    const tableOf = (events: FileChangesInput[]): CsvRow[] =>
      runAll<FileChangesInput, CsvRow>((emit) => openCsvWriter(emit, { rows }), events);
    const header = Buffer.from(csvText(tableOf([])));
    return { format, header, encode: (events) => Buffer.from(csvText(tableOf(events).slice(1))) };
  }
  const header = Buffer.alloc(0);
  if (format === 'text') {
    const textOf = createLogText();
    return { format, header, encode: (events) => Buffer.from(events.map(textOf).join('')) };
  }
  const encoder = new NdjsonEncoder();
  return { format, header, encode: (events) => encoder.encode(events) };
}
