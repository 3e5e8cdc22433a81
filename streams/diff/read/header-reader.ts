import { type Position, quote } from '../../core/error.js';
import type { FileEvent } from '../events.js';
import { withoutPrefix } from '../syntax/git-paths.js';
import type { FileHeader, Follower } from './file-header.js';
import { GIT_HEADER_START, GitHeader, mayBeHeaderLine } from './git-header.js';
import type { Fault } from './hunk-faults.js';
import { PlainHeader } from './plain-header.js';
import { joinLines, type SavedLine } from './saved-lines.js';
import { BODY_LINE, BOUNDARY } from './text-after-hunk.js';
import type { TextBetweenFiles } from './text-between-files.js';

const MAX_HEADER_LINES = 1024;
const NEW_FILE_LINE = /^(--- \/dev\/null|new file mode )/;
const HEADER_START = /^(diff |--- |Index: |====? |Binary file)/;

/** Gives the notice of a repair. There is none unless the reading is lenient. */
export type Repair = (message: string, line: number) => void;

export interface HeaderHost {
  readonly textBetween: TextBetweenFiles;
  readonly repair: Repair | undefined;
  /** For a quoted path whose bytes are not UTF-8. */
  readonly fallbackEncoding: string;
  /** Whether this file has earned a report already. */
  hasReported(): boolean;
  startFile(file: FileEvent, follower: 'hunks' | 'binary' | 'nothing'): void;
  /** The lines were no header after all, or a faulty one. */
  drop(lines: SavedLine[], fault?: Fault, at?: Position): void;
}

/** Gathers the lines above a file's hunks, until it is clear whether they are a header. */
export class HeaderReader {
  readonly #host: HeaderHost;
  #header: FileHeader | undefined;

  constructor(host: HeaderHost) {
    this.#host = host;
  }

  get isOpen(): boolean {
    return this.#header !== undefined;
  }

  get takesHunks(): boolean {
    return this.#header?.takesHunks ?? false;
  }

  get hasLabels(): boolean {
    return this.#header?.hasLabels ?? false;
  }

  /** Whether the lines so far are those of a new file. */
  get isOfNewFile(): boolean {
    return this.#header?.lines.some(({ text }) => NEW_FILE_LINE.test(text)) ?? false;
  }

  start(saved: SavedLine): boolean {
    if (!HEADER_START.test(saved.text)) return false;
    const isGit = GIT_HEADER_START.test(saved.text);
    const header = isGit
      ? new GitHeader([], saved.text, this.#host.fallbackEncoding)
      : new PlainHeader(this.#host.fallbackEncoding);
    if (!isGit && !header.take(saved.text)) return false;
    this.#header = header;
    this.#add(header, saved);
    return true;
  }

  /** Takes a line of the open header. Any other line finishes the header. */
  take(saved: SavedLine): boolean {
    const header = this.#header;
    if (!header) return false;
    const { text } = saved;
    if (GIT_HEADER_START.test(text) && !saved.bom) {
      if (header instanceof PlainHeader && header.isOnlyTitle) {
        this.#header = new GitHeader([...header.lines, saved], text, this.#host.fallbackEncoding);
        return true;
      }
    } else if (!saved.bom && header.lines.length < MAX_HEADER_LINES && header.take(text)) {
      this.#add(header, saved);
      return true;
    }
    if (this.#host.repair && isStray(header, saved)) {
      this.#host.repair(`left out ${quote(text)}, which is no part of a file header`, saved.line);
      return true;
    }
    if (header instanceof GitHeader && saved.eol === '' && mayBeHeaderLine(text)) {
      this.fail({ code: 'TRUNCATED', reason: 'the input ends in a file header' }, saved);
    } else if (isHeadlessHunk(header, text) && !this.#host.textBetween.isInMessage) {
      const reason = `${quote(text)} has no hunk header above it`;
      this.fail({ code: 'BAD_HUNK', reason, isMendable: true }, saved);
    }
    this.finish('line', saved);
    return false;
  }

  /** Starts the header's file, if it has one. */
  finish(next: Follower, at: Position): boolean {
    const header = this.#header;
    if (!header) return false;
    const file = header.describe(next);
    if (!file || 'reason' in file) {
      this.fail(file && { code: next === 'end' ? 'TRUNCATED' : 'BAD_HEADER', ...file }, at);
      return false;
    }
    file.header = joinLines(header.lines, file);
    if (!this.#vouchFor(file, header, next, header.lines[0] ?? at)) return false;
    this.#header = undefined;
    if (header instanceof GitHeader && header.hasBinaryPatch) this.#host.startFile(file, 'binary');
    else this.#host.startFile(file, typeof next === 'string' ? 'nothing' : 'hunks');
    return true;
  }

  fail(fault?: Fault, at?: Position): void {
    const lines = this.#header?.lines ?? [];
    this.#header = undefined;
    this.#host.drop(lines, fault, at);
  }

  #add(header: FileHeader, saved: SavedLine): void {
    if (saved.eol === '' && header instanceof GitHeader && this.#host.repair) {
      saved.eol = '\n';
      this.#host.repair('added the line feed that the last line lacks', saved.line);
    }
    header.lines.push(saved);
    if (header.isComplete) this.finish('line', saved);
  }

  /** Whether the header can stand. A lenient reading mends `file` so that it can. */
  #vouchFor(file: FileEvent, header: FileHeader, next: Follower, first: Position): boolean {
    const { repair } = this.#host;
    if (header instanceof GitHeader) {
      if (repair && typeof next !== 'string' && !header.labelsFitStatus) {
        repair('remade this header, whose --- and +++ lines do not fit the rest', first.line);
        delete file.header;
      }
    } else if (this.#isRestOfGitHeader(header, file)) {
      if (!repair) {
        const reason = 'stray text stands between these lines and their diff --git line';
        const fault: Fault = { code: 'BAD_HEADER', reason, isMendable: true };
        this.fail(this.#host.hasReported() ? undefined : fault, first);
        return false;
      }
      repair("read these lines as git's, though no diff --git line is above them", first.line);
      file.oldPath &&= withoutPrefix(file.oldPath);
      file.newPath &&= withoutPrefix(file.newPath);
      file.git = true;
      delete file.header;
    }
    return true;
  }

  #isRestOfGitHeader({ lines }: FileHeader, file: FileEvent): boolean {
    const hasTitle = !/^(--- |Binary files )/.test(lines[0]?.text ?? '');
    return !hasTitle && this.#host.textBetween.continuesGitHeader(file);
  }
}

function isHeadlessHunk(header: FileHeader, text: string): boolean {
  return BODY_LINE.test(text) && (header.hasLabels || (header.takesHunks && !text.startsWith(' ')));
}

/** A line that parts a header from the rest of it, or from the hunks that it calls for. */
function isStray(header: FileHeader, { text, eol }: SavedLine): boolean {
  if (!(header instanceof GitHeader)) return header.hasLabels && text.trim() === '';
  if (eol === '' || /^[-+]/.test(text) || (header.hasLabels && BODY_LINE.test(text))) return false;
  if (/^index /.test(text)) return !header.hasLabels;
  if (text.trim() === '') return header.awaitsHunks;
  // Below a lone `diff --git` line, which may be prose, only what a mailer has wrapped off it.
  const [first, second] = header.lines;
  if (!second) return first?.text.includes(text.slice(text.lastIndexOf('/') + 1)) ?? false;
  return header.awaitsHunks && !BOUNDARY.test(text);
}
