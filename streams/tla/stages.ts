import {
  checkOptions,
  checkStageOptions,
  type OptionKinds,
  PARSE_OPTIONS,
} from '../core/arguments.js';
import { parserStage, type Stage } from '../core/node/stage.js';
import type { ParseOptions } from '../core/options.js';
import { parseAll } from '../core/run.js';
import { openBrowseParser } from './browse.js';
import { openChangesParser } from './changes.js';
import type { BrowseEvent, ChangesEvent, InventoryEvent, RevisionsEvent } from './events.js';
import { openInventoryParser, type ParseInventoryOptions } from './inventory.js';
import type { ListedRevisionOptions } from './listed-revision.js';
import { openMergeLogParser } from './merge-log.js';
import { ARCH_LOG_OPTIONS, type ArchLogOptions } from './record-limit.js';
import { openRevisionsParser, type ParseRevisionsOptions } from './revisions.js';

const INVENTORY_OPTIONS: OptionKinds<ParseInventoryOptions> = {
  ...PARSE_OPTIONS,
  unescaped: 'other',
  category: 'other',
};

const BROWSE_OPTIONS: OptionKinds<ListedRevisionOptions> = {
  ...ARCH_LOG_OPTIONS,
  details: 'strings',
};

const REVISIONS_OPTIONS: OptionKinds<ParseRevisionsOptions> = {
  ...BROWSE_OPTIONS,
  version: 'string',
};

/** Takes the output of `tla inventory`, with any flags, and gives an `entry` for each line. */
export function parseInventory(options: ParseInventoryOptions = {}): Stage<InventoryEvent> {
  options = checkStageOptions('parseInventory', options, INVENTORY_OPTIONS);
  return parserStage((emit) => openInventoryParser(emit, options), options);
}

export function parseInventorySync(
  input: Uint8Array | string,
  options?: ParseInventoryOptions,
): InventoryEvent[] {
  options = checkOptions('parseInventorySync', options, INVENTORY_OPTIONS);
  return parseAll((emit) => openInventoryParser(emit, options), input);
}

/** Takes the output of `tla changes` or of a merge, and gives a `change` for each. */
export function parseChanges(options: ParseOptions = {}): Stage<ChangesEvent> {
  options = checkStageOptions('parseChanges', options, PARSE_OPTIONS);
  return parserStage((emit) => openChangesParser(emit, options), options);
}

export function parseChangesSync(
  input: Uint8Array | string,
  options?: ParseOptions,
): ChangesEvent[] {
  options = checkOptions('parseChangesSync', options, PARSE_OPTIONS);
  return parseAll((emit) => openChangesParser(emit, options), input);
}

/** Takes the output of `tla logs`, `missing`, `revisions` or `library-revisions`. */
export function parseRevisions(options: ParseRevisionsOptions = {}): Stage<RevisionsEvent> {
  options = checkStageOptions('parseRevisions', options, REVISIONS_OPTIONS);
  return parserStage((emit) => openRevisionsParser(emit, options), options);
}

export function parseRevisionsSync(
  input: Uint8Array | string,
  options?: ParseRevisionsOptions,
): RevisionsEvent[] {
  options = checkOptions('parseRevisionsSync', options, REVISIONS_OPTIONS);
  return parseAll((emit) => openRevisionsParser(emit, options), input);
}

/** Takes the output of `tla abrowse` or `rbrowse`, and gives each `version` and `revision`. */
export function parseBrowse(options: ListedRevisionOptions = {}): Stage<BrowseEvent> {
  options = checkStageOptions('parseBrowse', options, BROWSE_OPTIONS);
  return parserStage((emit) => openBrowseParser(emit, options), options);
}

export function parseBrowseSync(
  input: Uint8Array | string,
  options?: ListedRevisionOptions,
): BrowseEvent[] {
  options = checkOptions('parseBrowseSync', options, BROWSE_OPTIONS);
  return parseAll((emit) => openBrowseParser(emit, options), input);
}

/** Takes the output of `tla log-for-merge`, and gives a `revision` for each merged one. */
export function parseMergeLog(options: ArchLogOptions = {}): Stage<RevisionsEvent> {
  options = checkStageOptions('parseMergeLog', options, ARCH_LOG_OPTIONS);
  return parserStage((emit) => openMergeLogParser(emit, options), options);
}

export function parseMergeLogSync(
  input: Uint8Array | string,
  options?: ArchLogOptions,
): RevisionsEvent[] {
  options = checkOptions('parseMergeLogSync', options, ARCH_LOG_OPTIONS);
  return parseAll((emit) => openMergeLogParser(emit, options), input);
}
