// One committed file, traced back through history, with the working tree's edits on top of it.
import { RevstreamError } from '../../core/error.js';
import type { AnnotationEvent, RevisionSummary } from '../events.js';
import { linesOf } from './file-text.js';
import type { Trace } from './file-trace.js';
import type { Edit } from './line-diff.js';
import { textsOf } from './line-runs.js';
import { ALL_LINES, type LineSpan } from './line-spans.js';

export interface TracedFile {
  path: string;
  /** Undefined for a file that is new in the working tree. */
  committedPath: string | undefined;
  content: Buffer;
  /** That of the working file. */
  lineCount: number;
  trace: Trace;
  /** In order. */
  edits: Edit[];
  /** The edits that make lines uncommitted, where some of `edits` only change their text. */
  creditedEdits?: Edit[];
}

/** The text of a longer batch is a large object to V8, which is slow to allocate. */
const BATCH_SIZE = 128;

/** Stands for the revision of lines that no revision has yet. */
export const UNCOMMITTED: RevisionSummary = {
  id: '',
  summary: '',
  creator: '',
  email: '',
  date: null,
};

/** Neighbouring lines of the working file with one origin. */
export interface Stretch extends LineSpan {
  revision: RevisionSummary | null;
}

/** The origins of the lines within `spans`, in order. */
export function stretchesOf(
  { trace, edits, creditedEdits = edits, lineCount }: TracedFile,
  spans: readonly LineSpan[],
): Stretch[] {
  const stretches: Stretch[] = [];
  let [line, nextSpan] = [0, 0];
  const add = (length: number, revision: RevisionSummary | null): void => {
    const last = Math.min(line + length, lineCount);
    for (let span; (span = spans[nextSpan]); nextSpan++) {
      const [start, end] = [Math.max(line, span.start), Math.min(last, span.end)];
      if (start < end) stretches.push({ start, end, revision });
      if (span.end > last) break;
    }
    line = last;
  };

  let [committed, nextEdit, keptFrom] = [0, 0, 0];
  for (const { length, revision } of trace.starting) {
    const end = committed + length;
    for (let edit; (edit = creditedEdits[nextEdit]) && edit.start < end; nextEdit++) {
      add(edit.start - Math.max(committed, keptFrom), revision);
      add(edit.inserted.length, UNCOMMITTED);
      keptFrom = edit.start + edit.removedCount;
    }
    if (keptFrom < end) add(end - Math.max(committed, keptFrom), revision);
    committed = end;
  }
  add(Infinity, UNCOMMITTED);
  return stretches;
}

/** In batches, so that a huge file is never held as text. */
export function* annotationBatches(
  file: TracedFile,
  encoding: string,
  spans = ALL_LINES,
): Generator<AnnotationEvent[]> {
  checkTrace(file, encoding);
  const { path, committedPath = path, content, edits } = file;
  const committed = linesOf(content, encoding);
  const texts = edits.length > 0 ? withEdits(committed, edits) : committed;
  let batch: AnnotationEvent[] = [];
  let line = 0;
  for (const { start, end, revision } of stretchesOf(file, spans)) {
    for (; line < start; line++) texts.next();
    while (line < end) {
      const text = texts.next().value ?? '';
      const event: AnnotationEvent = { type: 'annotation', path, line: ++line, text, revision };
      if (revision === UNCOMMITTED) [event.revision, event.uncommitted] = [null, true];
      if (committedPath !== path) event.committedPath = committedPath;
      if (batch.push(event) < BATCH_SIZE) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}

export function annotationsOf(file: TracedFile, encoding: string): AnnotationEvent[] {
  return [...annotationBatches(file, encoding)].flat();
}

export function isUnplaced({ revision, uncommitted }: AnnotationEvent): boolean {
  return revision === null && !uncommitted;
}

/** Throws if the diffs that were replayed showed other lines than the committed file has. */
export function checkTrace({ committedPath, content, trace }: TracedFile, encoding: string): void {
  const runs = trace.starting;
  if (runs.every(({ text }) => text === undefined)) return;
  const lines = linesOf(content, encoding);
  let line = 0;
  for (const run of runs) {
    const shown = textsOf(run);
    for (let at = 0; at < run.length; at++) {
      const text = lines.next().value;
      line++;
      if ((shown[at] ?? text) === text) continue;
      const reason = 'the committed file is not what the diffs of its history make of it';
      throw new RevstreamError('BAD_HISTORY', reason, { path: committedPath, line });
    }
  }
}

function* withEdits(
  committed: Generator<string, undefined>,
  edits: readonly Edit[],
): Generator<string, undefined> {
  let index = 0;
  for (const { start, removedCount, inserted } of edits) {
    for (; index < start; index++) yield committed.next().value ?? '';
    for (; index < start + removedCount; index++) committed.next();
    yield* inserted;
  }
  yield* committed;
}
