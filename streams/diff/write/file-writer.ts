// One file's diff, written so that it applies after its events were edited.
//
// A hunk whose numbers add up is written at once. From the first that does not, the file is held:
// its `file-end` tells whether it was read that way, and stays as it is, or has been edited.
import { quote } from '../../core/error.js';
import type { FileEndEvent, FileEvent, HunkEvent, Spelling, TextEvent } from '../events.js';
import { isContentUnchanged } from '../syntax/blob-hashes.js';
import { badEvent, isWithoutLines } from '../syntax/event-checks.js';
import { formatFileHeader } from '../syntax/file-header-text.js';
import { MAX_HELD_LENGTH } from '../syntax/held-length.js';
import { formatRanges, linesAbove } from '../syntax/hunk-header.js';
import { HunkTally } from './hunk-tally.js';
import { encodeHunk } from './hunk-writer.js';

export interface Sink {
  bytes(bytes: Buffer): void;
  text(text: string, spelling: Spelling): void;
}

interface HeldHunk {
  tally: HunkTally;
  bodies: Buffer[];
}

export class FileWriter {
  readonly #sink: Sink;
  /** Undefined for hunks that came without one. */
  readonly #file: FileEvent | undefined;
  #isHeaderDue = true;
  #held: (HeldHunk | TextEvent)[] = [];
  #heldLength = 0;
  #latest: HeldHunk | undefined;
  /** Too much was held, so that numbers in doubt had to be written as they stood. */
  #hasSpilled = false;
  #isSpillWrong = false;
  #hasWrongCounts = false;
  #lacksLines = false;
  #added = 0;
  #deleted = 0;
  /** Of the hunks that are written: where the last ends in the old file, and the lines they gain. */
  #oldEnd = 0;
  #growth = 0;

  constructor(sink: Sink, file?: FileEvent) {
    this.#sink = sink;
    this.#file = file && { ...file };
  }

  hunk(piece: HunkEvent): void {
    this.#lacksLines ||= isWithoutLines(piece);
    if (!piece.continued) this.#closeHunk();
    const hunk = (this.#latest ??= { tally: new HunkTally(piece), bodies: [] });
    const { tally } = hunk;
    const isNew = !piece.continued;
    if (!isNew && !this.#isContinued(hunk, piece)) {
      throw tally.fault('has a piece that does not follow its first');
    }
    tally.add(piece);
    if (this.#hasSpilled || (this.#held.length === 0 && tally.isAsStated && this.#fits(tally))) {
      if (isNew) this.#startHunk(tally, tally.stated);
      this.#sink.bytes(encodeHunk(piece));
      return;
    }
    const body = encodeHunk(piece, false);
    if (isNew) this.#held.push(hunk);
    hunk.bodies.push(body);
    this.#grow(body.length);
  }

  text(event: TextEvent): void {
    if (this.#held.length === 0) {
      this.#writeText(event);
    } else {
      this.#held.push(event);
      this.#grow(event.text.length);
    }
  }

  end(end?: FileEndEvent): void {
    this.#closeHunk();
    const isAsRead =
      !this.#hasWrongCounts && end?.added === this.#added && end.deleted === this.#deleted;
    if (end?.damaged || isAsRead) {
      this.#writeAsStated();
    } else if (this.#lacksLines) {
      throw badEvent('hunks that were read without their lines cannot be written');
    } else if (this.#hasSpilled && (this.#hasWrongCounts || this.#isSpillWrong)) {
      throw badEvent(`the diff of ${this.#name} is too large to renumber: set its ranges yourself`);
    } else {
      for (const item of this.#held) {
        if ('tally' in item) this.#writeRenumbered(item);
        else this.#writeText(item);
      }
    }
    if (!this.#isHeaderDue) return;
    if (!end?.damaged && /^GIT binary patch/m.test(this.#file?.header ?? '')) {
      throw badEvent(
        `the binary patch of ${this.#name} has lost its data, which is in text events`,
      );
    }
    const hadHunks =
      this.#held.length > 0 || (end && end.added + end.deleted > 0) || this.#promisesHunks;
    if (hadHunks && !end?.damaged) this.#writeWhatIsLeft(end?.added === 0);
    else this.#writeHeader('nothing');
  }

  get #name(): string {
    return quote(this.#file?.newPath ?? this.#file?.oldPath ?? '');
  }

  /** Whether git would refuse the header with no hunks below it. */
  get #promisesHunks(): boolean {
    const file = this.#file;
    if (!file?.git || file.combined || file.newTime) return false;
    if (file.header === undefined) return file.status === 'modified' && !file.binary;
    return file.header.includes('\n+++ ') && !isContentUnchanged(file);
  }

  #isContinued({ tally, bodies }: HeldHunk, piece: HunkEvent): boolean {
    const isOpen = this.#hasSpilled || bodies.length > 0;
    return isOpen && formatRanges(piece) === formatRanges(tally.stated);
  }

  #closeHunk(): void {
    const tally = this.#latest?.tally;
    if (!tally) return;
    this.#latest = undefined;
    this.#added += tally.added;
    this.#deleted += tally.deleted;
    this.#hasWrongCounts ||= !tally.isAsStated;
  }

