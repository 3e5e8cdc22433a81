import { type OptionKinds, PARSE_OPTIONS } from '../core/arguments.js';
import { fileChoiceOf, PATTERN_OPTIONS, type PatternOptions } from '../core/file-choice.js';
import { countOption, type ParseOptions } from '../core/options.js';

export interface DiffOptions extends ParseOptions, PatternOptions {
  /** False gives hunks with their ranges but no lines. */
  lines?: boolean | undefined;
  /** False gives no hunks at all; `file-end` still has the counts. */
  hunks?: boolean | undefined;
  /** Gives only the files at or under these paths, on either side. */
  paths?: readonly string[] | undefined;
  /** The most lines in one `hunk` event; 4,096 by default. */
  maxHunkLines?: number | undefined;
}

/** What only `parseDiff` takes, and no reader of logs. */
export interface ParseDiffOptions extends DiffOptions {
  /** Removes this many leading folders from each path as it was written, as `patch -p` does. */
  strip?: number | undefined;
  /** Gives the opposite diff, as `reverseDiff` does. */
  reverse?: boolean | undefined;
}

export interface LenientDiffOptions extends ParseDiffOptions {
  /** Repairs what editors, people and language models do to diffs, with a `notice` for each. */
  lenient: boolean | undefined;
}

export const DIFF_OPTIONS: OptionKinds<DiffOptions> = {
  ...PARSE_OPTIONS,
  ...PATTERN_OPTIONS,
  lines: 'other',
  hunks: 'other',
  paths: 'strings',
  maxHunkLines: 'other',
};

export type PathFilter = (path: string | null | undefined) => boolean;

export function maxHunkLinesOf(options: DiffOptions): number {
  return countOption('maxHunkLines', options.maxHunkLines, 4096);
}

export function pathFilterOf(options: DiffOptions): PathFilter | undefined {
  return fileChoiceOf(options)?.wants;
}
