import type { Core, Emit } from '../../core/core.js';
import { type Position, quote } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import { type LineParser, LineReader } from '../../core/input/line-reader.js';
import { createReport, type Report } from '../../core/problem.js';
import type { DiffEvent, FileEndEvent, FileEvent } from '../events.js';
import { type DiffOptions, maxHunkLinesOf, type PathFilter, pathFilterOf } from '../options.js';
import { parseHunkHeader } from '../syntax/hunk-header.js';
import { quotePath } from '../syntax/quoting.js';
import { BinaryPatch } from './binary-patch.js';
import { HeaderReader, type Repair } from './header-reader.js';
import {
  badHunkHeader,
  cutOff,
  type Fault,
  STRAY_HUNK,
  tooFewLines,
  tooManyLines,
} from './hunk-faults.js';
import { type Detail, HunkReader } from './hunk-reader.js';
import { type SavedLine, saveLine, TextRun } from './saved-lines.js';
import { mayHavePrefix, stripFile, withoutFolders } from './strip.js';
import { TextAfterHunk, BODY_LINE } from './text-after-hunk.js';
import { TextBetweenFiles } from './text-between-files.js';
import { readUsualHeader } from './usual-header.js';

const AT = 64;
const LENIENT_HINT = '; the option lenient (--lenient) repairs this';

/** `damaged`: in a file after a reported fault, where a later hunk may still be whole. */
type State = 'between' | 'hunks' | 'binary' | 'damaged';