  /** Whether the hunk changes something, and starts where the hunks that are written say it must. */
  #fits({ stated, added, deleted }: HunkTally, isWhole = true): boolean {
    if (stated.parents) return true;
    const above = linesAbove(stated.oldStart, stated.oldLines);
    const isInLine = linesAbove(stated.newStart, stated.newLines) === above + this.#growth;
    return above >= this.#oldEnd && isInLine && (!isWhole || added + deleted > 0);
  }

  #grow(length: number): void {
    this.#heldLength += length;
    if (this.#heldLength <= MAX_HELD_LENGTH) return;
    this.#hasSpilled = true;
    this.#writeAsStated();
  }

  #writeAsStated(): void {
    for (const item of this.#held.splice(0)) {
      if ('tally' in item) this.#writeHunk(item, item.tally.stated);
      else this.#writeText(item);
    }
  }

  #writeRenumbered(hunk: HeldHunk): void {
    const { tally } = hunk;
    const { stated, oldLines, newLines } = tally;
    if (tally.added + tally.deleted === 0 && !stated.parents) return;
    const above = tally.editedAbove();
    const status = this.#file?.status;
    if (status === 'deleted' && (newLines > 0 || oldLines !== stated.oldLines)) {
      throw tally.fault(`leaves lines in ${this.#name}, which is deleted`);
    }
    if (status === 'added' && oldLines > 0) throw tally.fault(`has old lines in a new file`);
    if (above < this.#oldEnd) throw tally.fault('overlaps the hunk before it, or is out of order');
    const oldStart = above + Math.sign(oldLines);
    const newStart = above + this.#growth + Math.sign(newLines);
    this.#writeHunk(
      hunk,
      stated.parents ? stated : { ...stated, oldStart, oldLines, newStart, newLines },
    );
  }

  #writeHunk({ tally, bodies }: HeldHunk, ranges: HunkEvent): void {
    this.#startHunk(tally, ranges);
    this.#sink.bytes(encodeHunk(ranges));
    for (const body of bodies.splice(0)) this.#sink.bytes(body);
  }

  #startHunk(tally: HunkTally, ranges: HunkEvent): void {
    this.#isSpillWrong ||= this.#hasSpilled && !this.#fits(tally, false);
    this.#writeHeader('hunks');
    this.#oldEnd = linesAbove(ranges.oldStart, ranges.oldLines) + ranges.oldLines;
    this.#growth += ranges.newLines - ranges.oldLines;
  }

  #writeText(event: TextEvent): void {
    this.#writeHeader(/^(literal|delta) \d/.test(event.text) ? 'binary patch' : 'nothing');
    this.#sink.text(event.text, event);
  }

  #writeHeader(follower: 'hunks' | 'binary patch' | 'nothing', file = this.#file): void {
    if (!this.#isHeaderDue || !file) return;
    this.#isHeaderDue = false;
    if (file.header !== undefined) {
      this.#sink.text(file.header, file);
      return;
    }
    const { opening, labels } = formatFileHeader(file, follower === 'binary patch');
    this.#sink.text(follower === 'hunks' ? opening + labels : opening, file);
  }

  /** Without its hunks, a file's diff is a move, a change of mode, a new empty file, or nothing. */
  #writeWhatIsLeft(wasReadEmpty: boolean): void {
    if (!this.#file) return;
    const file = { ...this.#file };
    const { status, oldMode, newMode } = file;
    if (status === 'deleted' || (status === 'added' && !wasReadEmpty)) return;
    if (status === 'modified' && (!oldMode || !newMode || oldMode === newMode)) return;
    delete file.header;
    delete file.newHash;
    delete file.dissimilarity;
    if (status === 'renamed' || status === 'copied') file.similarity = 100;
    this.#writeHeader('nothing', file);
  }
}
