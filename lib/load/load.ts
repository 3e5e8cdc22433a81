// Makes a database agree with each source. For one source:
// 1. If it is in the state that the last load recorded, there is nothing to do.
// 2. That record is cleared, and what is missing is written, in many transactions.
// 3. One last transaction deletes what the source no longer has, and records its state.
// A run that dies leaves whole revisions and no state, so the next one compares again.
import { createHash } from 'node:crypto';
import { RevstreamError, withPath } from '../../streams/core/error.js';
import { whileLocked } from '../etl/lock.js';
import { checkLogOptions, statOf } from '../etl/read-log.js';
import { kindAt } from '../system/place.js';
import { openFolderSource } from './folder-source.js';
import { Holdings } from './holdings.js';
import { type LoadLogOptions, namesOf, readOptionsOf, settingsOf } from './options.js';
import { RowWriter } from './row-writer.js';
import { openSavedSource } from './saved-source.js';
import { ensureIndexes, ensureTables } from './schema.js';
import type { Run, Source } from './source.js';
import { Database } from './sqlite.js';

/** What a load did with one source. */
export interface LoadLogResult {
  repository: string;
  /** How many revisions the database now holds of it. */
  revisions: number;
  /** How many of them this run added, and how many others it deleted. */
  added: number;
  deleted: number;
  /** Damaged records that `onError: 'emit'` stepped over. If there are any, nothing is deleted. */
  problems: number;
}

export interface Input {
  path: string;
  /** The bytes of a saved log, if `path` is only its name. */
  chunks?: AsyncIterable<Uint8Array>;
}

/** Sources are loaded in turn. `onLoaded` hears of each, since a later one may fail. */
export async function loadInputs(
  path: string,
  inputs: readonly Input[],
  options: LoadLogOptions,
  onLoaded: (result: LoadLogResult) => void,
): Promise<void> {
  const names = namesOf(
    inputs.map((input) => input.path),
    options,
  );
  checkLogOptions(readOptionsOf(options));
  for (const input of inputs) if (!input.chunks) statOf(input.path);
  if (kindAt(path) === 'folder') {
    const reason = 'this is a folder, not a database: name the database first';
    throw new RevstreamError('BAD_DATABASE', reason, { path });
  }
  await whileLocked([path], async () => {
    let database: Database | undefined;
    try {
      for (const [index, input] of inputs.entries()) {
        const source = await openSource(input, options);
        // Only now, so that a load that cannot start leaves no file.
        if (!database) ensureTables((database = await Database.open(path)));
        const holdings = new Holdings(database, names[index] ?? '');
        onLoaded(await loadSource(holdings, source, input.path, options));
      }
    } finally {
      database?.close();
    }
  });
}

function openSource({ path, chunks }: Input, options: LoadLogOptions): Promise<Source> {
  const onWarning = (message: string): void =>
    options.onNotice?.({ type: 'notice', code: 'SKIPPED', message }, path);
  const request = { ...readOptionsOf(options), onWarning };
  const isFolder = !chunks && statOf(path).isDirectory();
  return isFolder ? openFolderSource(path, request) : openSavedSource(path, request, chunks);
}

async function loadSource(
  holdings: Holdings,
  source: Source,
  path: string,
  options: LoadLogOptions,
): Promise<LoadLogResult> {
  const { database, repository } = holdings;
  const settings = settingsOf(options);
  const last = holdings.recordFor(settings);
  const before = holdings.count();
  const result = { repository, revisions: before, added: 0, deleted: 0, problems: 0 };
  const basis = digestOf(source.basis);
  // With the number of revisions in it, rows that someone has deleted are missed.
  const stateAt = (revisions: number): string | null =>
    source.state === undefined ? null : digestOf([source.state, basis, revisions]);
  if (last?.state && last.state === stateAt(before)) return result;

  const isStale = before > 0 && last?.basis !== basis;
  holdings.record({ settings, basis: isStale ? null : basis, state: null });
  holdings.startComparing();
  const run = createRun(holdings, isStale, path, options, () => result.problems++);
  const { isCut } = await source.update(run).catch((error: unknown) => {
    throw withPath(error, path);
  });
  ensureIndexes(database);
  const isWhole = result.problems === 0;
  if (isWhole) result.deleted = holdings.deleteDoomed();
  result.revisions = holdings.count();
  result.added = result.revisions - before + result.deleted;
  if (isWhole) {
    const state = stateAt(result.revisions);
    holdings.record({ settings, basis: isStale && isCut ? null : basis, state });
  }
  database.commit();
  for (const message of before === 0 ? source.warnings() : []) {
    run.notify({ type: 'notice', code: 'SKIPPED', message });
  }
  return result;
}

function createRun(
  holdings: Holdings,
  isStale: boolean,
  path: string,
  { signal, onNotice, onProgress }: LoadLogOptions,
  onProblem: () => void,
): Run {
  const writer = new RowWriter(holdings);
  let revisions = 0;
  return {
    holdings,
    isStale,
    notify: (notice) => onNotice?.(notice, path),
    async write(batches, judge) {
      for await (const batch of batches) {
        signal?.throwIfAborted();
        for (const event of batch) {
          if (event.type === 'problem') onProblem();
          if (event.type === 'problem' || event.type === 'notice') onNotice?.(event, path);
          if (event.type !== 'revision') {
            writer.write(event);
            continue;
          }
          revisions++;
          const totals = judge(event);
          if (totals === 'skip') writer.finish();
          else writer.start(event, totals === 'unknown' ? undefined : totals);
        }
        onProgress?.(revisions, path);
      }
      writer.end();
    },
  };
}

const digestOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex');
