// What the git and Arch sources have in common: the files of one request, and their events.
import type { AnnotateEvent, NoticeEvent } from '../events.js';
import { countLines, isBinary, NO_TEXT } from './file-text.js';
import { Trace } from './file-trace.js';
import { type Edit, editsBetween } from './line-diff.js';
import { ALL_LINES, type LineSpan } from './line-spans.js';
import { binaryNotice, cutNotice, skipNotice } from './notices.js';
import { Replay } from './replay.js';
import type { FileSelection } from './selection.js';
import { annotationBatches, isUnplaced, type TracedFile } from './traced-file.js';

/** A source adds the selected files and traces them; then their lines can be read. */
export class AnnotatedFiles {
  readonly selection: FileSelection;
  readonly encoding: string;
  /** The lines that are wanted of each file. */
  readonly spans: readonly LineSpan[];
  readonly files: TracedFile[] = [];
  /** What the source has to say, such as what it passed over on the way. */
  readonly notices: NoticeEvent[] = [];
  /** Why a line may be left without a revision. */
  cutCause: string | undefined;

  constructor(selection: FileSelection, encoding: string, spans = ALL_LINES) {
    this.selection = selection;
    this.encoding = encoding;
    this.spans = spans;
  }

  /** `working` is the working file's content or its edits, unless it is as committed. A file that is left out gives nothing. */
  add(
    path: string,
    committedPath: string | undefined,
    committed: Buffer,
    working: Buffer | Edit[] = [],
  ): TracedFile | undefined {
    const latest = Array.isArray(working) ? committed : working;
    if (isBinary(latest)) {
      this.selection.leftOut.set(path, 'binary');
      return undefined;
    }
    if (!this.selection.admitsContent(path, latest)) return undefined;
    const content = isBinary(committed) ? NO_TEXT : committed;
    const edits = Array.isArray(working) ? working : editsBetween(content, working, this.encoding);
    let lineCount = countLines(content);
    const trace = new Trace(lineCount);
    for (const { inserted, removedCount } of edits) lineCount += inserted.length - removedCount;
    const file = { path, committedPath, content, lineCount, edits, trace };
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
    const leftOut = [...this.selection.leftOut].sort(([a], [b]) => (a < b ? -1 : 1));
    yield [
      ...this.notices,
      ...leftOut.map(([path, reason]) =>
        reason === 'submodule'
          ? skipNotice(`${path} is a submodule; annotate it by its own path`, path)
          : binaryNotice(path),
      ),
    ];
    let isCut = false;
    for (const file of this.files.sort((a, b) => (a.path < b.path ? -1 : 1))) {
      for (const batch of annotationBatches(file, this.encoding, this.spans)) {
        isCut ||= batch.some(isUnplaced);
        yield batch;
      }
    }
    if (isCut) yield [this.cutNotice()];
  }
}
