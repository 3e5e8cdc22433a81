// What the git and Arch sources have in common: committed files, traced back through history,
// and the working tree's edits on top of them.
import { RevstreamError } from '../../streams/core/error.js';
import type {
  AnnotateEvent,
  AnnotationEvent,
  NoticeEvent,
  RevisionSummary,
} from '../../streams/history/events.js';
import { binaryNotice, cutNotice } from '../../streams/history/notices.js';
import { Replay } from '../../streams/history/replay.js';
import { Trace } from '../../streams/history/trace.js';
import { type Edit, editsBetween } from './line-diff.js';
import { countLines, isBinary, linesOf, NO_TEXT } from './text.js';

export interface TracedFile {
  path: string;
  /** Undefined for a file that is new in the working tree. */
  committedPath: string | undefined;
  content: Buffer;
  trace: Trace;
  /** In order. */
  edits: Edit[];
}

const BATCH_SIZE = 1024;

/** The files of one request. A source adds them and traces them; then their lines can be read. */
export class Tracing {
  readonly files: TracedFile[] = [];
  readonly binaryPaths: string[] = [];
  /** Why a line may be left without a revision. */
  cutCause: string | undefined;
  readonly #encoding: string;

  constructor(encoding: string) {
    this.#encoding = encoding;
  }

  get isEmpty(): boolean {
    return this.files.length + this.binaryPaths.length === 0;
  }

  /** `working` is the working file's content or its edits, unless it is as committed. */
  add(
    path: string,
    committedPath: string | undefined,
    committed: Buffer,
    working: Buffer | Edit[] = [],
  ): void {
    if (isBinary(Array.isArray(working) ? committed : working)) {
      this.binaryPaths.push(path);
      return;
    }
    const content = isBinary(committed) ? NO_TEXT : committed;
    const edits = Array.isArray(working) ? working : editsBetween(content, working, this.#encoding);
    this.files.push({ path, committedPath, content, edits, trace: new Trace(countLines(content)) });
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
    let batch: AnnotateEvent[] = this.binaryPaths.sort().map(binaryNotice);
    let isCut = false;
    for (const file of this.files.sort((a, b) => (a.path < b.path ? -1 : 1))) {
      for (const event of annotationsOf(file, this.#encoding)) {
        isCut ||= isUnplaced(event);
        if (batch.push(event) < BATCH_SIZE) continue;
        yield batch;
        batch = [];
      }
    }
    if (isCut) batch.push(this.cutNotice());
    yield batch;
  }
}

/** Whether `path` is `scope` or lies under it. The empty scope is the whole tree. */
export function isWithin(path: string, scope: string): boolean {
  return scope === '' || path === scope || path.startsWith(`${scope}/`);
}

export function isUnplaced({ revision, uncommitted }: AnnotationEvent): boolean {
  return revision === null && !uncommitted;
}

export function* annotationsOf(file: TracedFile, encoding: string): Generator<AnnotationEvent> {
  const { path, committedPath = path, edits } = file;
  let line = 0;
  const annotation = (text: string, revision: RevisionSummary | null): AnnotationEvent => {
    const event: AnnotationEvent = { type: 'annotation', path, line: ++line, text, revision };
    if (committedPath !== path) event.committedPath = committedPath;
    return event;
  };
  const uncommitted = ({ inserted }: Edit): AnnotationEvent[] =>
    inserted.map((text) => ({ ...annotation(text, null), uncommitted: true }));

  const lines = linesOf(file.content, encoding);
  let index = 0;
  let nextEdit = 0;
  let keptFrom = 0;
  for (const run of file.trace.starting) {
    for (const end = index + run.length; index < end; index++) {
      for (let edit = edits[nextEdit]; edit?.start === index; edit = edits[++nextEdit]) {
        yield* uncommitted(edit);
        keptFrom = index + edit.removedCount;
      }
      const text = lines.next().value ?? '';
      if (run.text !== undefined && run.text !== text) {
        const reason = 'the committed file is not what the diffs of its history make of it';
        throw new RevstreamError('BAD_HISTORY', reason, { path: committedPath, line: index + 1 });
      }
      if (index >= keptFrom) yield annotation(text, run.revision);
    }
  }
  for (const edit of edits.slice(nextEdit)) yield* uncommitted(edit);
}
