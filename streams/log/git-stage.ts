import { parseAll } from '../core/run.js';
import { parserStage, type Stage } from '../core/stage.js';
import type { GitLogEvent } from './events.js';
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
