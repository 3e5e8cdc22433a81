// A log does not say which order it is in. So it is read both ways at once, until its parents or
// its diffs rule one out; that is usually when a file changes for the second time.
import type { Core } from '../../core/core.js';
import { RevstreamError } from '../../core/error.js';
import type { NoticeEvent } from '../../core/notice.js';
import { choiceOption, type StageOptions } from '../../core/options.js';
import { isShallowEnd } from '../../core/revision.js';
import type { FileEvent } from '../../diff/events.js';
import type { GitLogEvent, RevisionEvent } from '../../log/events.js';
import { compareLevels, levelOf, versionOf } from '../../tla/names.js';
import type { AnnotateEvent } from '../events.js';
import { textsOf } from './line-runs.js';
import { LINEAR_LOG_HINT, LogCheck } from './log-check.js';
import { type LogOrder, type Reading, readNewestFirst, readOldestFirst } from './log-orders.js';
import { binaryNotice, cutNotice } from './notices.js';
import { isSameHash, summarize } from './replay.js';

export interface AnnotateOptions extends StageOptions {
  /** The order of the revisions. By default it is told from the log. */
  order?: LogOrder | undefined;
}

export class LogAnnotator implements Core<GitLogEvent, AnnotateEvent> {
  readonly #check = new LogCheck();
  #readings: Reading[] = [readNewestFirst(), readOldestFirst()];
  #revision: RevisionEvent | undefined;
  /** How many more times the dates rose than fell. */
  #dateTrend = 0;

  constructor({ order }: AnnotateOptions) {
    if (order === undefined) return;
    this.#choose(choiceOption('order', order, ['newest-first', 'oldest-first']));
  }

  write(input: GitLogEvent | NoticeEvent): void {
    if (isNotice(input)) return;
    this.#check.write(input);
    if (input.type !== 'revision') {
      const isArchFile = input.type === 'file' && this.#revision?.system === 'arch';
      const event = isArchFile ? withoutArchPrefixes(input) : input;
      this.#advance(({ replay }) => replay.write(event));
      return;
    }
    if (this.#revision && this.#readings.length > 1) this.#weighOrder(this.#revision, input);
    this.#revision = input;
    const writer = isShallowEnd(input) ? null : summarize(input);
    this.#advance(({ replay }) => replay.beginRevision(input, writer));
  }

  end(): void {
    this.#check.end();
    this.#advance(({ replay }) => replay.endRevision());
    if (this.#readings.length === 1) return;
    const complete = this.#readings.filter((reading) => reading.isComplete());
    if (this.#dateTrend !== 0) this.#choose(this.#dateTrend > 0 ? 'oldest-first' : 'newest-first');
    else if (complete.length === 1) this.#readings = complete;
    else if (this.#readings.some(({ replay }) => replay.dependsOnOrder)) {
      const reason = 'the log reads as well newest first as oldest first: give the order option';
      throw new RevstreamError('BAD_HISTORY', reason);
    }
  }

  *rest(): Generator<AnnotateEvent> {
    const [reading] = this.#readings;
    if (!reading) return;
    let isCut = false;
    for (const [path, trace] of [...reading.newestFiles()].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (trace.isBinary) {
        yield binaryNotice(path);
        continue;
      }
      let line = 1;
      for (const run of reading.linesOf(trace)) {
        const { revision } = run;
        for (const text of textsOf(run))
          yield { type: 'annotation', path, line: line++, text, revision };
        if (run.text === undefined) line += run.length;
        isCut ||= run.text === undefined || revision === null;
      }
    }
    if (!isCut) return;
    yield cutNotice(
      'the log does not show every line being added (it starts midway, or a file was binary), ' +
        'and lines that no diff shows are left out',
    );
  }

  /** Drops a reading that the log contradicts, unless it is the last. */
  #advance(step: (reading: Reading) => void): void {
    for (const reading of this.#readings) {
      try {
        step(reading);
      } catch (error) {
        if (!(error instanceof RevstreamError)) throw error;
        this.#readings = this.#readings.filter((other) => other !== reading);
        if (this.#readings.length > 0) continue;
        throw new RevstreamError(error.code, `${error.reason}; ${LINEAR_LOG_HINT}`, error);
      }
    }
  }

  #weighOrder(previous: RevisionEvent, next: RevisionEvent): void {
    if (descendsFrom(next, previous)) this.#choose('oldest-first');
    else if (descendsFrom(previous, next)) this.#choose('newest-first');
    else this.#dateTrend += Math.sign(timeOf(next) - timeOf(previous)) || 0;
  }

  #choose(order: LogOrder): void {
    this.#readings = this.#readings.filter((reading) => reading.order === order);
  }
}

function isNotice(event: { type: string } | undefined): event is NoticeEvent {
  return event?.type === 'notice';
}

function descendsFrom(
  { system, id, parents, continuationOf }: RevisionEvent,
  other: RevisionEvent,
): boolean {
  if (system !== 'arch') return parents?.[0] !== undefined && isSameHash(parents[0], other.id);
  if (continuationOf === other.id) return true;
  return versionOf(id) === versionOf(other.id) && compareLevels(levelOf(id), levelOf(other.id)) > 0;
}

function timeOf({ committer, date }: RevisionEvent): number {
  return Date.parse(committer?.date ?? date ?? '');
}

/** Tla heads its patches `orig/PATH` and `mod/PATH`. */
function withoutArchPrefixes(file: FileEvent): FileEvent {
  const { oldPath, newPath, header = 'diff --git' } = file;
  const hasPrefixes =
    (oldPath?.startsWith('orig/') ?? true) && (newPath?.startsWith('mod/') ?? true);
  if (!hasPrefixes || header.startsWith('diff --git')) return file;
  const strip = (path: string | null): string | null => path?.slice(path.indexOf('/') + 1) ?? null;
  return { ...file, oldPath: strip(oldPath), newPath: strip(newPath) };
}
