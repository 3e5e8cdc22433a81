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

export function annotationsOf(
  file: TracedFile,
  encoding: string,
  spans = ALL_LINES,
): AnnotationEvent[] {
  const { path, committedPath = path } = file;
  const texts = withEdits(checkedLines(file, encoding), file.edits);
  const events: AnnotationEvent[] = [];
  for (const { start, end, revision } of stretchesOf(file, spans)) {
    for (let line = start + 1; line <= end; line++) {
      const text = texts[line - 1] ?? '';
      events.push(
        revision === UNCOMMITTED
          ? { type: 'annotation', path, line, text, revision: null, uncommitted: true }
          : { type: 'annotation', path, line, text, revision },
      );
    }
  }
  if (committedPath !== path) for (const event of events) event.committedPath = committedPath;
  return events;
}

export function isUnplaced({ revision, uncommitted }: AnnotationEvent): boolean {
  return revision === null && !uncommitted;
}

/** Throws if the diffs that were replayed showed other lines than the committed file has. */
export function checkTrace(file: TracedFile, encoding: string): void {
  if (file.trace.starting.some(({ text }) => text !== undefined)) checkedLines(file, encoding);
}

function checkedLines({ committedPath, content, trace }: TracedFile, encoding: string): string[] {
  const lines = linesOf(content, encoding);
  let first = 0;
  for (const run of trace.starting) {
    const misfit = textsOf(run).findIndex((text, index) => text !== lines[first + index]);
    if (misfit >= 0) {
      const reason = 'the committed file is not what the diffs of its history make of it';
      throw new RevstreamError('BAD_HISTORY', reason, {
        path: committedPath,
        line: first + misfit + 1,
      });
    }
    first += run.length;
  }
  return lines;
}

function withEdits(committed: string[], edits: Edit[]): string[] {
  if (edits.length === 0) return committed;
  const pieces: string[][] = [];
  let keptFrom = 0;
  for (const { start, removedCount, inserted } of edits) {
    pieces.push(committed.slice(keptFrom, start), inserted);
    keptFrom = start + removedCount;
  }
  return [...pieces, committed.slice(keptFrom)].flat();
}
