import type { Core, Emit } from '../core/core.js';
import { type ErrorCode, type Position, quote } from '../core/error.js';
import type { Line } from '../core/line.js';
import { type LineParser, LineReader } from '../core/line-reader.js';
import { createReport, type Report } from '../core/problem.js';
import { BinaryPatch } from './binary-patch.js';
import type { DiffEvent, FileEndEvent, FileEvent } from './events.js';
import { GIT_HEADER_START, GitHeader, mayBeHeaderLine } from './git-header.js';
import type { FileHeader, Follower } from './header.js';
import { parseHunkHeader } from './hunk-header.js';
import { type Detail, HunkReader } from './hunk-reader.js';
import { type DiffOptions, maxHunkLinesOf, type PathFilter, pathFilterOf } from './options.js';
import { PlainHeader } from './plain-header.js';
import { joinLines, type SavedLine, saveLine, TextRun } from './saved-lines.js';
import { Surroundings } from './surroundings.js';
import { readUsualHeader } from './usual-header.js';

const AT = 64;
const MAX_HEADER_LINES = 1024;
const HEADER_START = /^(diff |--- |Index: |=== |Binary file)/;
/** A line that could have been in the hunk above it. Rules, signatures and headers are not. */
const BODY_LINE = /^(\+| (?! *$)|-(?!-- |-+ *$))/;
const CHANGED_WORDS = /\[-.{1,200}-\]|\{\+.{1,200}\+\}/;

/** `damaged`: in a file after a reported fault, where a later hunk may still be whole. */
type State = 'between' | 'header' | 'hunks' | 'binary' | 'damaged';

export function openDiffParser(
  emit: Emit<DiffEvent>,
  options: DiffOptions = {},
): Core<Buffer, DiffEvent> {
  const report = createReport(emit, options);
  return new LineReader(new DiffLineParser(emit, report, options), report, options);
}

/** Unified diffs of any tool, with any text between them. */
export class DiffLineParser implements LineParser {
  readonly colouredLine = /^(diff |--- |@@+ -\d|Index: |=== |commit [\da-f]{4}|[\da-f]{7,64} )/;
  readonly #emit: Emit<DiffEvent>;
  readonly #report: Report;
  readonly #hunks: HunkReader;
  readonly #text: TextRun;
  readonly #detail: Detail;
  readonly #isWanted: PathFilter | undefined;
  readonly #keepsDamagedHunks: boolean;
  readonly #surroundings = new Surroundings();
  #state: State = 'between';
  #header: FileHeader | undefined;
  #binaryPatch: BinaryPatch | undefined;
  #isFileWanted = true;
  #isFileDamaged = false;
  /** After one report, what remains of the same file earns no more. */
  #hasReported = false;
  #firstText: SavedLine | undefined;

  constructor(emit: Emit<DiffEvent>, report: Report, options: DiffOptions) {
    this.#emit = emit;
    this.#report = report;
    this.#hunks = new HunkReader(emit, maxHunkLinesOf(options));
    this.#text = new TextRun(emit);
    this.#detail =
      options.hunks === false ? 'counts' : options.lines === false ? 'ranges' : 'lines';
    this.#isWanted = pathFilterOf(options);
    this.#keepsDamagedHunks = options.onError === 'emit';
  }

  get readsAllText(): boolean {
    return this.#detail === 'lines' && !this.#isWanted;
  }

  /** Whether a hunk or a binary patch still calls for lines, so that a blank one would be its own. */
  get awaitsLines(): boolean {
    return this.#hunks.lacksLines || (this.#binaryPatch?.isInBlock ?? false);
  }

