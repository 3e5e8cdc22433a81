// A saved log of either system, whole or in part.
import type { Core, Emit } from '../core/core.js';
import { RevstreamError } from '../core/error.js';
import type { Origin } from '../core/input/line-reader.js';
import { countOption } from '../core/options.js';
import { findOpening } from './arch/boundary.js';
import { openArchLogParser } from './arch/parser.js';
import type { LogEvent } from './events.js';
import { FormFinder } from './git/form-finder.js';
import { type GitLogOptions, openGitLogParser } from './git/parser.js';
import type { GitLogForm } from './record/first-line.js';
import { chooseByHead } from './record/head.js';

export interface LogOptions extends GitLogOptions {
  /** Gives only the revisions whose `offset` is at least this. */
  start?: number | undefined;
  /** Gives only the revisions whose `offset` is below this. */
  end?: number | undefined;
}

export type LogForm = GitLogForm | { kind: 'arch' };

export interface LogPart {
  /** Where the bytes begin and what form the whole log has, if they are not the whole log's. */
  within?: { origin: Origin; form: LogForm } | undefined;
  /**
   * Hears of each record, in range or not, after all events of those before it. `shownAt` is the
   * offset of the line that proved it one, where that is not its first.
   */
  onRecord?: (offset: number, form: LogForm, shownAt?: number) => void;
}

export function rangeOf(options: LogOptions): { start: number; end: number } {
  const start = countOption('start', options.start, 0, 0);
  const end = countOption('end', options.end, Infinity, 0);
  if (end >= start) return { start, end };
  throw new RevstreamError('BAD_OPTION', `the range ends (${end}) before it starts (${start})`);
}

export function openLogParser(
  emit: Emit<LogEvent>,
  options: LogOptions = {},
  part: LogPart = {},
): Core<Buffer, LogEvent> {
  if (part.within?.form.kind === 'arch') return openArchPart(emit, options, part);
  // Opened even before the system is known, so that bad options are refused at once.
  const git = openGitPart(emit, options, part);
  if (part.within || options.pretty !== undefined) return git;
  const finder = new FormFinder(options);
  // In doubt, the input is git's to refuse.
  return chooseByHead(options, (line) => {
    if (!line || finder.see(line)) return git;
    return findOpening(line.text()) >= 0 ? openArchPart(emit, options, part) : undefined;
  });
}

function openGitPart(
  emit: Emit<LogEvent>,
  options: LogOptions,
  part: LogPart,
): Core<Buffer, LogEvent> {
  const { start, end } = rangeOf(options);
  const form = part.within?.form;
  // Above the first record, a fault belongs to the range that holds its line, and a tag to the first.
  let hasRecords = false;
  const emitInRange: Emit<LogEvent> = (event) => {
    const offset = event.type === 'problem' ? event.offset : 0;
    if (hasRecords || (offset >= start && offset < end)) emit(event);
  };
  return openGitLogParser(emitInRange, options, part.within?.origin, {
    form: form?.kind === 'arch' ? undefined : form,
    enterRecord({ offset, shownAt }, recordForm) {
      hasRecords = true;
      part.onRecord?.(offset, recordForm, shownAt);
      return offset >= start && offset < end;
    },
  });
}

/** An Arch log is one event, so its range is a filter. Damage outside the range is no error. */
function openArchPart(
  emit: Emit<LogEvent>,
  options: LogOptions,
  part: LogPart,
): Core<Buffer, LogEvent> {
  const { start, end } = rangeOf(options);
  const emitInRange: Emit<LogEvent & { offset: number }> = (event) => {
    if (event.type === 'revision') part.onRecord?.(event.offset, { kind: 'arch' });
    if (event.offset < start || event.offset >= end) return;
    if (event.type === 'problem' && options.onError !== 'emit') {
      throw new RevstreamError(event.code, event.message, event);
    }
    emit(event);
  };
  return openArchLogParser(emitInRange, { ...options, onError: 'emit' }, part.within?.origin);
}