/** For a diff that a user brings, and not for one inside a log or straight from a tool. */
export interface UsersDiff {
  strip: number | undefined;
  /** Both are given for a lenient reading. */
  repair?: Repair;
  hunks?: HunkReader;
}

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
  readonly #usersDiff: UsersDiff | undefined;
  readonly #textBetween = new TextBetweenFiles();
  readonly #headers: HeaderReader;
  #state: State = 'between';
  /** The latest file, as it was written. */
  #file: FileEvent | undefined;
  #binaryPatch: BinaryPatch | undefined;
  /** Watches the text below a file's last hunk. */
  #textAfterHunk: TextAfterHunk | undefined;
  #isFileWanted = true;
  #isFileDamaged = false;
  /** After one report, what remains of the same file earns no more. */
  #hasReported = false;
  #firstText: SavedLine | undefined;

  constructor(emit: Emit<DiffEvent>, report: Report, options: DiffOptions, usersDiff?: UsersDiff) {
    this.#emit = emit;
    this.#report = report;
    this.#usersDiff = usersDiff;
    this.#hunks = usersDiff?.hunks ?? new HunkReader(emit, maxHunkLinesOf(options));
    this.#text = new TextRun(emit);
    this.#detail =
      options.hunks === false ? 'counts' : options.lines === false ? 'ranges' : 'lines';
    this.#isWanted = pathFilterOf(options);
    this.#keepsDamagedHunks = options.onError === 'emit';
    this.#headers = new HeaderReader({
      textBetween: this.#textBetween,
      repair: usersDiff?.repair,
      hasReported: () => this.#hasReported,
      startFile: (file, follower) => this.#startFile(file, follower),
      drop: (lines, fault, at) => {
        // A faulty header's lines become text, and earn no reports of their own.
        if (fault) this.#hasReported = true;
        lines.forEach((saved, index) => this.#addText(saved, lines[index + 1]));
        if (fault && at) this.fail(fault, at);
      },
    });
  }

  get file(): FileEvent | undefined {
    return this.#file;
  }

  get awaitsNewLabel(): boolean {
    return this.#headers.awaitsNewLabel;
  }

  get isInMessage(): boolean {
    return this.#textBetween.isInMessage;
  }

  /** Where the next line stands, as far as a hunk could start there. */
  get place(): 'below labels' | 'in header' | 'in file' | 'between' | 'elsewhere' {
    if (this.#headers.takesHunks) return this.#headers.hasLabels ? 'below labels' : 'in header';
    if (this.#state === 'hunks') return this.#hunks.lacksLines ? 'elsewhere' : 'in file';
    return this.#state === 'between' && !this.#textBetween.isInMessage ? 'between' : 'elsewhere';
  }

  get readsAllText(): boolean {
    return this.#detail === 'lines' && !this.#isWanted;
  }

  get isAfterHunk(): boolean {
    return this.#state === 'hunks';
  }

  /** Whether a hunk or a binary patch still calls for lines, so that a blank one would be its own. */
  get awaitsLines(): boolean {
    return this.#hunks.lacksLines || (this.#binaryPatch?.isInBlock ?? false);
  }

  line(line: Line): void {
    if (this.#state === 'hunks' && this.#readInHunks(line)) return;
    if (this.#state === 'damaged' && this.#readInDamagedFile(line)) return;
    const hasBom = line.line === 1 ? line.bom : line.skipBom();
    const isInHeader = this.#headers.isOpen;
    if (this.#state === 'between' && !isInHeader && !hasBom && this.#readUsualHeader(line)) return;
    const saved = saveLine(line, hasBom);
    if (isInHeader && this.#readInHeader(line, saved)) return;
    if (this.#state === 'binary' && this.#readInBinaryPatch(saved)) return;
    this.#readBetweenFiles(line, saved);
  }

  end(at: Position): void {
    this.finish(at, 'end');
    if (this.#firstText && !this.#textBetween.isDiff && !this.#hasReported) {
      const reason = `the input is not a unified diff; it begins ${quote(this.#firstText.text)}`;
      this.#report('WRONG_FORMAT', reason, this.#firstText);
    }
  }

  /** Ends whatever is open, because the input or the record around the diff has ended. */
  finish(at: Position, next: 'line' | 'end'): void {
    this.#headers.finish(next, at);
    if (this.#hunks.lacksLines) this.fail(cutOff(this.#hunks), at);
    else if (this.#binaryPatch) this.#finishBinaryPatch(this.#binaryPatch, at);
    if (this.#state !== 'between') this.#endFile();
    this.#textAfterHunk = undefined;
    this.#text.flush();
  }

  /** The blank line that was taken for the diff's last has proved to be a log's separator. */
  disownBlankLine(at: Position): void {
    if (this.#state !== 'hunks' || this.#hunks.lacksLines) return;
    const reason = `${this.#hunks.name} is cut off: it lacks one line of context`;
    this.fail({ code: 'TRUNCATED', reason }, at);
  }

  lineLost(): void {
    this.#hasReported = true;
    if (this.#state === 'between') return;
    this.#hunks.finish();
    this.#markDamaged();
  }

  fail({ code, reason, isMendable }: Fault, at: Position): void {
    if (this.#keepsDamagedHunks) this.#hunks.finish();
    this.#text.flush();
    const isStrict = this.#usersDiff && !this.#usersDiff.repair;
    this.#report(code, isMendable && isStrict ? reason + LENIENT_HINT : reason, at);
    this.#hasReported = true;
    if (this.#state !== 'between') this.#markDamaged();
  }

  #readUsualHeader(line: Line): boolean {
    const file = readUsualHeader(line);
    if (file) this.#startFile(file, 'hunks');
    return file !== undefined;
  }

  #readInHunks(line: Line): boolean {
    const hunks = this.#hunks;
    if (hunks.take(line)) return true;
    if (hunks.lacksLines) {
      this.fail(tooFewLines(hunks, line.text()), line);
      return false;
    }
    hunks.finish();
    if (line.firstByte === AT && this.#startHunk(line)) return true;
    if (line.startsWith('@@')) {
      this.fail(badHunkHeader(line), line);
      this.#text.add(saveLine(line, false));
      return true;
    }
    if (line.firstByte < AT && BODY_LINE.test(line.text())) {
      this.fail(tooManyLines(hunks, line.text()), line);
    } else {
      this.#endFile();
      this.#textAfterHunk = new TextAfterHunk();
    }
    return false;
  }

  #startHunk(line: Line): boolean {
    const isInFile = this.#state !== 'between';
    const hunk = parseHunkHeader(line, isInFile && !this.#hunks.readsHeadings);
    if (!hunk || line.eol === '') return false;
    if (!isInFile && !this.#headers.finish(hunk, line)) return false;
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
    const headers = this.#headers;
    if (headers.takesHunks && line.firstByte === AT && !saved.bom) {
      if (this.#startHunk(line)) return true;
      if (headers.isOpen && line.startsWith('@@')) headers.fail(badHunkHeader(line), line);
    }
    return headers.take(saved, line);
  }

  #readInBinaryPatch(saved: SavedLine): boolean {
    if (this.#binaryPatch?.take(saved.text)) {
      if (this.#isFileWanted && this.#detail === 'lines') this.#text.add(saved);
      return true;
    }
    if (this.#binaryPatch?.isCutOff) {
      const reason = `the binary patch breaks off at ${quote(saved.text)}`;
      this.fail({ code: 'BAD_HUNK', reason }, saved);
    }
    this.#endFile();
    return false;
  }

  #finishBinaryPatch({ isCutOff, isInBlock }: BinaryPatch, at: Position): void {
    const repair = this.#usersDiff?.repair;
    if (isCutOff) {
      this.fail({ code: 'TRUNCATED', reason: 'the binary patch is cut off' }, at);
    } else if (isInBlock && repair) {
      repair('added the blank line that ends a binary patch', at.line);
      this.#text.addBlankLine();
    }
  }

  #readBetweenFiles(line: Line, saved: SavedLine): void {
    if (this.#headers.start(saved, line)) return;
    const mayBeHunk = line.firstByte === AT && !this.#textBetween.isInMessage;
    if (mayBeHunk && !this.#hasReported && parseHunkHeader(line)) {
      if (this.#adoptHunk(line, saved)) return;
      this.fail(STRAY_HUNK, line);
    }
    this.#addText(saved);
  }

  /** Makes a file for a hunk that has no header. Web APIs give one file's hunks that way. */
  #adoptHunk(line: Line, { bom, eol }: SavedLine): boolean {
    const above = this.#file;
    const repair = this.#usersDiff?.repair;
    const isFirst = this.#usersDiff && !above && !this.#firstText;
    if (eol === '' || (!isFirst && !repair)) return false;
    if (above?.binary || above?.status === 'deleted') return false;
    const path = above?.newPath ?? '';
    const file: FileEvent = {
      type: 'file',
      oldPath: path,
      newPath: path,
      status: 'modified',
      binary: false,
    };
    if (above?.git) file.git = true;
    else if (above?.status === 'modified' && above.header) Object.assign(file, above);
    else if (!isFirst) file.header = `--- ${quotePath(path)}\n+++ ${quotePath(path)}\n`;
    if (bom) file.bom = true;
    const owner = path === '' ? 'a file without a name' : `more of ${quote(path)}`;
    if (!isFirst) repair?.(`read this hunk, which has no file header, as ${owner}`, line.line);
    this.#startFile(file, 'hunks');
    return this.#startHunk(line);
  }

  #addText(saved: SavedLine, next?: SavedLine): void {
    if (!this.#firstText && saved.text.trim() !== '') this.#firstText = saved;
    const fault = this.#textBetween.read(saved);
    if (fault?.isMendable && this.#usersDiff?.repair) {
      this.#usersDiff.repair(`left out a line: ${fault.reason}`, saved.line);
      return;
    }
    if (fault && (fault.isNew || !this.#hasReported)) {
      this.fail(fault, saved);
    } else if (!this.#hasReported && this.#textAfterHunk?.continuesHunk(saved.text, next?.text)) {
      this.fail(tooManyLines(this.#hunks, saved.text), saved);
    }
    this.#text.add(saved);
  }

  #startFile(written: FileEvent, follower: 'hunks' | 'binary' | 'nothing'): void {
    this.#text.flush();
    this.#textBetween.startFile(written, follower === 'hunks');
    this.#file = written;
    this.#textAfterHunk = undefined;
    const strip = this.#usersDiff?.strip;
    const file = strip ? stripFile(written, strip) : written;
    this.#isFileWanted = this.#wants(file, strip === undefined);
    this.#isFileDamaged = this.#hasReported = false;
    this.#hunks.startFile(this.#isFileWanted ? this.#detail : 'counts');
    if (this.#isFileWanted) this.#emit(file);
    if (follower === 'binary') this.#binaryPatch = new BinaryPatch();
    if (follower === 'nothing') this.#endFile();
    else this.#state = follower;
  }

  #wants(file: FileEvent, isAsWritten: boolean): boolean {
    const isWanted = this.#isWanted;
    if (!isWanted) return true;
    const paths = [file.newPath, file.oldPath];
    if (paths.some(isWanted)) return true;
    if (!isAsWritten || !mayHavePrefix(file)) return false;
    return paths.some((path) => isWanted(path && withoutFolders(path, 1)));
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

  #markDamaged(): void {
    this.#isFileDamaged = true;
    this.#binaryPatch = undefined;
    this.#state = 'damaged';
  }
}
