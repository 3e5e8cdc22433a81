import { closeSync, fsyncSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import type { Checkpoint } from '../../streams/log/checkpoint.js';
import { checkPath, fileError, putInPlace } from '../system/files.js';

/** Gives undefined if there is no such file, as on a job's first run. */
export function loadCheckpoint(path: string): Checkpoint | undefined {
  path = checkPath('the path', path);
  let value: unknown;
  try {
    value = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    if (!(error instanceof SyntaxError)) throw fileError(error, path);
  }
  return checkCheckpoint(value, path);
}

/** Where a checkpoint is written before it takes its place. */
export function draftOf(path: string): string {
  return `${path}.new`;
}

/** Replaces the file atomically: whenever the process dies, it holds the old one or the new. */
export function saveCheckpoint(path: string, checkpoint: Checkpoint): void {
  path = checkPath('the path', path);
  const draft = draftOf(path);
  try {
    const descriptor = openSync(draft, 'w');
    try {
      writeFileSync(descriptor, `${JSON.stringify(checkpoint, null, 2)}\n`);
      fsyncSync(descriptor);
    } catch (error) {
      rmSync(draft, { force: true });
      throw error;
    } finally {
      closeSync(descriptor);
    }
    putInPlace(draft, path);
  } catch (error) {
    throw fileError(error, path);
  }
}

export function checkCheckpoint(value: unknown, path?: string): Checkpoint {
  const { format, version, input, offset, lastRecord, history, job } = fieldsOf(value);
  const refuse = (reason: string): RevstreamError =>
    new RevstreamError('BAD_CHECKPOINT', reason, { path });
  if (format !== 'revstream-checkpoint') throw refuse('this is not a checkpoint of revstream');
  if (version !== 1) {
    throw refuse(
      `this checkpoint has version ${JSON.stringify(version)}: a newer revstream is needed`,
    );
  }
  const { settings, problems, output, outputBeforeLastRecord } = fieldsOf(job);
  const isJobWhole =
    typeof settings === 'string' &&
    isCount(problems) &&
    (output === undefined || isFingerprint(output)) &&
    isCount(outputBeforeLastRecord ?? 0);
  const isWhole = isFingerprint(input) && isCount(offset) && isCount(lastRecord ?? 0);
  if (!isWhole || (job !== undefined && !isJobWhole) || !isHistoryOrAbsent(history)) {
    throw refuse('this checkpoint is damaged');
  }
  return value as Checkpoint;
}

function isHistoryOrAbsent(history: unknown): boolean {
  if (history === undefined) return true;
  const { source, tips, cut = [], run } = fieldsOf(history);
  const { tips: nextTips, cut: nextCut = [], steps, done } = fieldsOf(run);
  const isRunWhole = [nextTips, nextCut].every(isTextList) && isFingerprint(steps) && isCount(done);
  const isWhole = typeof source === 'string' && [tips, cut].every(isTextList);
  return isWhole && (run === undefined || isRunWhole);
}

function isTextList(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return Object(value) as Record<string, unknown>;
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isFingerprint(value: unknown): boolean {
  const { size, sha256 } = fieldsOf(value);
  return isCount(size) && typeof sha256 === 'string';
}
