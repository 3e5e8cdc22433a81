import { parserStage, type Stage } from '../core/stage.js';
import { type ArchLogOptions, openArchLogParser } from './arch-log.js';
import type { ArchLogEvent } from './events.js';

/** Takes one Arch patch log or many in a row, and gives a `revision` for each. */
export function parseArchLog(options: ArchLogOptions = {}): Stage<ArchLogEvent> {
  return parserStage((emit) => openArchLogParser(emit, options), options);
}
