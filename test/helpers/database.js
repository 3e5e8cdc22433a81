// Reads a database as a user would, with the driver that this Node has.
import { join } from 'node:path';
import { scratch } from './tools.js';

// Two copies of SQLite in one process would not see each other's locks.
export const Sqlite =
  process.getBuiltinModule('node:sqlite')?.DatabaseSync ?? (await import('libsql')).default;

export const newDatabase = () => join(scratch(), 'history.db');

/** The rows of one statement, each as an array. */
export function query(path, sql, ...values) {
  const database = new Sqlite(path);
  try {
    database.exec('PRAGMA busy_timeout = 10000; PRAGMA foreign_keys = OFF');
    return database
      .prepare(sql)
      .all(...values)
      .map(Object.values);
  } finally {
    database.close();
  }
}

export function execute(path, sql) {
  const database = new Sqlite(path);
  database.exec(sql);
  database.close();
}

export const idsIn = (path) => query(path, 'SELECT id FROM revisions ORDER BY id').flat();

/** Every row of the four tables, in an order that does not depend on when it was loaded. */
export const tablesOf = (path) => ({
  revisions: query(path, 'SELECT * FROM revisions ORDER BY 1, 2'),
  ...Object.fromEntries(
    ['parents', 'file_changes', 'trailers'].map((table) => [
      table,
      query(path, `SELECT * FROM ${table} ORDER BY 1, 2, position`),
    ]),
  ),
});
