import type { Options } from 'csv-stringify/sync';
import type { Core, Emit } from '../../core/core.js';
import { RevstreamError } from '../../core/error.js';
import type { TextBatch } from '../../core/node/text-batch.js';
import { choiceOption, type StageOptions } from '../../core/options.js';
import type { RevisionEvent } from '../../core/revision.js';
import type { FileChangeEvent, FileChangesInput } from '../../history/file-changes.js';
import { loadCsv } from './load-csv.cjs';

export type Rows = 'revisions' | 'files';

export interface CsvOptions extends StageOptions {
  /** Which table this is. By default the first event tells, so no events give no header. */
  rows?: Rows | undefined;
}

export type CsvRow = (string | number | boolean | null | undefined)[];

const COLUMNS = {
  revisions:
    'id date creator email summary committer committerEmail committerDate parents trailers status',
  files: 'id date creator email path oldPath status added deleted binary',
};

const FORMAT: Options = {
  escape_formulas: true,
  // DuckDB takes a file that starts without quotes to have none, and a spreadsheet may split at `;`.
  quoted_match: /[\s;@]/,
  cast: { boolean: String },
};

/** What a log holds beside its rows. */
const OTHER_TYPES = new Set([
  'file',
  'hunk',
  'file-end',
  'text',
  'problem',
  'notice',
  'checkpoint',
]);

/** Rows that are gathered, since csv-stringify checks its options at each call. */
export class CsvBatch implements TextBatch<CsvRow> {
  #rows: CsvRow[] = [];

  /** A guess at the text's. */
  get length(): number {
    return this.#rows.length * 128;
  }

  add(row: CsvRow): void {
    this.#rows.push(row);
  }

  take(): string {
    return csvText(this.#rows.splice(0));
  }
}

export const csvText = (rows: CsvRow[]): string => loadCsv().stringify(rows, FORMAT);

export const rowsOption = (rows: string | undefined): Rows =>
  choiceOption('rows', rows, ['revisions', 'files']);

/** Emits the header, as soon as the table is known, and then the rows. */
export function openCsvWriter(
  emit: Emit<CsvRow>,
  options: CsvOptions,
): Core<FileChangesInput, CsvRow> {
  const wanted = options.rows && rowsOption(options.rows);
  let table: Rows | undefined;
  const dropped: string[] = [];

  function enter(rows: Rows): void {
    if (rows !== (table ?? wanted ?? rows)) {
      throw new RevstreamError(
        'BAD_EVENT',
        'one table cannot hold both revisions and file changes',
      );
    }
    if (!table) emit(COLUMNS[rows].split(' '));
    table = rows;
    for (const id of dropped.splice(0)) emit(droppedRow(id, rows));
  }

  return {
    write(event) {
      if (event.type === 'revision') {
        enter('revisions');
        emit(revisionRow(event));
      } else if (event.type === 'file-change') {
        enter('files');
        emit(fileRow(event));
      } else if (event.type === 'revision-dropped') {
        dropped.push(event.id);
        const known = table ?? wanted;
        if (known) enter(known);
      } else if (!OTHER_TYPES.has(event.type)) {
        throw new RevstreamError('BAD_EVENT', 'toCsv takes revision or file-change events');
      }
    },
    end() {
      if (wanted ?? dropped.length > 0) enter(table ?? wanted ?? 'revisions');
    },
  };
}

function revisionRow(revision: RevisionEvent): CsvRow {
  const { id, date, creator, email, summary, committer, parents, trailers } = revision;
  const commit = [committer?.name, committer?.email, committer?.date, parents?.join(' ')];
  return [id, date, creator, email, summary, ...commit, JSON.stringify(trailers ?? []), null];
}

function fileRow(change: FileChangeEvent): CsvRow {
  const { id, date, creator, email, path, oldPath, status, added, deleted, binary } = change;
  return [id, date, creator, email, path, oldPath, status, added, deleted, binary];
}

function droppedRow(id: string, rows: Rows): CsvRow {
  const cells: Record<string, string | undefined> = { id, status: 'revision-dropped' };
  return COLUMNS[rows].split(' ').map((column) => cells[column]);
}
