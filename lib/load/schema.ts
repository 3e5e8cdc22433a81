// The tables. A database that one release has written must open in every later one, so any change
// here needs a new version, and a step that brings an older database up to it.
import { RevstreamError } from '../../streams/core/error.js';
import type { Database } from './sqlite.js';

/** It has a table of its own, since `PRAGMA user_version` belongs to whoever owns the file. */
const VERSION = 1;

/** The columns that follow `repository` and `id`. */
export const COLUMNS = {
  revisions: {
    date: 'TEXT',
    timezone: 'TEXT',
    creator: 'TEXT NOT NULL',
    email: 'TEXT NOT NULL',
    summary: 'TEXT NOT NULL',
    body: 'TEXT NOT NULL',
    committer: 'TEXT',
    committer_email: 'TEXT',
    committer_date: 'TEXT',
    added: 'INTEGER',
    deleted: 'INTEGER',
  },
  parents: { position: 'INTEGER NOT NULL', parent: 'TEXT NOT NULL' },
  file_changes: {
    path: 'TEXT NOT NULL',
    old_path: 'TEXT',
    status: 'TEXT',
    added: 'INTEGER',
    deleted: 'INTEGER',
    is_binary: 'INTEGER NOT NULL',
    position: 'INTEGER NOT NULL',
  },
  trailers: { name: 'TEXT NOT NULL', value: 'TEXT NOT NULL', position: 'INTEGER NOT NULL' },
};

export type Table = keyof typeof COLUMNS;

export const TABLES = Object.keys(COLUMNS) as Table[];

/** Keys start with `id`, so that they also serve a join that leaves `repository` out. */
function definitionOf(table: Table): string {
  const columns = { repository: 'TEXT NOT NULL', id: 'TEXT NOT NULL', ...COLUMNS[table] };
  const keys =
    table === 'revisions'
      ? ['PRIMARY KEY (id, repository)']
      : [
          'PRIMARY KEY (id, repository, position)',
          'FOREIGN KEY (id, repository) REFERENCES revisions ON DELETE CASCADE',
        ];
  const lines = [...Object.entries(columns).map((column) => column.join(' ')), ...keys];
  return `CREATE TABLE ${table} (\n  ${lines.join(',\n  ')}\n);`;
}

const INDEXES = {
  by_repository: 'revisions (repository, date, id)',
  by_date: 'revisions (date)',
  by_email: 'revisions (email)',
  unknown: 'revisions (repository, id) WHERE added IS NULL',
  by_parent: 'parents (parent)',
  by_path: 'file_changes (path)',
  by_name: 'trailers (name)',
};

const OWN_TABLES = `
CREATE TABLE revstream_sources (
  repository TEXT NOT NULL PRIMARY KEY,
  settings TEXT NOT NULL,
  basis TEXT,
  state TEXT
);
CREATE TABLE revstream_schema (version INTEGER NOT NULL);
INSERT INTO revstream_schema VALUES (${VERSION});`;

/** Makes the tables if they are not there. A database that is refused stays as it was. */
export function ensureTables(database: Database): void {
  const isMade = hasTables(database);
  database.prepareForWriting();
  if (isMade) return;
  database.begin();
  database.exec(TABLES.map(definitionOf).join('\n') + OWN_TABLES);
  database.commit();
}

/** They are made after a database's first rows, which takes half the time of keeping them up. */
export function ensureIndexes(database: Database): void {
  for (const [name, columns] of Object.entries(INDEXES)) {
    database.exec(`CREATE INDEX IF NOT EXISTS revstream_${name} ON ${columns}`);
  }
}

function hasTables(database: Database): boolean {
  const refuse = (reason: string): RevstreamError =>
    new RevstreamError('BAD_DATABASE', reason, { path: database.path });
  const names = database
    .all<{ name: string }>('SELECT lower(name) AS name FROM sqlite_master')
    .map(({ name }) => name);
  if (!names.includes('revstream_schema')) {
    const taken = TABLES.find((table) => names.includes(table));
    if (!taken) return false;
    throw refuse(`it has a table "${taken}" that revstream did not make: use another database`);
  }
  const version = database.value('SELECT version FROM revstream_schema');
  if (typeof version === 'number' && version > VERSION) {
    throw refuse(`its schema has version ${version}: a newer revstream is needed`);
  }
  if (version !== VERSION) throw refuse('its table "revstream_schema" is damaged');
  const lost = TABLES.find((table) => !names.includes(table));
  if (lost) throw refuse(`its table "${lost}" has been removed: load into a new database`);
  return true;
}
