// Nothing is written until all is known to fit. As the diff is read, each file is named, chosen and
// patched in a view of the folder that is only in memory. What then differs is put in place.
import { checkOptions, type OptionKinds } from '../../streams/core/arguments.js';
import { PATTERN_OPTIONS, type PatternOptions } from '../../streams/core/file-choice.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import { countOption, flagOption, type ParseOptions } from '../../streams/core/options.js';
import { APPLY_OPTIONS, type ApplyOptions, rulesOf } from '../../streams/diff/apply/apply-hunks.js';
import { BinaryPatcher } from '../../streams/diff/apply/binary.js';
import { HeapShare } from '../../streams/diff/syntax/held-length.js';
import { checkPath } from '../system/files.js';
import { FileChooser } from './choose-files.js';
import { FolderView } from './folder-view.js';
import { type AppliedFile, Plan } from './plan.js';
import { type DiffSource, readDiff } from './read-diff.js';
import { reverseSeries } from './reverse-series.js';
import { writeChanges } from './write-changes.js';

export interface ApplyDiffOptions
  extends ApplyOptions, PatternOptions, Omit<ParseOptions, 'onError'> {
  /** Only tells what would change. */
  check?: boolean | undefined;
  /** Undoes the diff. A series is undone from its last patch. */
  reverse?: boolean | undefined;
  /** Removes this many leading folders from each path; by default one, if it is a prefix. */
  strip?: number | undefined;
  /** Repairs what editors, people and language models do to diffs. */
  lenient?: boolean | undefined;
  /** The most bytes that all binary patches together may inflate to; 256 MiB by default. */
  maxBinarySize?: number | undefined;
}

export interface AppliedDiff {
  /** In the order in which they were changed. A series may name a file more than once. */
  files: AppliedFile[];
  /** Repairs, parts of the diff that were left out, and patterns that matched no file. */
  notices: NoticeEvent[];
}

const APPLY_DIFF_OPTIONS: OptionKinds<ApplyDiffOptions> = {
  ...APPLY_OPTIONS,
  ...PATTERN_OPTIONS,
  signal: 'signal',
  encoding: 'other',
  maxLineLength: 'other',
  check: 'other',
  reverse: 'other',
  strip: 'other',
  lenient: 'other',
  maxBinarySize: 'other',
};

const DEFAULT_MAX_BINARY_SIZE = 256 * 1024 * 1024;

/** Changes the files of a folder as a diff says: all of them, or none. */
export async function applyDiff(
  folder: string | URL,
  diff: DiffSource,
  options: ApplyDiffOptions = {},
): Promise<AppliedDiff> {
  const { applied, write } = await prepareDiff(folder, diff, options);
  write();
  return applied;
}

/** All that `applyDiff` does before it writes. */
export async function prepareDiff(
  folder: string | URL,
  diff: DiffSource,
  given: ApplyDiffOptions,
): Promise<{ applied: AppliedDiff; write: () => void }> {
  const options = checkOptions('applyDiff', given, APPLY_DIFF_OPTIONS);
  const isCheck = flagOption('check', options.check);
  const isReverse = flagOption('reverse', options.reverse);
  const rules = rulesOf(options, flagOption('lenient', options.lenient));
  const binaryLimit = countOption('maxBinarySize', options.maxBinarySize, DEFAULT_MAX_BINARY_SIZE);
  if (options.strip !== undefined) countOption('strip', options.strip, 0, 0);
  const view = new FolderView(checkPath('the folder', folder));

  const notices: NoticeEvent[] = [];
  const held = new HeapShare('the diff');
  const notify = (notice: NoticeEvent): void => {
    held.add(notice);
    notices.push(notice);
  };
  const job = { view, options, notify, held };
  const plan = new Plan(job, { rules, binary: new BinaryPatcher(binaryLimit) });
  const chooser = new FileChooser(isReverse ? reverseSeries(plan, held) : plan, job);
  await readDiff(diff, options, chooser, notify);
  const changes = view.changes();
  return {
    applied: { files: plan.files, notices },
    write: () => (isCheck ? undefined : writeChanges(view, changes)),
  };
}
