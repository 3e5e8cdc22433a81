// The diff of a mail, and what people and lists write between and below its files.
import type { Emit } from '../../core/core.js';
import { type Position, quote, RevstreamError } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import type { DiffEvent, FileEvent } from '../../diff/events.js';
import type { DiffLineParser } from '../../diff/read/parser.js';
import { mayHavePrefix, stripFile } from '../../diff/read/strip.js';
import { TextAfterHunk } from '../../diff/read/text-after-hunk.js';
import type { LogReading } from '../record/log-reading.js';
import { DIFF_START } from '../record/record-reader.js';
import { PLAIN_HEADER_LINE } from './message.js';

/** Some lists open their footer with one dash. */
const SIGNATURE = /^--? *$/;

export class PatchReader {
  readonly diff: DiffLineParser;
  /** After a blank line or a signature that closes a file's diff. */
  #isInGap = true;
  /** Tells closing text from the rest of a hunk that was miscounted. */
  #textAfterHunk: TextAfterHunk | undefined;

  constructor(log: LogReading) {
    const emit: Emit<DiffEvent> = (event) =>
      log.emit(event.type === 'file' ? inTree(event) : event);
    this.diff = log.openDiff(emit);
  }

  line(line: Line): void {
    const { diff } = this;
    const isSignature = line.length < 8 && SIGNATURE.test(line.text());
    if (this.#isInGap) {
      this.#readGap(line, isSignature);
    } else if ((line.isEmpty || isSignature) && !diff.awaitsLines) {
      const isAfterHunk = diff.isAfterHunk && !isSignature;
      this.finish(line, 'line');
      if (isAfterHunk) (this.#textAfterHunk = new TextAfterHunk()).continuesHunk('');
    } else {
      diff.line(line);
    }
  }

  finish(at: Position, next: 'line' | 'end'): void {
    if (!this.#isInGap) this.diff.finish(at, next);
    this.#isInGap = true;
    this.#textAfterHunk = undefined;
  }

  #readGap(line: Line, isSignature: boolean): void {
    const text = line.text();
    if (isSignature) this.#textAfterHunk = undefined;
    if (DIFF_START.test(text) || PLAIN_HEADER_LINE.test(text) || text.startsWith('@@ -')) {
      this.#isInGap = false;
      this.diff.line(line);
    } else if (text.trim() !== '' && this.#textAfterHunk?.continuesHunk(text)) {
      const reason = `the hunk above has more lines than it counts: ${quote(text)}`;
      throw new RevstreamError('BAD_HUNK', reason);
    }
  }
}

/** A diff that is not git's names a file as `git apply` does: once, and without its first folder. */
function inTree(file: FileEvent): FileEvent {
  if (file.git) return file;
  const named = mayHavePrefix(file) ? stripFile(file, 1) : file;
  const { oldPath, newPath } = named;
  if (oldPath === null || newPath === null || oldPath === newPath) return named;
  if (file.status === 'renamed') return named;
  // `f` beside `f.new`; otherwise, as with `f.orig` beside `f`, the new name counts.
  const path = newPath.startsWith(oldPath) ? oldPath : newPath;
  const single: FileEvent = { ...named, oldPath: path, newPath: path, git: true };
  delete single.header;
  return single;
}
