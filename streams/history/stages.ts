import type { StageOptions } from '../core/options.js';
import { runAll } from '../core/run.js';
import { eventStage, type Stage } from '../core/stage.js';
import type { GitLogEvent } from '../log/events.js';
import { openAuthorCounter } from './authors.js';
import { type BunchesEvent, type BunchOptions, openBuncher } from './buncher.js';
import type { AnnotateEvent, AuthorsEvent, NoticeEvent } from './events.js';
import { FileChangeMaker, type FileChangesEvent, type FileChangesInput } from './file-changes.js';
import { type AnnotateOptions, LogAnnotator } from './log-annotator.js';

/** Revisions with their diffs in, in either order; every line of the newest files out. */
export function annotate(options: AnnotateOptions = {}): Stage<AnnotateEvent> {
  return eventStage(() => new LogAnnotator(options), options);
}

export function annotateSync(
  events: Iterable<GitLogEvent>,
  options: AnnotateOptions = {},
): AnnotateEvent[] {
  return runAll(() => new LogAnnotator(options), events);
}

/** Annotations in; lines by author out, for each file and then in total. Notices pass through. */
export function countAuthors(options: StageOptions = {}): Stage<AuthorsEvent | NoticeEvent> {
  return eventStage(openAuthorCounter, options);
}

/** Groups neighbouring revisions, of git or of Arch. Only the open bunch is held. */
export function bunch(options: BunchOptions = {}): Stage<BunchesEvent> {
  return eventStage((emit) => openBuncher(emit, options), options);
}

/** A log's events in, with diffs or with listed paths; a row for each file of each revision out. */
export function fileChanges(options: StageOptions = {}): Stage<FileChangesEvent> {
  return eventStage((emit) => new FileChangeMaker(emit), options);
}

export function fileChangesSync(events: Iterable<FileChangesInput>): FileChangesEvent[] {
  return runAll((emit) => new FileChangeMaker(emit), events);
}
