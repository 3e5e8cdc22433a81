// A saved log tells what it has only by being read. The same id may come with more than it did last
// night, as when that log was cut short, so each revision is written anew.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import { isShallowEnd, type RevisionEvent } from '../../streams/core/revision.js';
import { cutNotice } from '../../streams/log/checkpoint.js';
import { periodOf } from '../../streams/log/period.js';
import { hasPatterns } from '../etl/chosen-files.js';
import { logBatches, type LogRequest, pipedLogBatches, statOf } from '../etl/read-log.js';
import { fileError } from '../system/files.js';
import type { Holdings } from './holdings.js';
import type { Judge, Outcome, Run, Source } from './source.js';

/** `chunks` are the log's bytes, if `path` is only its name. */
export async function openSavedSource(
  path: string,
  options: LogRequest,
  chunks?: AsyncIterable<Uint8Array>,
): Promise<Source> {
  const warnings: string[] = [];
  const request = {
    ...options,
    hunks: false,
    counts: true,
    onWarning: (text: string) => void warnings.push(text),
  };
  const period = periodOf(options);
  const isFiltered = hasPatterns(options) || options.paths !== undefined;

  async function update(run: Run): Promise<Outcome> {
    const { holdings } = run;
    const ends: string[] = [];
    let revisions = 0;
    const judge: Judge = (revision) => {
      revisions++;
      if (isRepeat(holdings, revision, path)) return 'skip';
      const totals = isFiltered || revision.combined ? undefined : revision.totals;
      if (!isShallowEnd(revision)) return totals ?? 'unknown';
      ends.push(revision.id);
      if (holdings.knowsChangesOf(revision.id)) return 'skip';
      run.notify(cutNotice(revision.id));
      return 'unknown';
    };
    const batches = chunks ? pipedLogBatches(path, chunks, request) : logBatches(path, request);
    await run.write(batches, judge);
    if (revisions === 0 && !period && holdings.count() > 0) {
      const reason = 'this log has no revisions, so the rows that were loaded before are kept';
      throw new RevstreamError('NOT_FOUND', reason, { path });
    }
    countEmptyRevisions(holdings, ends);
    if (ends.length === 0) holdings.doomUnwanted();
    return { isCut: ends.length > 0 };
  }

  const hash = !chunks && statOf(path).isFile() ? await hashOf(path) : undefined;
  const state = hash && [hash, period?.since, period?.until];
  return { state, basis: 'a saved log', update, warnings: () => warnings };
}

/** As a merge is in `git log -m`, once for each parent. The first record counts. */
function isRepeat(holdings: Holdings, { id, date, summary }: RevisionEvent, path: string): boolean {
  if (id === '') {
    const reason =
      'a load needs an id for each revision: add %H to the format of a log, or a Message-Id to a mail';
    throw new RevstreamError('UNSUPPORTED_FORMAT', reason, { path });
  }
  const mark = JSON.stringify([date, summary]);
  const earlier = holdings.want(id, mark);
  if (earlier === undefined || earlier === mark) return earlier === mark;
  const reason = `two different revisions have the id ${id}, and a load needs one for each`;
  throw new RevstreamError('BAD_RECORD', reason, { path });
}

/** Only the rest of a log shows whether a revision without files changed none, or they are not told. */
function countEmptyRevisions({ database, repository }: Holdings, ends: string[]): void {
  const sql = `
    UPDATE revisions SET added = 0, deleted = 0
    WHERE repository = ? AND added IS NULL
      AND id IN (SELECT id FROM temp.wanted) AND id NOT IN (SELECT value FROM json_each(?))
      AND NOT EXISTS (SELECT 1 FROM file_changes WHERE id = revisions.id AND repository = ?)
      AND EXISTS (SELECT 1 FROM temp.wanted JOIN revisions AS counted USING (id)
                  WHERE counted.repository = ? AND counted.added IS NOT NULL)`;
  database.write(sql, repository, JSON.stringify(ends), repository, repository);
}

async function hashOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  } catch (error) {
    throw fileError(error, path);
  }
  return hash.digest('hex');
}
