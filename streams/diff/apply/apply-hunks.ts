import { constants } from 'node:buffer';
import { checkOptions, type OptionKinds } from '../../core/arguments.js';
import { RevstreamError } from '../../core/error.js';
import { countOption, flagOption } from '../../core/options.js';
import type { HunkEvent } from '../events.js';
import { wholeHunks } from '../syntax/event-checks.js';
import { changeOf, type Placed } from './change.js';
import { Dialect } from './dialect.js';
import { placeByContent } from './doubtful-placement.js';
import { type Leeway, placeByNumbers } from './placement.js';

export interface ApplyOptions {
  /** How many lines of context at each end of a hunk may differ, as `patch -F`; 0 by default. */
  fuzz?: number | undefined;
  /** How many lines a hunk may have moved; no limit by default. 0 applies a diff exactly. */
  maxOffset?: number | undefined;
  /** Looks past line ends, trailing space and a byte-order mark. The file keeps its own. */
  ignoreWhitespace?: boolean | undefined;
}

export const APPLY_OPTIONS: OptionKinds<ApplyOptions> = {
  fuzz: 'other',
  maxOffset: 'other',
  ignoreWhitespace: 'other',
};

export interface Rules extends Leeway {
  ignoreWhitespace: boolean;
  /** Even a hunk that needed no repair may have line numbers that are made up. */
  doubtsNumbers: boolean;
}

/** Where a hunk went. */
export interface AppliedHunk {
  /** The line of the old file at which it starts, counted from 1. */
  line: number;
  /** How many lines that is below the one in its header; null if it had no line numbers. */
  offset: number | null;
  /** Its ranges were mended. */
  repaired: boolean;
  /** Some of its context did not match, as `fuzz` allows. */
  fuzzy: boolean;
}

export function rulesOf(options: ApplyOptions, doubtsNumbers = false): Rules {
  return {
    fuzz: countOption('fuzz', options.fuzz, 0, 0),
    maxOffset: countOption('maxOffset', options.maxOffset, Infinity, 0),
    ignoreWhitespace: flagOption('ignoreWhitespace', options.ignoreWhitespace),
    doubtsNumbers,
  };
}

/** The content with one file's hunks applied. Throws `DOES_NOT_APPLY` if any does not fit. */
export function applyHunks(
  content: string,
  hunks: Iterable<HunkEvent>,
  options?: ApplyOptions,
): string;
export function applyHunks(
  content: Buffer,
  hunks: Iterable<HunkEvent>,
  options?: ApplyOptions,
): Buffer;
export function applyHunks(
  content: Uint8Array,
  hunks: Iterable<HunkEvent>,
  options?: ApplyOptions,
): Uint8Array;
export function applyHunks(
  content: string | Uint8Array,
  hunks: Iterable<HunkEvent>,
  options: ApplyOptions = {},
): string | Uint8Array {
  const rules = rulesOf(checkOptions('applyHunks', options, APPLY_OPTIONS));
  const whole = wholeHunks('applyHunks', hunks);
  if (typeof content === 'string') {
    const { pieces } = patch(
      new Dialect(content, false, whole, rules.ignoreWhitespace),
      whole,
      rules,
    );
    checkLength(pieces.reduce((sum, { length }) => sum + length, 0));
    // Unlike `join`, this makes no second copy of a huge text.
    return pieces.reduce((text, piece) => text + piece, '');
  }
  if (!(content instanceof Uint8Array)) {
    throw new RevstreamError('BAD_OPTION', 'applyHunks takes its content as a string or bytes');
  }
  const given = Buffer.from(content.buffer, content.byteOffset, content.length);
  const { bytes } = patchBytes(given, whole, rules);
  return Buffer.isBuffer(content) ? bytes : new Uint8Array(bytes);
}

/** `applyHunks` for whole hunks that are checked, which also tells where each went. */
export function patchBytes(
  content: Buffer,
  hunks: HunkEvent[],
  rules: Rules,
): { bytes: Buffer; applied: AppliedHunk[] } {
  checkLength(content.length);
  // One character for each byte, so that no encoding is assumed.
  const dialect = new Dialect(content.toString('latin1'), true, hunks, rules.ignoreWhitespace);
  const { pieces, applied } = patch(dialect, hunks, rules);
  const bytes = Buffer.allocUnsafe(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => at + bytes.write(piece, at, 'latin1'), 0);
  return { bytes, applied };
}

function checkLength(length: number): void {
  if (length <= constants.MAX_STRING_LENGTH) return;
  const reason = `the content is longer than a string can be, which is ${constants.MAX_STRING_LENGTH} characters`;
  throw new RevstreamError('LIMIT_EXCEEDED', reason);
}

function patch(
  dialect: Dialect,
  hunks: HunkEvent[],
  rules: Rules,
): { pieces: string[]; applied: AppliedHunk[] } {
  const { content } = dialect;
  const changes = hunks.map((hunk, index) => changeOf(hunk, index + 1, dialect));
  const isInDoubt = rules.doubtsNumbers || hunks.some((hunk) => hunk.repaired ?? hunk.atEnd);
  const placed = (isInDoubt ? placeByContent : placeByNumbers)(content, changes, rules);
  const applied = new Array<AppliedHunk>(hunks.length);
  for (const { change, at } of placed) {
    const { guessed, repaired = false } = change.hunk;
    const offset = guessed ? null : at - change.stated;
    const fuzzy = rules.fuzz > 0 && !content.holds(change.before, at);
    applied[change.number - 1] = { line: at + 1, offset, repaired, fuzzy };
  }
  return { pieces: [dialect.bom, ...piecesOf(dialect, placed)], applied };
}

function piecesOf(dialect: Dialect, placed: Placed[]): string[] {
  const { content } = dialect;
  const pieces: string[] = [];
  let kept = 0;
  const append = (piece: string): void => {
    if (piece === '') return;
    if (pieces.at(-1)?.endsWith('\n') === false) pieces.push(dialect.eolNear(kept - 1));
    pieces.push(piece);
  };
  for (const { change, at, start, end } of placed) {
    append(content.slice(kept, start));
    kept = end;
    const lines = dialect.newSide(change.hunk, change.after, at);
    for (const line of lines.slice(change.leading, lines.length - change.trailing)) append(line);
  }
  append(content.slice(kept));
  const last = dialect.endsOpen ? pieces.pop() : undefined;
  if (last?.endsWith('\n')) pieces.push(last.slice(0, last.endsWith('\r\n') ? -2 : -1));
  else if (last) pieces.push(last);
  return pieces;
}
