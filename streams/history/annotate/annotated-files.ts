// What the git and Arch sources have in common: committed files, traced back through history,
// and the working tree's edits on top of them.
import { RevstreamError } from '../../core/error.js';
import type { AnnotateEvent, AnnotationEvent, NoticeEvent } from '../events.js';
import { countLines, isBinary, linesOf, NO_TEXT } from './file-text.js';
import { Trace } from './file-trace.js';
import { type Edit, editsBetween } from './line-diff.js';
import { textsOf } from './line-runs.js';
import { binaryNotice, cutNotice } from './notices.js';
import { Replay } from './replay.js';

export interface TracedFile {
  path: string;
  /** Undefined for a file that is new in the working tree. */
  committedPath: string | undefined;
  content: Buffer;
  trace: Trace;
  /** In order. */
  edits: Edit[];
  /** The edits that make lines uncommitted, where some of `edits` only change their text. */
  creditedEdits?: Edit[];
}

const BATCH_SIZE = 1024;

/** The files of one request. A source adds them and traces them; then their lines can be read. */
export class AnnotatedFiles {
  readonly files: TracedFile[] = [];
  readonly binaryPaths: string[] = [];
  /** What the source passed over on the way. */
  readonly skipped: NoticeEvent[] = [];
  /** Why a line may be left without a revision. */
  cutCause: string | undefined;
  readonly #encoding: string;

  constructor(encoding: string) {
    this.#encoding = encoding;
  }

  get isEmpty(): boolean {
    return this.files.length + this.binaryPaths.length === 0;
  }

  /** `working` is the working file's content or its edits, unless it is as committed. A binary file gives nothing. */
  add(
    path: string,
    committedPath: string | undefined,
    committed: Buffer,
    working: Buffer | Edit[] = [],
  ): TracedFile | undefined {
    if (isBinary(Array.isArray(working) ? committed : working)) {
      this.binaryPaths.push(path);
      return undefined;
    }
    const content = isBinary(committed) ? NO_TEXT : committed;
    const edits = Array.isArray(working) ? working : editsBetween(content, working, this.#encoding);
    const file = { path, committedPath, content, edits, trace: new Trace(countLines(content)) };
    this.files.push(file);
    return file;
  }

  /** A replay that follows every committed file. */
  startReplay(): Replay {
    const replay = new Replay('backwards');
    for (const { committedPath, trace } of this.files) {
      if (committedPath !== undefined) replay.follow(committedPath, [trace]);
    }
    return replay;
  }

  cutNotice(): NoticeEvent {
    return cutNotice(this.cutCause ?? 'no revision adds them');
  }

  *batches(): Generator<AnnotateEvent[]> {
    yield [...this.skipped, ...this.binaryPaths.sort().map(binaryNotice)];
    let isCut = false;
    for (const file of this.files.sort((a, b) => (a.path < b.path ? -1 : 1))) {
      const events = annotationsOf(file, this.#encoding);
      isCut ||= events.some(isUnplaced);
      for (let at = 0; at < events.length; at += BATCH_SIZE)
        yield events.slice(at, at + BATCH_SIZE);
    }
    if (isCut) yield [this.cutNotice()];
  }
}

export function isUnplaced({ revision, uncommitted }: AnnotationEvent): boolean {
  return revision === null && !uncommitted;
}

export function annotationsOf(file: TracedFile, encoding: string): AnnotationEvent[] {
  const { path, committedPath = path, edits, creditedEdits = edits } = file;
  const committed = committedAnnotations(file, encoding);
  let events = withEdits(committed, path, edits);
  if (edits.length > 0 && creditedEdits !== edits) {
    const credited = withEdits(committed, path, creditedEdits);
    events = events.map(({ text }, index) => ({
      ...(credited[index] ?? uncommittedLine(path, text)),
      line: index + 1,
      text,
    }));
  }
  if (committedPath !== path) for (const event of events) event.committedPath = committedPath;
  return events;
}

function committedAnnotations(
  { path, committedPath, content, trace }: TracedFile,
  encoding: string,
): AnnotationEvent[] {
  const lines = linesOf(content, encoding);
  const events: AnnotationEvent[] = [];
  for (const run of trace.starting) {
    const first = events.length;
    const misfit = textsOf(run).findIndex((text, index) => text !== lines[first + index]);
    if (misfit >= 0) {
      const reason = 'the committed file is not what the diffs of its history make of it';
      throw new RevstreamError('BAD_HISTORY', reason, {
        path: committedPath,
        line: first + misfit + 1,
      });
    }
    for (const text of lines.slice(first, first + run.length)) {
      events.push({
        type: 'annotation',
        path,
        line: events.length + 1,
        text,
        revision: run.revision,
      });
    }
  }
  return events;
}

function uncommittedLine(path: string, text: string): AnnotationEvent {
  return { type: 'annotation', path, line: 0, text, revision: null, uncommitted: true };
}

function withEdits(committed: AnnotationEvent[], path: string, edits: Edit[]): AnnotationEvent[] {
  if (edits.length === 0) return committed;
  const pieces: AnnotationEvent[][] = [];
  let keptFrom = 0;
  for (const { start, removedCount, inserted } of edits) {
    pieces.push(
      committed.slice(keptFrom, start),
      inserted.map((text) => uncommittedLine(path, text)),
    );
    keptFrom = start + removedCount;
  }
  const events = [...pieces, committed.slice(keptFrom)].flat();
  events.forEach((event, index) => (event.line = index + 1));
  return events;
}
