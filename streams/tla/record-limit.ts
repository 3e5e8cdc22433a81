import { type OptionKinds, PARSE_OPTIONS } from '../core/arguments.js';
import { countOption, type ParseOptions } from '../core/options.js';

/** For the formats whose records span lines. */
export interface ArchLogOptions extends ParseOptions {
  /** The largest record, in bytes, counting at least 32 for each line and name; 16 MiB by default. */
  maxRecordLength?: number | undefined;
}

const DEFAULT_MAX_RECORD_LENGTH = 16 * 1024 * 1024;

/** A short line or name costs more memory than its text. */
export const LEAST_COST = 32;

export const costOf = (line: string): number => Math.max(line.length + 1, LEAST_COST);

export function recordLimit({ maxRecordLength }: ArchLogOptions): number {
  return countOption('maxRecordLength', maxRecordLength, DEFAULT_MAX_RECORD_LENGTH);
}

export const tooLarge = (limit: number): string =>
  `the record is larger than ${limit} bytes (maxRecordLength)`;

export const ARCH_LOG_OPTIONS: OptionKinds<ArchLogOptions> = {
  ...PARSE_OPTIONS,
  maxRecordLength: 'other',
};
