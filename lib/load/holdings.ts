// What a database holds of one repository, and how that compares with what its source has. The
// comparing is done in SQLite, on temporary tables, so that memory does not grow with the history.
import { RevstreamError } from '../../streams/core/error.js';
import { TABLES } from './schema.js';
import type { Database } from './sqlite.js';

/** What the last load left behind. */
export interface SourceRecord {
  /** The options that shape the rows. */
  settings: string;
  /** Stands for all else that shapes them, such as the mailmap. Null if the rows differ in it. */
  basis: string | null;
  /** Stands for the source and the number of revisions. Null unless the load finished. */
  state: string | null;
}

const IDS_PER_STATEMENT = 4096;
const IDS_PER_PAGE = 100_000;

export class Holdings {
  readonly database: Database;
  readonly repository: string;

  constructor(database: Database, repository: string) {
    this.database = database;
    this.repository = repository;
  }

  count(): number {
    const sql = 'SELECT count(*) FROM revisions WHERE repository = ?';
    return Number(this.database.value(sql, this.repository));
  }

  knowsChangesOf(id: string): boolean {
    const sql = 'SELECT 1 FROM revisions WHERE id = ? AND repository = ? AND added IS NOT NULL';
    return this.database.value(sql, id, this.repository) !== undefined;
  }

  /** Refuses other settings than those of the rows that are held. */
  recordFor(settings: string): SourceRecord | undefined {
    const sql = 'SELECT settings, basis, state FROM revstream_sources WHERE repository = ?';
    const [record] = this.database.all<SourceRecord>(sql, this.repository);
    if (!record || record.settings === settings) return record;
    if (this.count() === 0) return undefined;
    const reason = `"${this.repository}" was loaded with other options (${record.settings}): use those, or another --name or database`;
    throw new RevstreamError('BAD_DATABASE', reason, { path: this.database.path });
  }

  record({ settings, basis, state }: SourceRecord): void {
    const sql = 'REPLACE INTO revstream_sources VALUES (?, ?, ?, ?)';
    this.database.write(sql, this.repository, settings, basis, state);
  }

  /** Empties the lists: what the source has, what it reaches, and what is to be deleted. */
  startComparing(): void {
    for (const list of ['wanted', 'reached', 'doomed']) {
      this.database.exec(
        `CREATE TEMP TABLE IF NOT EXISTS ${list} (id TEXT PRIMARY KEY, mark TEXT)`,
      );
      this.database.write(`DELETE FROM temp.${list}`);
    }
  }

  addTo(list: 'wanted' | 'reached', ids: readonly string[]): void {
    const sql = `INSERT OR IGNORE INTO temp.${list} (id) SELECT value FROM json_each(?)`;
    for (let at = 0; at < ids.length; at += IDS_PER_STATEMENT) {
      this.database.write(sql, JSON.stringify(ids.slice(at, at + IDS_PER_STATEMENT)));
    }
  }

  /** Adds one id to those wanted. If it is there already, gives the mark that it came with then. */
  want(id: string, mark: string): string | undefined {
    const isNew = this.database.write('INSERT OR IGNORE INTO temp.wanted VALUES (?, ?)', id, mark);
    if (isNew) return undefined;
    return String(this.database.value('SELECT mark FROM temp.wanted WHERE id = ?', id));
  }

  /** Pages of the wanted ids that are missing or whose changes are unknown, or of them all. */
  *unread(isAll: boolean): Generator<string[]> {
    const sql = `
      SELECT json_group_array(id) AS ids, max(place) AS last FROM (
        SELECT id, rowid AS place FROM temp.wanted
        WHERE rowid > ? AND (
          ? OR NOT EXISTS (SELECT 1 FROM revisions WHERE id = wanted.id AND repository = ?)
          OR id IN (SELECT id FROM revisions WHERE repository = ? AND added IS NULL))
        ORDER BY rowid LIMIT ${IDS_PER_PAGE})`;
    const { database, repository } = this;
    for (let after = 0; ;) {
      const values = [after, Number(isAll), repository, repository];
      const [page] = database.all<{ ids: string; last: number | null }>(sql, ...values);
      if (!page?.last) return;
      yield JSON.parse(page.ids) as string[];
      after = page.last;
    }
  }

  /** Lists the revisions that are held but not wanted, and gives their number. */
  doomUnwanted(): number {
    const sql = `
      INSERT INTO temp.doomed (id)
      SELECT id FROM revisions WHERE repository = ? AND id NOT IN (SELECT id FROM temp.wanted)`;
    return this.database.write(sql, this.repository);
  }

  /** Gives the number of revisions that went. */
  deleteDoomed(): number {
    const [revisions = 0] = this.#delete('SELECT id FROM temp.doomed');
    return revisions;
  }

  clear(): void {
    for (const table of TABLES) {
      this.database.write(`DELETE FROM ${table} WHERE repository = ?`, this.repository);
    }
  }

  delete(ids: readonly string[]): void {
    this.#delete('SELECT value FROM json_each(?)', JSON.stringify(ids));
  }

  /** The `+` keeps SQLite from going through the whole repository in place of the few ids. */
  #delete(query: string, ...values: string[]): number[] {
    return TABLES.map((table) => {
      const sql = `DELETE FROM ${table} WHERE +repository = ? AND id IN (${query})`;
      return this.database.write(sql, this.repository, ...values);
    });
  }
}