  line(line: Line): void {
    if (this.#state === 'hunks' && this.#readInHunks(line)) return;
    if (this.#state === 'damaged' && this.#readInDamagedFile(line)) return;
    const hasBom = line.line === 1 ? line.bom : line.skipBom();
    if (this.#state === 'between' && !hasBom && this.#readUsualHeader(line)) return;
    const saved = saveLine(line, hasBom);
    if (this.#state === 'header' && this.#readInHeader(line, saved)) return;
    if (this.#state === 'binary' && this.#readInBinaryPatch(saved)) return;
    this.#readBetweenFiles(line, saved);
  }

  end(at: Position): void {
    this.finish(at, 'end');
    if (this.#firstText && !this.#surroundings.isDiff && !this.#hasReported) {
      const reason = `the input is not a unified diff; it begins ${quote(this.#firstText.text)}`;
      this.#report('WRONG_FORMAT', reason, this.#firstText);
    }
  }

  /** Ends whatever is open, because the input or the record around the diff has ended. */
  finish(at: Position, next: 'line' | 'end'): void {
    if (this.#state === 'header') this.#finishHeader(next, at);
    if (this.#hunks.lacksLines) {
      const { name, missingLines } = this.#hunks;
      this.#fail('TRUNCATED', `${name} is cut off: it lacks ${missingLines}`, at);
    } else if (this.#binaryPatch?.isCutOff) {
      this.#fail('TRUNCATED', 'the binary patch is cut off', at);
    }
    if (this.#state !== 'between') this.#endFile();
    this.#text.flush();
  }

  /** The blank line that was taken for the diff's last has proved to be a log's separator. */
  disownBlankLine(at: Position): void {
    if (this.#state !== 'hunks' || this.#hunks.lacksLines) return;
    this.#fail('TRUNCATED', `${this.#hunks.name} is cut off: it lacks one line of context`, at);
  }

  lineLost(): void {
    this.#hasReported = true;
    if (this.#state === 'between' || this.#state === 'header') return;
    this.#hunks.finish();
    this.#markDamaged();
  }

  #readUsualHeader(line: Line): boolean {
    const file = readUsualHeader(line);
    if (!file) return false;
    this.#startFile(file, true);
    this.#state = 'hunks';
    return true;
  }

  #readInHunks(line: Line): boolean {
    const hunks = this.#hunks;
    if (hunks.take(line)) return true;
    if (hunks.lacksLines) {
      const text = line.text();
      const found = `${quote(text)} stands where ${hunks.missingLines} should follow`;
      const hint = CHANGED_WORDS.test(text) ? '; a --word-diff cannot be read' : '';
      this.#fail('BAD_HUNK', `${hunks.name} does not match its counts: ${found}${hint}`, line);
      return false;
    }
    hunks.finish();
    if (line.firstByte === AT && this.#startHunk(line)) return true;
    if (line.startsWith('@@')) {
      this.#fail(...hunkHeaderFault(line), line);
      this.#text.add(saveLine(line, false));
      return true;
    }
    if (line.firstByte < AT && BODY_LINE.test(line.text())) {
      const reason = `${hunks.name} has more lines than its counts say: ${quote(line.text())}`;
      this.#fail('BAD_HUNK', reason, line);
    } else {
      this.#endFile();
    }
    return false;
  }

  #startHunk(line: Line): boolean {
    const hunk = parseHunkHeader(line, this.#detail === 'counts');
    if (!hunk || line.eol === '') return false;
    if (this.#state === 'header' && !this.#finishHeader(hunk, line)) return false;
    this.#text.flush();
    this.#hunks.start(hunk);
    this.#state = 'hunks';
    return true;
  }

  #readInDamagedFile(line: Line): boolean {
    if (this.#startHunk(line)) return true;
    const text = line.text();
    if (text !== '' && !/^[ \\@]/.test(text) && !BODY_LINE.test(text)) {
      this.#endFile();
      return false;
    }
    if (this.#isFileWanted) this.#text.add(saveLine(line, false));
    return true;
  }

  #readInHeader(line: Line, saved: SavedLine): boolean {
    const header = this.#header;
    if (!header) return false;
    if (header.takesHunks && line.firstByte === AT && !saved.bom) {
      if (this.#startHunk(line)) return true;
      if (this.#state === 'header' && line.startsWith('@@')) {
        this.#failHeader(...hunkHeaderFault(line), line);
      }
    }
    if (this.#state !== 'header') return false;
    if (GIT_HEADER_START.test(saved.text) && !saved.bom) {
      if (header instanceof PlainHeader && header.isOnlyTitle) {
        this.#header = new GitHeader([...header.lines, saved], saved.text, line.fallbackEncoding);
        return true;
      }
    } else if (!saved.bom && header.lines.length < MAX_HEADER_LINES && header.take(saved.text)) {
      header.lines.push(saved);
      if (header.isComplete) this.#finishHeader('line', line);
      return true;
    }
    if (header instanceof GitHeader) {
      if (saved.eol === '' && mayBeHeaderLine(saved.text)) {
        this.#failHeader('TRUNCATED', 'the input ends in a file header', line);
      }
    } else if (header.takesHunks && BODY_LINE.test(saved.text) && !this.#surroundings.isInMessage) {
      this.#failHeader('BAD_HUNK', `${quote(saved.text)} has no hunk header above it`, line);
    }
    this.#finishHeader('line', line);
    return false;
  }

  /** Starts the header's file, if it has one. */
  #finishHeader(next: Follower, at: Position): boolean {
    const header = this.#header;
    const file = header?.describe(next);
    if (!header || !file) {
      this.#dropHeader();
      return false;
    }
    if ('reason' in file) {
      this.#failHeader(next === 'end' ? 'TRUNCATED' : 'BAD_HEADER', file.reason, at);
      return false;
    }
    if (header instanceof PlainHeader && this.#isRestOfGitHeader(header, file)) {
      const reason = 'stray text stands between these lines and their diff --git line';
      if (this.#hasReported) this.#dropHeader();
      else this.#failHeader('BAD_HEADER', reason, header.lines[0] ?? at);
      return false;
    }
    this.#header = undefined;
    file.header = joinLines(header.lines, file);
    this.#startFile(file, typeof next !== 'string');
    if (header instanceof GitHeader && header.hasBinaryPatch) {
      this.#binaryPatch = new BinaryPatch();
      this.#state = 'binary';
    } else if (typeof next === 'string') {
      this.#endFile();
    }
    return true;
  }

  #isRestOfGitHeader({ lines }: PlainHeader, file: FileEvent): boolean {
    const hasTitle = !/^(--- |Binary files )/.test(lines[0]?.text ?? '');
    return !hasTitle && this.#surroundings.continuesGitHeader(file);
  }

  /** The lines were no header after all. */
  #dropHeader(): void {
    const lines = this.#header?.lines ?? [];
    this.#header = undefined;
    this.#state = 'between';
    for (const saved of lines) this.#addText(saved);
  }

  #failHeader(code: ErrorCode, reason: string, at: Position): void {
    // Its lines become text, and earn no reports of their own.
    this.#hasReported = true;
    this.#dropHeader();
    this.#fail(code, reason, at);
  }

  #readInBinaryPatch(saved: SavedLine): boolean {
    if (this.#binaryPatch?.take(saved.text)) {
      if (this.#isFileWanted && this.#detail === 'lines') this.#text.add(saved);
      return true;
    }
    if (this.#binaryPatch?.isCutOff) {
      this.#fail('BAD_HUNK', `the binary patch breaks off at ${quote(saved.text)}`, saved);
    }
    this.#endFile();
    return false;
  }

  #readBetweenFiles(line: Line, saved: SavedLine): void {
    if (HEADER_START.test(saved.text) && this.#startHeader(saved, line)) return;
    const isStray = line.firstByte === AT && !this.#surroundings.isInMessage;
    if (isStray && !this.#hasReported && parseHunkHeader(line)) {
      this.#fail('BAD_HUNK', 'this hunk does not follow a file header or another hunk', line);
    }
    this.#addText(saved);
  }

  #startHeader(saved: SavedLine, line: Line): boolean {
    const isGit = GIT_HEADER_START.test(saved.text);
    const header = isGit
      ? new GitHeader([], saved.text, line.fallbackEncoding)
      : new PlainHeader(line.fallbackEncoding);
    if (!isGit && !header.take(saved.text)) return false;
    header.lines.push(saved);
    this.#header = header;
    this.#state = 'header';
    if (header.isComplete) this.#finishHeader('line', line);
    return true;
  }

  #addText(saved: SavedLine): void {
    if (!this.#firstText && saved.text.trim() !== '') this.#firstText = saved;
    const fault = this.#surroundings.read(saved);
    if (fault && (fault.isNew || !this.#hasReported)) this.#fail(fault.code, fault.reason, saved);
    this.#text.add(saved);
  }

  #startFile(file: FileEvent, hasHunks: boolean): void {
    this.#text.flush();
    this.#surroundings.startFile(file, hasHunks);
    const isWanted = this.#isWanted;
    this.#isFileWanted = !isWanted || isWanted(file.newPath) || isWanted(file.oldPath);
    this.#isFileDamaged = this.#hasReported = false;
    this.#hunks.startFile(this.#isFileWanted ? this.#detail : 'counts');
    if (this.#isFileWanted) this.#emit(file);
  }

  #endFile(): void {
    this.#hunks.finish();
    this.#text.flush();
    this.#state = 'between';
    this.#binaryPatch = undefined;
    if (!this.#isFileWanted) return;
    const { added, deleted } = this.#hunks;
    const end: FileEndEvent = { type: 'file-end', added, deleted };
    if (this.#isFileDamaged) end.damaged = true;
    this.#emit(end);
  }

  #fail(code: ErrorCode, reason: string, at: Position): void {
    if (this.#keepsDamagedHunks) this.#hunks.finish();
    this.#text.flush();
    this.#report(code, reason, at);
    this.#hasReported = true;
    if (this.#state !== 'between') this.#markDamaged();
  }

  #markDamaged(): void {
    this.#isFileDamaged = true;
    this.#binaryPatch = undefined;
    this.#state = 'damaged';
  }
}

function hunkHeaderFault(line: Line): [ErrorCode, string] {
  if (line.eol === '') return ['TRUNCATED', 'the input ends in a hunk header'];
  return ['BAD_HUNK', `${quote(line.text())} is not a valid hunk header`];
}
