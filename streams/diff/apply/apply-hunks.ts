import { constants } from 'node:buffer';
import { checkOptions, type OptionKinds } from '../../core/arguments.js';
import { RevstreamError } from '../../core/error.js';
import { countOption, flagOption } from '../../core/options.js';
import type { HunkEvent } from '../events.js';
import { wholeHunks } from '../syntax/event-checks.js';
import { changeOf } from './change.js';
import { Dialect } from './dialect.js';
import { placeByContent } from './doubtful-placement.js';
import { type Piece, piecesOf } from './pieces.js';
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
    checkLength(pieces.reduce((sum, { text }) => sum + text.length, 0));
    // Unlike `join`, this makes no second copy of a huge text.
    return pieces.reduce((all, { text }) => all + text, '');
  }
  if (!(content instanceof Uint8Array)) {
    throw new RevstreamError('BAD_OPTION', 'applyHunks takes its content as a string or bytes');
  }
  const given = Buffer.from(content.buffer, content.byteOffset, content.length);
  const bytes = Buffer.concat(patchBytes(given, whole, rules).parts);
  return Buffer.isBuffer(content) ? bytes : new Uint8Array(bytes);
}

/** Applies whole hunks that are checked. The parts of the result share memory with `content`. */
export function patchBytes(
  content: Buffer,
  hunks: HunkEvent[],
  rules: Rules,
): { parts: Buffer[]; applied: AppliedHunk[] } {
  checkLength(content.length);
  // One character for each byte, so that no encoding is assumed.
  const dialect = new Dialect(content.toString('latin1'), true, hunks, rules.ignoreWhitespace);
  const { pieces, applied } = patch(dialect, hunks, rules);
  const parts = pieces.map(({ text, index }) =>
    index === undefined
      ? Buffer.from(text, 'latin1')
      : content.subarray(index, index + text.length),
  );
  return { parts, applied };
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
): { pieces: Piece[]; applied: AppliedHunk[] } {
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
  return { pieces: piecesOf(dialect, placed), applied };
}
