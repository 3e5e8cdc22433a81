// A hunk as it is looked for in a file, and as it is put there. Lines count from 0.
import type { HunkEvent } from '../events.js';
import { linesAbove } from '../syntax/hunk-header.js';
import type { Dialect } from './dialect.js';

export interface Change {
  hunk: HunkEvent;
  /** Its number among the file's hunks, from 1. */
  number: number;
  dialect: Dialect;
  /** The two sides, in the form in which the content's lines are compared. */
  before: string[];
  after: string[];
  /** Lines of context above the first change, and below the last. */
  leading: number;
  trailing: number;
  /** Where its header says that it starts. */
  stated: number;
}

export interface Placed {
  change: Change;
  /** Where the hunk's old side starts. */
  at: number;
  /** The lines that it replaces, which are that side without the context at its ends. */
  start: number;
  end: number;
}

export function changeOf(hunk: HunkEvent, number: number, dialect: Dialect): Change {
  const before: string[] = [];
  const after: string[] = [];
  let leading: number | undefined;
  let trailing = 0;
  for (const line of hunk.lines) {
    const { kind } = line;
    const key = dialect.keyOfHunkLine(line, hunk);
    if (kind !== 'context') leading ??= before.length;
    trailing = kind === 'context' && leading !== undefined ? trailing + 1 : 0;
    if (kind !== 'add') before.push(key);
    if (kind !== 'delete') after.push(key);
  }
  leading ??= before.length;
  const stated = linesAbove(hunk.oldStart, hunk.oldLines);
  return { hunk, number, dialect, before, after, leading, trailing, stated };
}

export function placedAt(at: number, change: Change): Placed {
  const { before, leading, trailing } = change;
  return { change, at, start: at + leading, end: at + before.length - trailing };
}

/** Adds a hunk to those that are in the order of the content. False if it overlaps one. */
export function insert(all: Placed[], placed: Placed): boolean {
  const index = all.findLastIndex(({ end }) => end <= placed.start) + 1;
  if ((all[index]?.start ?? Infinity) < placed.end) return false;
  all.splice(index, 0, placed);
  return true;
}
