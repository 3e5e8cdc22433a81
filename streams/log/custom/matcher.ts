// Finds the ways in which text can be split among the fields of a format. A reading counts if no
// other has fewer unusual values, so a subject may hold the separator where a name would not.
import type { Field, Piece } from './format.js';

/** A value for each field. */
export type Reading = string[];

interface Step extends Field {
  /** The format's text below this field. */
  after: string;
  /** The format's text on either side, where a value of this field is unlikely to hold it. */
  separators: string[];
  /** Nothing but its longest token can be followed by `after`. */
  endsWithToken: boolean;
  endsAtSeparator: boolean;
}

const NONE: readonly Reading[] = [];
const ALLOWANCES = [0, 1, Infinity];
const PART_OF_NAMES = /^(?: *|, |[-._']|\. | ?[(["]|[)\]"] ?)$/;
const REST_OF_LINE = /[^\n\0]*/y;
const BLANK = /^[ \n]*$/;
const NO_COLUMN = /[\p{Mn}\p{Me}\p{Cf}]/gu;
const TWO_COLUMNS =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\p{Emoji_Presentation}\u{20000}-\u{3fffd}]/gu;

export class Matcher {
  readonly fields: readonly Field[];
  /** The format's text before its first field, and past its last. */
  readonly #lead: string;
  readonly #trail: string;
  readonly #steps: Step[] = [];
  readonly #isRagged: boolean;
  #text = '';
  #isOneLine = true;
  #values: Reading = [];
  #found: Reading[] = [];
  #most = 0;
  #work = 0;

  /** With `isRagged`, the text may lack the blank lines and spaces that end it. */
  constructor(pieces: readonly Piece[], isRagged = false) {
    const texts = [''];
    this.fields = pieces.filter((piece) => typeof piece !== 'string');
    for (const piece of pieces)
      texts.push(typeof piece === 'string' ? `${texts.pop() ?? ''}${piece}` : '');
    this.#lead = texts[0] ?? '';
    this.#trail = texts.at(-1) ?? '';
    this.#isRagged = isRagged;
    for (const [index, field] of this.fields.entries()) {
      const [before = '', after = ''] = texts.slice(index);
      const { name, shape, prefix, padding, indent } = field;
      const around = shape.isProse === true || shape.token ? [] : [before, after];
      const separators = around.filter((text) => !PART_OF_NAMES.test(text));
      const isBounded = after === '' ? index === this.fields.length - 1 : /^\W/.test(after);
      this.#steps.push({
        name,
        shape,
        prefix,
        padding,
        indent,
        after,
        separators,
        endsAtSeparator: separators.includes(after) && !padding,
        endsWithToken: isBounded && !padding && !indent && !!shape.token,
      });
    }
  }

  /** Whether the text has any reading. */
  fits(text: string): boolean {
    return this.#read(text, 1, [Infinity]).length > 0;
  }

  /** None, the one, or two of several. Text that takes too long to settle has two. */
  read(text: string): readonly Reading[] {
    return this.#read(text, 2, ALLOWANCES);
  }

  /** False for most text that has no reading, at little cost. */
  mayFit(text: string): boolean {
    const start = this.#past(this.#lead, 0, text);
    const first = this.#steps[0];
    if (start < 0 || !(this.#isRagged || text.endsWith(this.#trail))) return false;
    return !first?.endsWithToken || first.prefix !== '' || tokenEnd(first, text, start) >= 0;
  }

  #read(text: string, most: number, allowances: readonly number[]): readonly Reading[] {
    if (!this.mayFit(text)) return NONE;
    const start = this.#past(this.#lead, 0, text);
    this.#most = most;
    this.#text = text;
    this.#isOneLine = !text.includes('\n') && !text.includes('\0');
    this.#found = [];
    this.#work = 100_000 + 4 * text.length;
    for (const allowance of allowances) {
      this.#search(0, start, allowance);
      if (this.#work < 0) return [[], []];
      if (this.#found.length > 0) break;
    }
    return this.#found;
  }

  /** `allowance` is how many more values may be unusual. */
  #search(index: number, at: number, allowance: number): void {
    const step = this.#steps[index];
    const text = this.#text;
    if (!step) {
      if (at === text.length) this.#note();
      return;
    }
    if (step.prefix !== '') {
      this.#try(index, step, at, at, allowance);
      if (!text.startsWith(step.prefix, at)) return;
    }
    const start = at + step.prefix.length;
    // The whole token is the one usual value, and the likeliest where any reading will do.
    if (step.endsWithToken && (allowance === 0 || this.#most === 1)) {
      const end = tokenEnd(step, text, start);
      const next = end < 0 ? -1 : this.#past(step.after, end, text);
      this.#values[index] = text.slice(start, end);
      if (next >= 0) this.#search(index + 1, next, allowance);
      if (allowance === 0 || this.#found.length > 0) return;
    }
    const limit = this.#limitOf(step, start);
    const isLast = index === this.#steps.length - 1;
    const mark = step.after.charAt(0);
    let end = step.prefix === '' ? start : start + 1;
    if (isLast && !this.#isRagged) end = Math.max(end, text.length - step.after.length);
    for (; end <= limit && this.#found.length < this.#most && --this.#work >= 0; end++) {
      const marked = isLast && mark === '' ? -1 : text.indexOf(mark, end);
      this.#work -= ((marked < 0 ? text.length : marked) - end) >> 6;
      end = marked < 0 ? text.length : marked;
      if (end <= limit) this.#try(index, step, start, end, allowance);
      // Any longer value would hold the separator.
      if (allowance === 0 && step.endsAtSeparator && text.startsWith(step.after, end)) return;
    }
  }

  #try(index: number, step: Step, start: number, end: number, allowance: number): void {
    const text = this.#text;
    const next = this.#past(step.after, end, text);
    if (next < 0) return;
    const printed = text.slice(start, end);
    const { shape, padding, indent, separators } = step;
    const value = padding ? unpad(printed, step) : indent ? dedent(printed, indent) : printed;
    if (shape.any || value !== printed) this.#work -= printed.length >> 4;
    const isCut = padding?.cuts === true && printed.includes('..') && fitsPadding(step, printed);
    if (!isCut && shape.any?.test(value) === false) return;
    const valueStart = value === printed ? start : start + Math.max(printed.indexOf(value), 0);
    const isUsual =
      isCut ||
      allowance === Infinity ||
      (fitsPadding(step, printed) &&
        !separators.some((separator) => value.includes(separator)) &&
        (!step.endsWithToken || end === tokenEnd(step, text, start)) &&
        (shape.isUsual?.(value, text, valueStart) ?? true));
    if (!isUsual && allowance === 0) return;
    this.#values[index] = value;
    this.#search(index + 1, next, isUsual ? allowance : allowance - 1);
  }

  #limitOf({ shape, padding, indent = 0 }: Step, start: number): number {
    const text = this.#text;
    const room = padding ? (padding.width ?? 1024) : indent;
    const limit = Math.min(text.length, start + (shape.maxLength ?? Infinity) + room);
    if (this.#isOneLine) return limit;
    REST_OF_LINE.lastIndex = start;
    const isInLine = !shape.isMultiline && REST_OF_LINE.test(text);
    const stop = isInLine ? REST_OF_LINE.lastIndex : text.indexOf('\0', start);
    this.#work -= ((stop < 0 ? text.length : stop) - start) >> 6;
    return stop < 0 ? limit : Math.min(limit, stop);
  }

  /** The index past `literal`, or -1 if that does not stand at `at`. */
  #past(literal: string, at: number, text: string): number {
    if (text.startsWith(literal, at)) return at + literal.length;
    if (!this.#isRagged || text.length - at >= literal.length) return -1;
    const isCutOff =
      literal.startsWith(text.slice(at)) && BLANK.test(literal.slice(text.length - at));
    return isCutOff ? text.length : -1;
  }

  /** Readings that differ only in the white space around their values are one. */
  #note(): void {
    const [first] = this.#found;
    const values = this.#values;
    if (first?.every((value, index) => value.trim() === values[index]?.trim())) return;
    this.#found.push([...values]);
  }
}

function tokenEnd({ shape: { token } }: Field, text: string, start: number): number {
  if (!token) return -1;
  token.lastIndex = start;
  return token.test(text) ? token.lastIndex : -1;
}

/** `%d` has a space of its own. */
function unpad(printed: string, { name }: Field): string {
  const value = printed.trim();
  return name === 'd' && value !== '' ? ` ${value}` : value;
}

function dedent(printed: string, indent: number): string {
  return printed.replace(new RegExp(`^ {1,${indent}}`, 'gm'), '');
}

/** A value is longer than its width only if it was neither padded nor cut. */
function fitsPadding({ padding }: Field, printed: string): boolean {
  if (padding?.width === undefined) return true;
  const columns = Array.from(printed.replace(NO_COLUMN, '').replace(TWO_COLUMNS, '..')).length;
  if (columns === padding.width) return true;
  return columns > padding.width && !padding.cuts && printed.trim() === printed;
}
