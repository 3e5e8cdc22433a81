import { setTimeout as sleep } from 'node:timers/promises';
import { RevstreamError } from '../../streams/core/error.js';
import type { LogForm, LogOptions, LogPart } from '../../streams/log/any-log.js';
import { Backlog } from './backlog.js';
import type { LogFile } from './log-file.js';
import { openScanner } from './seek.js';

export interface FollowOptions extends LogOptions {
  /** Keeps reading as the file grows. A record is given once the next one has begun. */
  follow?: boolean | undefined;
  /** With `follow`: takes the last record as whole once the file has not grown for this long. */
  settleMs?: number | undefined;
}

const POLL_MS = 100;

/** Tells whether the file grew before `limitMs` had passed, and before it was rotated. */
export async function waitForGrowth(
  file: LogFile,
  signal?: AbortSignal,
  limitMs = Infinity,
): Promise<boolean> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    if (await file.refresh()) return true;
    const left = deadline - performance.now();
    if (left <= 0 || file.rotation) return false;
    await sleep(Math.min(POLL_MS, left), undefined, { signal });
  }
}

/**
 * The bytes of a growing log, up to the first line of its newest record. A scanner runs ahead to
 * find that line, so a record of any size can be held back. Once the file is rotated, that record
 * is given too.
 */
export async function* readGrowing(
  file: LogFile,
  within: LogPart['within'],
  options: FollowOptions,
): AsyncGenerator<Buffer> {
  const backlog = new Backlog(file, within?.origin.offset ?? 0);
  const starts: { offset: number; form: LogForm }[] = [];
  const scanner = openScanner(options, {
    within,
    onRecord: (offset, form, shownAt) => starts.push({ offset: shownAt ?? offset, form }),
  });
  do {
    if (file.isGzip) {
      throw new RevstreamError('UNSUPPORTED_FORMAT', 'a gzip file cannot be followed as it grows');
    }
    for await (const chunk of file.read(backlog.end)) {
      scanner.write(chunk);
      backlog.add(chunk);
      const newest = starts.splice(0).at(-1);
      if (!newest) continue;
      // An Arch log is a single event, which its parser holds back by itself.
      const safe =
        newest.form.kind === 'arch' ? backlog.end : await endOfLine(file, newest.offset, options);
      yield* backlog.takeUpTo(safe);
    }
  } while (await waitForGrowth(file, options.signal, options.settleMs));
  yield* backlog.takeUpTo(backlog.end);
}

async function endOfLine(file: LogFile, offset: number, { encoding }: LogOptions): Promise<number> {
  for await (const [end] of file.lineEnds(offset, Infinity, await file.layout(encoding))) {
    if (end !== undefined) return end;
  }
  return offset;
}
