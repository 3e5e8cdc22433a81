import {
  checkOptions,
  checkStageOptions,
  type OptionKinds,
  STAGE_OPTIONS,
} from '../core/arguments.js';
import { eventStage, type Stage } from '../core/node/stage.js';
import type { StageOptions } from '../core/options.js';
import { runAll } from '../core/run.js';
import type { GitLogEvent } from '../log/events.js';
import { openAuthorCounter } from './annotate/authors.js';
import { type AnnotateOptions, LogAnnotator } from './annotate/log-annotator.js';
import {
  BUNCH_OPTIONS,
  type BunchesEvent,
  type BunchInput,
  type BunchOptions,
  openBuncher,
} from './bunches/buncher.js';
import type { AnnotateEvent, AuthorsEvent, NoticeEvent } from './events.js';
import { FileChangeMaker, type FileChangesEvent, type FileChangesInput } from './file-changes.js';

const ANNOTATE_OPTIONS: OptionKinds<AnnotateOptions> = { ...STAGE_OPTIONS, order: 'other' };

/** Revisions with their diffs in, in either order; every line of the newest files out. */
export function annotate(options: AnnotateOptions = {}): Stage<AnnotateEvent> {
  options = checkStageOptions('annotate', options, ANNOTATE_OPTIONS);
  return eventStage(() => new LogAnnotator(options), options);
}

export function annotateSync(
  events: Iterable<GitLogEvent | NoticeEvent>,
  options: AnnotateOptions = {},
): AnnotateEvent[] {
  options = checkOptions('annotateSync', options, ANNOTATE_OPTIONS);
  return runAll(() => new LogAnnotator(options), events);
}

/** Annotations in; lines by author out, for each file and then in total. Notices pass through. */
export function countAuthors(options: StageOptions = {}): Stage<AuthorsEvent | NoticeEvent> {
  options = checkStageOptions('countAuthors', options, STAGE_OPTIONS);
  return eventStage(openAuthorCounter, options);
}

export function countAuthorsSync(events: Iterable<AnnotateEvent>): (AuthorsEvent | NoticeEvent)[] {
  return runAll(openAuthorCounter, events);
}

/** Groups neighbouring revisions, of git or of Arch. Only the open bunch is held. */
export function bunch(options: BunchOptions = {}): Stage<BunchesEvent> {
  options = checkStageOptions('bunch', options, BUNCH_OPTIONS);
  return eventStage((emit) => openBuncher(emit, options), options);
}

export function bunchSync(
  events: Iterable<BunchInput | { type: string }>,
  options: BunchOptions = {},
): BunchesEvent[] {
  options = checkOptions('bunchSync', options, BUNCH_OPTIONS);
  return runAll((emit) => openBuncher(emit, options), events);
}

/** A log's events in, with diffs or with listed paths; a row for each file of each revision out. */
export function fileChanges(options: StageOptions = {}): Stage<FileChangesEvent> {
  options = checkStageOptions('fileChanges', options, STAGE_OPTIONS);
  return eventStage((emit) => new FileChangeMaker(emit), options);
}

export function fileChangesSync(events: Iterable<FileChangesInput>): FileChangesEvent[] {
  return runAll((emit) => new FileChangeMaker(emit), events);
}
