import { parseAll } from '../core/run.js';
import { parserStage, type Stage } from '../core/stage.js';
import { type LogOptions, openLogParser } from './any-log.js';
import { type ArchLogOptions, openArchLogParser } from './arch-log.js';
import type { ArchLogEvent, GitLogEvent, LogEvent } from './events.js';
import { type GitLogOptions, openGitLogParser } from './git-log.js';

/** `git log` or a `format-patch` mailbox in; each `revision` and the events of its diff out. */
export function parseGitLog(options: GitLogOptions = {}): Stage<GitLogEvent> {
  return parserStage((emit) => openGitLogParser(emit, options), options);
}

export function parseGitLogSync(
  input: Uint8Array | string,
  options: GitLogOptions = {},
): GitLogEvent[] {
  return parseAll((emit) => openGitLogParser(emit, options), input);
}

/** One Arch patch log or many in a row in; a `revision` for each out. */
export function parseArchLog(options: ArchLogOptions = {}): Stage<ArchLogEvent> {
  return parserStage((emit) => openArchLogParser(emit, options), options);
}

/** A log of git's or of Arch's, told apart by its first record, and whole or a range of it. */
export function parseLog(options: LogOptions = {}): Stage<LogEvent> {
  return parserStage((emit) => openLogParser(emit, options), options);
}

export function parseLogSync(input: Uint8Array | string, options: LogOptions = {}): LogEvent[] {
  return parseAll((emit) => openLogParser(emit, options), input);
}
