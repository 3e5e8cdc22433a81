import type { Options } from 'csv-stringify/sync';
import type { Core, Emit } from '../../core/core.js';
import { RevstreamError } from '../../core/error.js';
import type { TextBatch } from '../../core/node/text-batch.js';
import { choiceOption, flagOption, type StageOptions } from '../../core/options.js';
import type { RevisionEvent } from '../../core/revision.js';
import { runAll } from '../../core/run.js';
import type { FileChangeEvent, FileChangesInput } from '../../history/file-changes.js';
import { LONG_TEXT } from '../text/escape-in-pieces.js';
import { loadCsv } from './load-csv.cjs';

export type Rows = 'revisions' | 'files';

export interface CsvOptions extends StageOptions {
  /** Which table this is. By default the first event tells, so no events give no header. */
  rows?: Rows | undefined;
  /** False leaves text such as `@types` as it is, though a spreadsheet would run it. */
  escapeFormulas?: boolean | undefined;
}

export type CsvRow = (string | number | boolean | null | undefined)[];

const COLUMNS = {
  revisions:
    'id date creator email summary committer committerEmail committerDate parents trailers status',
  files: 'id date creator email path oldPath status added deleted binary',
};

const FORMAT: Options = {
  // DuckDB takes a file that starts without quotes to have none, and a spreadsheet may split at `;`.
  quoted_match: /[\s;@]/,
  cast: { boolean: String },
};

/** Text may be held three times, at two bytes a character. */
const HEAP_BYTES_PER_CHARACTER = 8;
/** A little below V8's longest string. */
const LONGEST_TEXT = 500 * 1024 * 1024;
/** Doubling a quote takes as much memory as this many characters. */
const QUOTE_COST = 16;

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
  readonly #rows: CsvRow[] = [];
  readonly #textOf: CsvText;

  constructor(options: CsvOptions) {
    this.#textOf = createCsvText(options);
  }

  /** A guess at the text's. */
  get length(): number {
    return this.#rows.length * 128;
  }

  add(row: CsvRow): void {
    this.#rows.push(row);
  }

  take(): string {
    return this.#textOf(this.#rows.splice(0));
  }
}

type CsvText = (rows: CsvRow[]) => string;

export function createCsvText({ escapeFormulas = true }: CsvOptions): CsvText {
  const format = { ...FORMAT, escape_formulas: flagOption('escapeFormulas', escapeFormulas) };
  return (rows) => {
    let cost = 0;
    for (const row of rows) for (const cell of row) cost += costOf(cell);
    checkRoom(cost);
    return loadCsv().stringify(rows, format);
  };
}

/** A whole table, made a batch at a time: its rows take several times the memory of its text. */
export function wholeCsv(events: Iterable<FileChangesInput>, options: CsvOptions): string {
  const batch = new CsvBatch(options);
  let text = '';
  const take = (): void => {
    text += batch.take();
    checkRoom(text.length);
  };
  const add = (row: CsvRow): void => {
    batch.add(row);
    if (batch.length > LONG_TEXT) take();
  };
  runAll(() => openCsvWriter(add, options), events);
  take();
  return text;
}

/** In characters. Only in a long cell can the doubling of quotes come to much. */
function costOf(cell: CsvRow[number]): number {
  if (typeof cell !== 'string') return 0;
  let cost = cell.length;
  if (cost < LONG_TEXT) return cost;
  for (let at = cell.indexOf('"'); at >= 0; at = cell.indexOf('"', at + 1)) cost += QUOTE_COST;
  return cost;
}

function checkRoom(characters: number): void {
  if (characters < 64 * LONG_TEXT) return;
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  const room = Math.min(Math.floor(heap / HEAP_BYTES_PER_CHARACTER), LONGEST_TEXT);
  if (characters <= room) return;
  const reason = `this much CSV at once needs room for more than ${room} characters, too many for this heap (--max-old-space-size)`;
  throw new RevstreamError('LIMIT_EXCEEDED', reason);
}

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
