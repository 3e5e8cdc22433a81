// A log's events as bytes.
import { choiceOption } from '../../streams/core/options.js';
import { runAll } from '../../streams/core/run.js';
import type { FileChangesInput } from '../../streams/history/file-changes.js';
import {
  createCsvText,
  type CsvRow,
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

export interface FormatOptions {
  /** `files` gives a `file-change` for each file of each revision, in place of the log's events. */
  rows?: Rows | undefined;
  /** Gives text in this format. `exportLog` writes `ndjson` by default. */
  format?: LogFormat | undefined;
  /** In CSV, false leaves text such as `@types` as it is, though a spreadsheet would run it. */
  escapeFormulas?: boolean | undefined;
}

export function createEncoder(options: FormatOptions): Encoder {
  const format = choiceOption('format', options.format, LOG_FORMATS);
  if (format === 'csv') {
    const rows = rowsOption(options.rows);
    const tableOf = (events: FileChangesInput[]): CsvRow[] =>
      runAll<FileChangesInput, CsvRow>((emit) => openCsvWriter(emit, { rows }), events);
    const textOf = createCsvText(options);
    const header = Buffer.from(textOf(tableOf([])));
    return { format, header, encode: (events) => Buffer.from(textOf(tableOf(events).slice(1))) };
  }
  const header = Buffer.alloc(0);
  if (format === 'text') {
    const textOf = createLogText();
    return { format, header, encode: (events) => Buffer.from(events.map(textOf).join('')) };
  }
  const encoder = new NdjsonEncoder();
  return { format, header, encode: (events) => encoder.encode(events) };
}
