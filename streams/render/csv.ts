import {
  checkOptions,
  checkStageOptions,
  type OptionKinds,
  TEXT_OPTIONS,
} from '../core/arguments.js';
import { runAll } from '../core/run.js';
import { batchingStage, type Stage, type TextStage, type WithBytes } from '../core/stage.js';
import type { FileChangesInput } from '../history/file-changes.js';
import { CsvBatch, type CsvOptions, type CsvRow, csvText, openCsvWriter } from './csv-writer.js';

const CSV_OPTIONS: OptionKinds<CsvOptions> = { ...TEXT_OPTIONS, rows: 'other' };

/** `revision` or `file-change` events in; a header and a row for each out. */
export function toCsv<Bytes extends boolean | undefined>(
  options: WithBytes<CsvOptions, Bytes>,
): TextStage<Bytes>;
export function toCsv(options?: CsvOptions): Stage<string>;
export function toCsv(options: CsvOptions = {}): TextStage<boolean> {
  options = checkStageOptions('toCsv', options, CSV_OPTIONS);
  return batchingStage((emit) => openCsvWriter(emit, options), new CsvBatch(), options);
}

export function toCsvSync(events: Iterable<FileChangesInput>, options: CsvOptions = {}): string {
  options = checkOptions('toCsvSync', options, CSV_OPTIONS);
  return csvText(runAll<FileChangesInput, CsvRow>((emit) => openCsvWriter(emit, options), events));
}
