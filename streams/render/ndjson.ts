import { checkOptions, checkStageOptions, PARSE_OPTIONS, TEXT_OPTIONS } from '../core/arguments.js';
import type { ParseOptions, StageOptions } from '../core/options.js';
import { parseAll, runAll } from '../core/run.js';
import {
  batchingStage,
  parserStage,
  type Stage,
  type TextStage,
  type WithBytes,
} from '../core/stage.js';
import type { RevstreamEvent } from './all-events.js';
import { NdjsonEncoder } from './ndjson-encoder.js';
import { openNdjsonReader } from './ndjson-reader.js';
import { openEventCheck, openNdjsonWriter } from './ndjson-writer.js';

/** Events in; one line of JSON for each out. */
export function toNdjson<Bytes extends boolean | undefined>(
  options: WithBytes<StageOptions, Bytes>,
): TextStage<Bytes>;
export function toNdjson(options?: StageOptions): Stage<string>;
export function toNdjson(options: StageOptions = {}): TextStage<boolean> {
  options = checkStageOptions('toNdjson', options, TEXT_OPTIONS);
  return batchingStage(openEventCheck, new NdjsonEncoder(), options);
}

export function toNdjsonSync(events: Iterable<object>): string {
  return runAll<object, string>(openNdjsonWriter, events).join('');
}

/** Lines of JSON in; their events out. */
export function fromNdjson(options: ParseOptions = {}): Stage<RevstreamEvent> {
  options = checkStageOptions('fromNdjson', options, PARSE_OPTIONS);
  return parserStage((emit) => openNdjsonReader(emit, options), options);
}

export function fromNdjsonSync(
  input: Uint8Array | string,
  options: ParseOptions = {},
): RevstreamEvent[] {
  options = checkOptions('fromNdjsonSync', options, PARSE_OPTIONS);
  return parseAll((emit) => openNdjsonReader(emit, options), input);
}
