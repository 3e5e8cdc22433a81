// A saved log of either system, whole or in part.
import type { Core, Emit } from '../core/core.js';
import { RevstreamError } from '../core/error.js';
import { type LineParser, LineReader, type Origin } from '../core/input/line-reader.js';
import { countOption } from '../core/options.js';
import { findOpening } from './arch/boundary.js';
import { openArchLogParser } from './arch/parser.js';
import type { LogEvent } from './events.js';
import { type GitLogOptions, openGitLogParser } from './git/parser.js';
import { detectForm, type GitLogForm } from './record/first-line.js';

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
  /** Hears of each record, in range or not, after all events of those before it. */
  onRecord?: (offset: number, form: LogForm) => void;
}

const MAX_HEAD_BYTES = 1024 * 1024;
const MAX_HEAD_LINES = 100;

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
  return part.within ? git : chooseByHead(git, () => openArchPart(emit, options, part), options);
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
    enterRecord({ offset }, recordForm) {
      hasRecords = true;
      part.onRecord?.(offset, recordForm);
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

/** Holds the first bytes until a line shows whose log this is. In doubt it is git's to refuse. */
function chooseByHead(
  git: Core<Buffer, LogEvent>,
  openArch: () => Core<Buffer, LogEvent>,
  { encoding }: LogOptions,
): Core<Buffer, LogEvent> {
  let chosen: Core<Buffer, LogEvent> | undefined;
  const head: Buffer[] = [];
  const judge: LineParser = {
    colouredLine: /^/,
    line(line) {
      if (chosen) return;
      const text = line.text();
      const isTooFar = line.line > MAX_HEAD_LINES || line.offset > MAX_HEAD_BYTES;
      if (isTooFar || detectForm(text)) chosen = git;
      else if (findOpening(text) >= 0) chosen = openArch();
    },
    end: () => undefined,
  };
  const giveUp = (): void => void (chosen ??= git);
  const reader = new LineReader(judge, giveUp, { encoding, maxLineLength: MAX_HEAD_BYTES });
  const release = (): Core<Buffer, LogEvent> => {
    chosen ??= git;
    for (const chunk of head.splice(0)) chosen.write(chunk);
    return chosen;
  };
  return {
    write(chunk) {
      if (chosen) {
        chosen.write(chunk);
        return;
      }
      head.push(Buffer.from(chunk));
      reader.write(chunk);
      // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- the judge sets it
      if (chosen) release();
    },
    end() {
      if (!chosen) reader.end();
      release().end();
    },
    abandon: (fault) => release().abandon?.(fault),
  };
}
