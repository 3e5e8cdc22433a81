// What is said of a hunk that cannot be read, with its likely cause.
import { type ErrorCode, quote } from '../../core/error.js';
import type { HunkReader } from './hunk-reader.js';
import type { LineText } from './saved-lines.js';

export interface Fault {
  code: ErrorCode;
  reason: string;
  /** The option `lenient` reads such input. */
  isMendable?: boolean;
}

export const CHANGED_WORDS = /\[-.{1,200}-\]|\{\+.{1,200}\+\}/;

const mendable = (code: ErrorCode, reason: string): Fault => ({ code, reason, isMendable: true });

export function cutOff({ name, missingLines, lacksOnlyContext }: HunkReader): Fault {
  const cause = lacksOnlyContext
    ? 'trimming the diff may have removed blank lines of context'
    : 'its end is lost, or its counts are wrong';
  return mendable('TRUNCATED', `${name} is cut off: it lacks ${missingLines}; ${cause}`);
}

export function tooFewLines({ name, missingLines }: HunkReader, text: string): Fault {
  const found = `${quote(text)} stands where ${missingLines} should follow`;
  const reason = `${name} does not match its counts: ${found}`;
  if (CHANGED_WORDS.test(text)) {
    return { code: 'BAD_HUNK', reason: `${reason}; a --word-diff cannot be read` };
  }
  const isMarked = /^([-+ @]|diff |```|$)/.test(text);
  return mendable('BAD_HUNK', isMarked ? reason : `${reason}; it may have lost its leading space`);
}

export function tooManyLines({ name }: HunkReader, text: string): Fault {
  return mendable('BAD_HUNK', `${name} has more lines than its counts say: ${quote(text)}`);
}

export function badHunkHeader({ text, eol }: LineText): Fault {
  if (eol === '') return { code: 'TRUNCATED', reason: 'the input ends in a hunk header' };
  return mendable('BAD_HUNK', `${quote(text)} is not a valid hunk header`);
}

export const STRAY_HUNK = mendable(
  'BAD_HUNK',
  'this hunk does not follow a file header or another hunk: blank lines or text stand above it',
);
