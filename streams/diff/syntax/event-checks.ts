import { RevstreamError } from '../../core/error.js';
import type { HunkEvent } from '../events.js';
import { HeapShare } from './held-length.js';

const OTHER_TYPES = new Set(['file-end', 'problem', 'notice', 'revision']);

export function badEvent(reason: string): RevstreamError {
  return new RevstreamError('BAD_EVENT', reason);
}

/** Throws unless this is a diff's event with the fields that it needs, or one that may be among them. */
export function checkEvent(taker: string, event: unknown): void {
  const { type, lines, text, oldPath, newPath, header, oldStart, oldLines, newStart, newLines } =
    fieldsOf(event);
  if (type === 'hunk') {
    const hasRanges = [oldStart, oldLines, newStart, newLines].every(Number.isInteger);
    if (!hasRanges || !Array.isArray(lines) || !lines.every(isHunkLine)) {
      throw badEvent('a hunk event needs its ranges, and its lines with their kind and text');
    }
    const { scope = [] } = fieldsOf(event);
    if (!Array.isArray(scope) || !scope.every((line) => typeof line === 'string')) {
      throw badEvent("a hunk's scope must be an array of strings");
    }
  } else if (type === 'file') {
    if (typeof (header ?? newPath ?? oldPath) !== 'string') {
      throw badEvent('a file event needs a path');
    }
  } else if (type === 'text') {
    if (typeof text !== 'string') throw badEvent('a text event needs its text');
  } else if (!OTHER_TYPES.has(type as string)) {
    const what = typeof type === 'string' ? `"${type}" events` : 'bytes or other values';
    throw badEvent(`${taker} takes the events of parseDiff, not ${what}`);
  }
}

/** One file's hunks, checked but for their lines. */
export function* checkHunkList(taker: string, hunks: Iterable<HunkEvent>): Generator<HunkEvent> {
  const refusal = (): Error => badEvent(`${taker} takes the hunk events of one file`);
  if (!(Symbol.iterator in Object(hunks))) throw refusal();
  for (const hunk of hunks) {
    if (fieldsOf(hunk).type !== 'hunk') throw refusal();
    if (hunk.parents) throw badEvent(`${taker} cannot take a merge's combined diff`);
    yield hunk;
  }
}

/** One file's hunks, checked, with the pieces of each large one joined. */
export function wholeHunks(taker: string, hunks: Iterable<HunkEvent>): HunkEvent[] {
  const whole: HunkEvent[] = [];
  const held = new HeapShare("one file's diff");
  for (const hunk of checkHunkList(taker, hunks)) {
    checkEvent(taker, hunk);
    if (isWithoutLines(hunk)) throw badEvent(`${taker} needs the lines of the hunks`);
    held.add(hunk);
    addPiece(whole, hunk);
  }
  return whole;
}

/** Adds a hunk, or joins a piece to the hunk that it continues. The given events stay as they are. */
export function addPiece(hunks: HunkEvent[], piece: HunkEvent): void {
  const open = piece.continued && hunks.at(-1);
  if (open) for (const line of piece.lines) open.lines.push(line);
  else hunks.push(Object.assign({}, piece, { lines: piece.lines.slice() }));
}

/** As `lines: false` gives it. */
export function isWithoutLines({ lines, oldLines, newLines }: HunkEvent): boolean {
  return lines.length === 0 && oldLines + newLines > 0;
}

function isHunkLine(line: unknown): boolean {
  const { kind, text } = fieldsOf(line);
  return typeof text === 'string' && (kind === 'context' || kind === 'add' || kind === 'delete');
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return Object(value) as Record<string, unknown>;
}
