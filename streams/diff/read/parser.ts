import type { Core, Emit } from '../../core/core.js';
import { type Position, quote } from '../../core/error.js';
import { checkEncoding, DEFAULT_ENCODING } from '../../core/input/encoding.js';
import type { Line } from '../../core/input/line.js';
import { type LineParser, LineReader } from '../../core/input/line-reader.js';
import { createReport, type Report } from '../../core/problem.js';
import type { DiffEvent, FileEndEvent, FileEvent, HunkEvent } from '../events.js';
import { type DiffOptions, maxHunkLinesOf } from '../options.js';
import { parseHunkHeader } from '../syntax/hunk-header.js';
import { BinaryPatch } from './binary-patch.js';
import { type FileFilter, fileFilterOf } from './file-filter.js';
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
import { fileOfLoneHunk } from './lone-hunk.js';
import { type SavedLine, saveLine, takeBom, TextRun } from './saved-lines.js';
import { stripFile } from './strip.js';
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
  /** Given for a lenient reading. */
  repair?: Repair;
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
  readonly #isWanted: FileFilter | undefined;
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
    this.#hunks = new HunkReader(emit, maxHunkLinesOf(options));
    this.#text = new TextRun(emit);
    this.#detail =
      options.hunks === false ? 'counts' : options.lines === false ? 'ranges' : 'lines';
    this.#isWanted = fileFilterOf(options, usersDiff?.strip !== undefined);
    this.#keepsDamagedHunks = options.onError === 'emit';
    const encoding = checkEncoding(options.encoding);
    this.#headers = new HeaderReader({
      fallbackEncoding: encoding.startsWith('utf-16') ? DEFAULT_ENCODING : encoding,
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

  /** The latest hunk of the file that a next one would belong to. */
  get hunkAbove(): HunkEvent | undefined {
    return this.#state === 'hunks' ? this.#hunks.latest : undefined;
  }

  /** Whether the next hunk would be the first of a new file. */
  get isAtNewFile(): boolean {
    if (this.#state !== 'hunks') return this.#headers.isOfNewFile;
    return this.#file?.status === 'added' && !this.#hunks.latest;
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
    if (this.#state === 'hunks') {
      if (this.#hunks.take(line)) return;
      if (this.#hunks.lacksLines) this.fail(tooFewLines(this.#hunks, line.text()), line);
    }
    const hasBom = takeBom(line);
    const onlyRanges = this.#state === 'hunks' && !this.#hunks.readsHeadings;
    const hunk = line.firstByte === AT ? parseHunkHeader(line, onlyRanges) : undefined;
    if (!hasBom && (hunk ? this.#startHunk(hunk, line) : this.#readUsualHeader(line))) return;
    this.#readOutsideHunks(saveLine(line, hasBom), hunk);
  }

  /** As `line`, for one that was held back. `hunk` is the hunk that it opens. */
  heldLine(saved: SavedLine, hunk?: HunkEvent): void {
    if (this.#state === 'hunks') {
      if (!saved.bom && !hunk && this.#hunks.takeText(saved)) return;
      if (this.#hunks.lacksLines) this.fail(tooFewLines(this.#hunks, saved.text), saved);
    }
    if (saved.bom || !hunk || !this.#startHunk(hunk, saved)) this.#readOutsideHunks(saved, hunk);
  }

  /** Starts the file of an open header, without waiting for the end of its first hunk. */
  endHeader(hunk: HunkEvent, at: Position): boolean {
    return this.#headers.takesHunks && this.#headers.finish(hunk, at);
  }

  /** Emits the open hunk, without waiting for the line below it. */
  endHunk(): void {
    if (!this.#hunks.lacksLines) this.#hunks.finish();
  }

  /** Starts a file that is named by something other than a diff's header. */
  openFile(file: FileEvent, at: Position): void {
    this.finish(at, 'line');
    this.#startFile(file, 'hunks');
  }

  end(at: Position): void {
    this.finish(at, 'end');
    if (this.#firstText && !this.#textBetween.isDiff && !this.#hasReported) {
      const reason = `the input is not a unified diff; it begins ${quote(this.#firstText.text)}`;
      const isMendable = this.#isStrict && this.#firstText.text.startsWith('*** Begin Patch');
      this.#report('WRONG_FORMAT', isMendable ? reason + LENIENT_HINT : reason, this.#firstText);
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
    this.#report(code, isMendable && this.#isStrict ? reason + LENIENT_HINT : reason, at);
    this.#hasReported = true;
    if (this.#state !== 'between') this.#markDamaged();
  }

  /** Whether the user could have asked for a lenient reading, and did not. */
  get #isStrict(): boolean {
    return this.#usersDiff !== undefined && !this.#usersDiff.repair;
  }

  #readUsualHeader(line: Line): boolean {
    if (this.#state === 'binary' || this.#headers.isOpen) return false;
    const file = readUsualHeader(line);
    if (!file) return false;
    if (this.#state !== 'between') this.#endFile();
    this.#startFile(file, 'hunks');
    return true;
  }

  #startHunk(hunk: HunkEvent, line: Line | SavedLine): boolean {
    if (line.eol === '' || this.#state === 'binary') return false;
    if (this.#state === 'between' && !this.endHeader(hunk, line)) return false;
    this.#hunks.finish();
    this.#text.flush();
    this.#hunks.start(hunk);
    this.#state = 'hunks';
    return true;
  }

  /** Each state takes the line, or ends and leaves it to the next. */
  #readOutsideHunks(saved: SavedLine, hunk: HunkEvent | undefined): void {
    const headers = this.#headers;
    const syntax = saved.bom ? `\uFEFF${saved.text}` : saved.text;
    if (this.#state === 'hunks' && this.#readBelowHunk(saved, syntax)) return;
    if (this.#state === 'damaged' && this.#readInDamagedFile(saved, syntax)) return;
    if (headers.takesHunks && syntax.startsWith('@@')) headers.fail(badHunkHeader(saved), saved);
    if (headers.take(saved)) return;
    if (this.#state === 'binary' && this.#readInBinaryPatch(saved)) return;
    if (headers.start(saved)) return;
    if (hunk && !this.#textBetween.isInMessage && !this.#hasReported) {
      if (this.#adoptHunk(hunk, saved)) return;
      this.fail(STRAY_HUNK, saved);
    }
    this.#addText(saved);
  }

  #readBelowHunk(saved: SavedLine, syntax: string): boolean {
    this.#hunks.finish();
    if (syntax.startsWith('@@')) {
      this.fail(badHunkHeader(saved), saved);
      this.#text.add(saved);
      return true;
    }
    if (BODY_LINE.test(syntax)) {
      this.fail(tooManyLines(this.#hunks, syntax), saved);
    } else {
      this.#endFile();
      this.#textAfterHunk = new TextAfterHunk();
    }
    return false;
  }

  #readInDamagedFile(saved: SavedLine, syntax: string): boolean {
    if (syntax !== '' && !/^[ \\@]/.test(syntax) && !BODY_LINE.test(syntax)) {
      this.#endFile();
      return false;
    }
    if (this.#isFileWanted) this.#text.add(saved);
    return true;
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

  /** Makes a file for a hunk that has no header. Web APIs give one file's hunks that way. */
  #adoptHunk(hunk: HunkEvent, saved: SavedLine): boolean {
    const repair = this.#usersDiff?.repair;
    const isFirst = this.#usersDiff !== undefined && !this.#file && !this.#firstText;
    const file = (isFirst || repair) && saved.eol !== '' && fileOfLoneHunk(this.#file, isFirst);
    if (!file) return false;
    if (saved.bom) file.bom = true;
    const owner = file.newPath ? `more of ${quote(file.newPath)}` : 'a file without a name';
    if (!isFirst) repair?.(`read this hunk, which has no file header, as ${owner}`, saved.line);
    this.#startFile(file, 'hunks');
    return this.#startHunk(hunk, saved);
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
    this.#isFileWanted = this.#isWanted?.(file) ?? true;
    this.#isFileDamaged = this.#hasReported = false;
    this.#hunks.startFile(this.#isFileWanted ? this.#detail : 'counts');
    if (this.#isFileWanted) this.#emit(file);
    if (follower === 'binary') this.#binaryPatch = new BinaryPatch();
    if (follower === 'nothing') this.#endFile();
    else this.#state = follower;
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
