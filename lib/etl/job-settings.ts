// What must hold before a job may write.
import { fstatSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { periodOf } from '../../streams/log/period.js';
import { kindAt } from '../system/place.js';
import { draftOf } from './checkpoint.js';
import type { ReadLogOptions } from './read-log.js';

export interface JobOptions extends Omit<ReadLogOptions, 'checkpoints' | 'resume'> {
  output?: string | undefined;
  /** The file that keeps the job's place. It is made on the first run. */
  checkpoint?: string | undefined;
}

/** The log's path or descriptor. */
export type JobInput = string | number;

const FOLDER_FLAGS = ['all', 'firstParent', 'noMerges', 'oldestFirst', 'mailmap', 'diffs'] as const;

/**
 * Limits and `onError` are left out, so that a job that stopped at a fault can be helped past it.
 * Stored checkpoints hold this text: an option that is not set must add nothing to it.
 */
export function settingsOf(input: JobInput, format: string, options: JobOptions): string {
  const { start, end, encoding, timezone, paths, revision, sinceRevision, context } = options;
  const omitted = (['diffs', 'hunks', 'lines'] as const).filter((part) => options[part] === false);
  const target = options.output === undefined ? 'stdout' : 'file';
  const rows = options.rows === 'files' ? 'files' : undefined;
  const { since, until } = periodOf(options) ?? {};
  const common = {
    format,
    target,
    start,
    end,
    encoding,
    timezone,
    paths,
    omitted,
    rows,
    since,
    until,
    pretty: options.pretty,
    include: listOf(options.include),
    exclude: listOf(options.exclude),
    escapeFormulas: format === 'csv' && options.escapeFormulas === false ? false : undefined,
  };
  if (typeof input !== 'string' || kindAt(input, statSync) !== 'folder')
    return JSON.stringify(common);
  const flags = FOLDER_FLAGS.filter((flag) => options[flag]);
  const changedPaths = options.changedPaths === false ? false : undefined;
  return JSON.stringify({ ...common, revision, sinceRevision, context, changedPaths, flags });
}

/** One form for each way to give the same patterns. */
export function listOf(given: string | readonly string[] = []): string[] | undefined {
  const list = [given].flat();
  return list.length > 0 ? list : undefined;
}

export function refuseSharedFiles(input: JobInput, { output, checkpoint }: JobOptions): void {
  const draft = checkpoint && draftOf(checkpoint);
  const identities = [input, output, checkpoint, draft].flatMap((path) =>
    path === undefined ? [] : [identify(path)],
  );
  if (new Set(identities).size === identities.length) return;
  throw new RevstreamError(
    'BAD_OPTION',
    'the log, the output, the checkpoint and its .new draft must be different files',
  );
}

function identify(file: string | number): string {
  const isPath = typeof file === 'string';
  try {
    const stats = isPath ? statSync(file, { bigint: true }) : fstatSync(file, { bigint: true });
    if (stats.isFile()) return `${String(stats.dev)}:${String(stats.ino)}`;
  } catch {
    // Opening the file will tell what is wrong with it, if anything.
  }
  return isPath ? resolve(file) : String(file);
}
