// How a format's records can be told apart: by how they open, or by how they close.
import { quote } from '../../core/error.js';
import { type GitLogForm, MAX_LINES_ABOVE } from '../record/first-line.js';
import { type Field, parseFormat, type Piece } from './format.js';
import { Matcher } from './matcher.js';
import { ANY_TEXT } from './placeholders.js';
import { badFormat, BETTER_FORMAT } from './refusals.js';

/** So many marks make it unlikely that a message holds the same by chance. */
const STRONG = 2;
const REST_OF_LINE: Field = { name: '', shape: ANY_TEXT, prefix: '' };

/** Some whole lines of a format. */
class Lines {
  readonly count: number;
  readonly marks: number;
  readonly matcher: Matcher;

  constructor(pieces: readonly Piece[], isRagged = false) {
    this.count = 1 + pieces.filter(isBreak).length;
    this.marks = pieces.reduce((sum, piece) => sum + marksOf(piece), 0);
    this.matcher = new Matcher(pieces, isRagged);
  }

  get isStrong(): boolean {
    return this.marks >= STRONG;
  }

  fits(text: string): boolean {
    return this.matcher.fits(text);
  }
}

export class Layout {
  readonly pretty: string;
  readonly form: GitLogForm;
  /** `format:` puts a line feed between records, and `tformat:` one below each. Git's default is that. */
  readonly spelling: 'format' | 'tformat' | undefined;
  readonly whole: Lines;
  readonly firstLine: Lines;
  /** As far as the first field that may have any number of lines; without one, the whole. */
  readonly opening: Lines;
  /** What follows the last such field. */
  readonly closing: Lines | undefined;
  /** Whether a listed path would not pass for the opening. */
  readonly hasSureStart: boolean;
  /** Whether a record ends at the first lines that can close it, and not at the next opening. */
  readonly endsAtClosing: boolean;
  /** The text before the first field. */
  readonly firstText: string;
  /** Whether all below the opening is like `%+b`, which prints not even a line when it is empty. */
  readonly mayEndAtOpening: boolean;
  /** The line feeds that start and end the format. They are left out of all the above. */
  readonly feedsAbove: number;
  readonly feedsBelow: number;
  readonly nuls: number;
  readonly #separators: string[];

  constructor(pretty: string) {
    const [prefix = '', spelling] = /^(format|tformat):/.exec(pretty) ?? [];
    const all = parseFormat(pretty.slice(prefix.length));
    const pieces = withoutFeeds(all);
    if (!pieces.some(isField)) throw badFormat(`has no placeholder that prints: ${quote(pretty)}`);
    this.pretty = pretty;
    this.spelling = spelling as Layout['spelling'];
    this.feedsAbove = all.findIndex((piece) => piece !== '\n');
    this.feedsBelow = all.length - pieces.length - this.feedsAbove;
    this.nuls = pieces.filter((piece) => piece === '\0').length;
    this.firstText = typeof pieces[0] === 'string' ? pieces[0] : '';

    const opening = above(pieces, isOfAnyLines);
    const below = pieces.slice(pieces.findLastIndex(isOfAnyLines) + 1);
    const isFixed = below.length === pieces.length;
    const closing = below[0] === '\n' ? withoutFeeds(below) : [REST_OF_LINE, ...below];
    this.whole = new Lines(pieces, !isFixed);
    this.opening = isFixed ? this.whole : new Lines(opening);
    const firstLine = above(opening, isBreak);
    this.firstLine = new Lines(firstLine);
    this.mayEndAtOpening =
      pieces.slice(opening.length).every((piece) => isField(piece) && piece.prefix === '\n') &&
      opening.length < pieces.length;
    this.#separators = firstLine
      .filter((piece) => typeof piece === 'string')
      .filter((text) => /[^\w ./-]/.test(text));
    this.closing = isFixed ? undefined : new Lines(closing);
    this.hasSureStart =
      this.opening.isStrong || opening.some((piece) => isField(piece) && piece.shape.isMark);
    this.endsAtClosing = !!this.closing && (this.closing.isStrong || !this.hasSureStart);
    if (!this.hasSureStart && this.closing?.marks === 0) {
      throw badFormat(
        `has nothing that tells where a record starts or ends: write the log with --format=${BETTER_FORMAT}`,
      );
    }
    // Where a message may quote the opening, or one line may pass for another, context decides.
    const isPlain =
      this.firstLine.isStrong || (this.whole.count === 1 && isFixed && this.hasSureStart);
    this.form = { kind: 'custom', pretty, isReadFromTop: !isPlain || this.endsAtClosing };
  }

  mayStart(line: string): boolean {
    return this.firstLine.fits(line);
  }

  /** Whether a line that starts no record has the separators of one, and so is no path. */
  hasSeparators(line: string): boolean {
    let at = 0;
    const isThere = (text: string): boolean => (at = line.indexOf(text, at) + 1) > 0;
    return this.#separators.length > 1 && this.#separators.every(isThere);
  }

  /** Whether a line above the first record may be a title or a prompt, and no part of a lost one. */
  mayBeTitle({ text, line }: { text: string; line: number }): boolean {
    const isOfLog = /[\da-f]{7}|\d{4}-\d\d|\t|^diff /.test(text) || this.hasSeparators(text);
    return this.hasSureStart && line <= MAX_LINES_ABOVE && !isOfLog;
  }
}

const isField = (piece: Piece): piece is Field => typeof piece !== 'string';
const isBreak = (piece: Piece): boolean => piece === '\n' || piece === '\0';
const isOfAnyLines = (piece: Piece): boolean =>
  isField(piece) && (piece.shape.isMultiline === true || piece.prefix.includes('\n'));

function withoutFeeds(pieces: readonly Piece[]): Piece[] {
  const isText = (piece: Piece): boolean => piece !== '\n';
  return pieces.slice(pieces.findIndex(isText), pieces.findLastIndex(isText) + 1);
}

/** The lines before the first piece of a kind, and as much of its own line as precedes it. */
function above(pieces: readonly Piece[], isStop: (piece: Piece) => boolean): Piece[] {
  const index = pieces.findIndex(isStop);
  const stop = pieces[index];
  if (stop === undefined) return [...pieces];
  const before = pieces.slice(0, index);
  const endsLine = !isField(stop) || stop.prefix.includes('\n') || before.at(-1) === '\n';
  return endsLine ? withoutFeeds(before) : [...before, REST_OF_LINE];
}

function marksOf(piece: Piece): number {
  if (isField(piece)) return piece.shape.isMark ? 1 : 0;
  const visible = piece.replace(/[ \n]/g, '');
  return /[^\t -\uffff]/.test(visible) || visible.length >= 4
    ? STRONG
    : Math.min(visible.length, 1);
}
