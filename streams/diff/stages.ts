import type { StageOptions } from '../core/options.js';
import { parseAll, runAll } from '../core/run.js';
import { bytesStage, parserStage, type Stage } from '../core/stage.js';
import type { DiffEvent } from './events.js';
import type { DiffOptions } from './options.js';
import { openDiffParser } from './parser.js';
import { type FormatDiffInput, openDiffWriter } from './writer.js';

/** Unified diffs in; `file`, `hunk`, `file-end` and `text` events out. */
export function parseDiff(options: DiffOptions = {}): Stage<DiffEvent> {
  return parserStage((emit) => openDiffParser(emit, options), options);
}

export function parseDiffSync(input: Uint8Array | string, options: DiffOptions = {}): DiffEvent[] {
  return parseAll((emit) => openDiffParser(emit, options), input);
}

/** Diff events in; the diff's bytes out, just as they were read. */
export function formatDiff(options: StageOptions = {}): Stage<Buffer> {
  return bytesStage(openDiffWriter, options);
}

export function formatDiffSync(events: Iterable<FormatDiffInput>): Buffer {
  return Buffer.concat(runAll(openDiffWriter, events));
}
