// From a log's events to rows. It commits only between revisions, so a reader, or the next run after
// a kill, finds each revision whole or not at all.
import type { RevisionEvent } from '../../streams/core/revision.js';
import {
  type FileChangeEvent,
  FileChangeMaker,
  type FileChangesInput,
} from '../../streams/history/file-changes.js';
import { previousLevel, levelOf, versionOf } from '../../streams/tla/names.js';
import type { Holdings } from './holdings.js';
import { COLUMNS, type Table, TABLES } from './schema.js';
import type { Value } from './sqlite.js';

/** Lines in all of a revision's files. */
export interface Totals {
  added: number;
  deleted: number;
}

interface OpenRevision {
  revision: RevisionEvent;
  files: number;
  /** Undefined once a file has come without counts. */
  sum: Totals | undefined;
  stated: Totals | undefined;
}

/** A call into SQLite costs more than a row does. */
const ROWS_PER_STATEMENT = 32;
/** In characters. Git is not read from while SQLite works, so each turn is short. */
const MOST_WAITING = 128 * 1024;
/** Ids are random, so a commit rewrites most of each key. The time between commits keeps doubling. */
const FIRST_COMMIT_MS = 200;
const MOST_COMMIT_MS = 10_000;

export class RowWriter {
  readonly #holdings: Holdings;
  readonly #maker = new FileChangeMaker((event) => {
    if (event.type === 'file-change') this.#addFile(event);
  });
  /** The values of the rows that wait, end to end. */
  readonly #values: Record<Table, Value[]> = {
    revisions: [],
    parents: [],
    file_changes: [],
    trailers: [],
  };
  /** Revisions whose earlier rows must go before those that wait are written. */
  readonly #replaced: string[] | undefined;
  #waiting = 0;
  #open: OpenRevision | undefined;
  #interval = FIRST_COMMIT_MS;
  #nextCommit = performance.now() + FIRST_COMMIT_MS;

  constructor(holdings: Holdings) {
    this.#holdings = holdings;
    // Someone may have deleted the revisions and left the rest.
    if (holdings.count() === 0) holdings.clear();
    else this.#replaced = [];
  }

  /** `stated` are its totals in case its files give none. Without either, they are unknown. */
  start(revision: RevisionEvent, stated: Totals | undefined): void {
    this.finish();
    const { id, trailers = [] } = revision;
    this.#open = { revision, files: 0, sum: { added: 0, deleted: 0 }, stated };
    this.#replaced?.push(id);
    for (const [position, parent] of parentsOf(revision).entries()) {
      this.#add('parents', id, position, parent);
    }
    for (const [position, { name, value }] of trailers.entries()) {
      this.#add('trailers', id, name, value, position);
    }
    this.#maker.write(revision);
  }

  /** Takes the events that follow a revision's own. */
  write(event: FileChangesInput): void {
    if (this.#open) this.#maker.write(event);
  }

  /** Ends the revision that is open, if one is. */
  finish(): void {
    if (!this.#open) return;
    this.#maker.end();
    const { revision, files, sum, stated } = this.#open;
    const { id, date, timezone = null, creator, email, summary, body, committer } = revision;
    const { added = null, deleted = null } = (files > 0 ? sum : undefined) ?? stated ?? {};
    const commit = committer ? [committer.name, committer.email, committer.date] : NOBODY;
    this.#open = undefined;
    this.#add(
      'revisions',
      id,
      date,
      timezone,
      creator,
      email,
      summary,
      body,
      ...commit,
      added,
      deleted,
    );
    if (performance.now() < this.#nextCommit) return;
    this.#flush();
    this.#holdings.database.commit();
    this.#interval = Math.min(2 * this.#interval, MOST_COMMIT_MS);
    this.#nextCommit = performance.now() + this.#interval;
  }

  /** Writes all that waits, and leaves it to the caller to commit. */
  end(): void {
    this.finish();
    this.#flush();
  }

  #addFile({ id, path, oldPath, status, added, deleted, binary }: FileChangeEvent): void {
    const open = this.#open;
    if (!open) return;
    if (added === null && !binary) open.sum = undefined;
    if (open.sum) {
      open.sum.added += added ?? 0;
      open.sum.deleted += deleted ?? 0;
    }
    this.#add(
      'file_changes',
      id,
      path,
      oldPath,
      status,
      added,
      deleted,
      Number(binary),
      open.files++,
    );
  }

  /** `row` follows the order of `COLUMNS`. */
  #add(table: Table, ...row: Value[]): void {
    this.#values[table].push(this.#holdings.repository, ...row);
    for (const value of row) this.#waiting += typeof value === 'string' ? value.length : 8;
    if (this.#waiting > MOST_WAITING) this.#flush();
  }

  #flush(): void {
    if (this.#replaced?.length) this.#holdings.delete(this.#replaced.splice(0));
    for (const table of TABLES) {
      const values = this.#values[table];
      const width = 2 + Object.keys(COLUMNS[table]).length;
      let at = 0;
      for (let rows = ROWS_PER_STATEMENT; rows >= 1; rows /= 2) {
        for (const size = rows * width; at + size <= values.length; at += size) {
          this.#holdings.database.write(insertOf(table, rows), ...values.slice(at, at + size));
        }
      }
      values.length = 0;
    }
    this.#waiting = 0;
  }
}

const NOBODY = [null, null, null];

const inserts = new Map<string, string>();

function insertOf(table: Table, rows: number): string {
  let sql = inserts.get(`${table} ${rows}`);
  if (sql !== undefined) return sql;
  const columns = ['repository', 'id', ...Object.keys(COLUMNS[table])];
  const row = `(${columns.map(() => '?').join()})`;
  // To undo just one statement, SQLite would first copy each page that it touches.
  sql = `INSERT OR ROLLBACK INTO ${table} (${columns.join()}) VALUES ${Array(rows).fill(row).join()}`;
  inserts.set(`${table} ${rows}`, sql);
  return sql;
}

/** In Arch, the revision that a tag continues or the one before. What it merged are no ancestors. */
function parentsOf({ system, id, parents = [], continuationOf }: RevisionEvent): string[] {
  if (system === 'git') return parents;
  if (continuationOf !== undefined) return [continuationOf];
  const level = previousLevel(levelOf(id));
  return level === undefined ? [] : [`${versionOf(id)}--${level}`];
}
