import {
  checkOptions,
  checkStageOptions,
  type OptionKinds,
  STAGE_OPTIONS,
} from '../core/arguments.js';
import { bytesStage, eventStage, parserStage, type Stage } from '../core/node/stage.js';
import type { StageOptions } from '../core/options.js';
import { parseAll, runAll } from '../core/run.js';
import { type Grouped, openFileGrouper } from './edit/group.js';
import { openDiffReverser } from './edit/reverse.js';
import type { DiffEvent, DiffInput, LenientDiffEvent } from './events.js';
import { openFullDiffParser } from './open-parser.js';
import { DIFF_OPTIONS, type LenientDiffOptions, type ParseDiffOptions } from './options.js';
import { type FormatDiffInput, openDiffWriter } from './write/writer.js';

const PARSE_DIFF_OPTIONS: OptionKinds<LenientDiffOptions> = {
  ...DIFF_OPTIONS,
  strip: 'other',
  reverse: 'other',
  lenient: 'other',
};

/** Unified diffs in; their events out, with a `notice` for each repair. */
export function parseDiff(options: LenientDiffOptions): Stage<LenientDiffEvent>;
/** Unified diffs in; `file`, `hunk`, `file-end` and `text` events out. */
export function parseDiff(options?: ParseDiffOptions): Stage<DiffEvent>;
export function parseDiff(options: ParseDiffOptions = {}): Stage<LenientDiffEvent> {
  options = checkStageOptions('parseDiff', options, PARSE_DIFF_OPTIONS);
  return parserStage((emit) => openFullDiffParser(emit, options), options);
}

export function parseDiffSync(
  input: Uint8Array | string,
  options: LenientDiffOptions,
): LenientDiffEvent[];
export function parseDiffSync(input: Uint8Array | string, options?: ParseDiffOptions): DiffEvent[];
export function parseDiffSync(
  input: Uint8Array | string,
  options: ParseDiffOptions = {},
): LenientDiffEvent[] {
  options = checkOptions('parseDiffSync', options, PARSE_DIFF_OPTIONS);
  return parseAll((emit) => openFullDiffParser(emit, options), input);
}

/** Diff events in; a `file-diff` out for each file, which holds its hunks. */
export function groupFiles<In extends DiffInput = LenientDiffEvent>(
  options: StageOptions = {},
): Stage<Grouped<In>> {
  options = checkStageOptions('groupFiles', options, STAGE_OPTIONS);
  return eventStage(openFileGrouper<In>, options);
}

export function groupFilesSync<In extends DiffInput>(events: Iterable<In>): Grouped<In>[] {
  return runAll(openFileGrouper<In>, events);
}

/** Diff events in; those of the opposite diff out. */
export function reverseDiff<Event extends DiffInput = LenientDiffEvent>(
  options: StageOptions = {},
): Stage<Event> {
  options = checkStageOptions('reverseDiff', options, STAGE_OPTIONS);
  return eventStage(openDiffReverser<Event>, options);
}

export function reverseDiffSync<Event extends DiffInput>(events: Iterable<Event>): Event[] {
  return runAll(openDiffReverser<Event>, events);
}

/** Diff events in; the diff's bytes out, as they were read, or renumbered where they were edited. */
export function formatDiff(options: StageOptions = {}): Stage<Buffer> {
  options = checkStageOptions('formatDiff', options, STAGE_OPTIONS);
  return bytesStage(openDiffWriter, options);
}

export function formatDiffSync(events: Iterable<FormatDiffInput>): Buffer {
  return Buffer.concat(runAll(openDiffWriter, events));
}
