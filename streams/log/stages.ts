import { checkOptions, checkStageOptions, type OptionKinds } from '../core/arguments.js';
import { parserStage, type Stage } from '../core/node/stage.js';
import { parseAll } from '../core/run.js';
import { DIFF_OPTIONS } from '../diff/options.js';
import { ARCH_LOG_OPTIONS } from '../tla/record-limit.js';
import { type LogOptions, openLogParser } from './any-log.js';
import { type ArchLogOptions, openArchLogParser } from './arch/parser.js';
import type { ArchLogEvent, GitLogEvent, LogEvent } from './events.js';
import { type GitLogOptions, openGitLogParser } from './git/parser.js';

const GIT_LOG_OPTIONS: OptionKinds<GitLogOptions> = {
  ...DIFF_OPTIONS,
  diffs: 'other',
  timezone: 'string',
  oneline: 'other',
  pretty: 'string',
  maxRecordLength: 'other',
};

export const LOG_OPTIONS: OptionKinds<LogOptions> = {
  ...GIT_LOG_OPTIONS,
  start: 'other',
  end: 'other',
};

/** `git log` or a mailbox in; each `revision` and the events of its diff out. */
export function parseGitLog(options: GitLogOptions = {}): Stage<GitLogEvent> {
  options = checkStageOptions('parseGitLog', options, GIT_LOG_OPTIONS);
  return parserStage((emit) => openGitLogParser(emit, options), options);
}

export function parseGitLogSync(
  input: Uint8Array | string,
  options: GitLogOptions = {},
): GitLogEvent[] {
  options = checkOptions('parseGitLogSync', options, GIT_LOG_OPTIONS);
  return parseAll((emit) => openGitLogParser(emit, options), input);
}

/** One Arch patch log or many in a row in; a `revision` for each out. */
export function parseArchLog(options: ArchLogOptions = {}): Stage<ArchLogEvent> {
  options = checkStageOptions('parseArchLog', options, ARCH_LOG_OPTIONS);
  return parserStage((emit) => openArchLogParser(emit, options), options);
}

export function parseArchLogSync(
  input: Uint8Array | string,
  options: ArchLogOptions = {},
): ArchLogEvent[] {
  options = checkOptions('parseArchLogSync', options, ARCH_LOG_OPTIONS);
  return parseAll((emit) => openArchLogParser(emit, options), input);
}

/** A log of git's or of Arch's, told apart by its first record, and whole or a range of it. */
export function parseLog(options: LogOptions = {}): Stage<LogEvent> {
  options = checkStageOptions('parseLog', options, LOG_OPTIONS);
  return parserStage((emit) => openLogParser(emit, options), options);
}

export function parseLogSync(input: Uint8Array | string, options: LogOptions = {}): LogEvent[] {
  options = checkOptions('parseLogSync', options, LOG_OPTIONS);
  return parseAll((emit) => openLogParser(emit, options), input);
}
