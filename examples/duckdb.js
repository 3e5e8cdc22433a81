// Usage: node examples/duckdb.js REPOSITORY DATABASE
// Loads a git repository's revisions and file changes into DuckDB, then tells which files change
// most and who owns them. Run it as often as you like: each run adds only what is new.
import { DuckDBInstance } from '@duckdb/node-api';
import { readLog } from 'revstream/etl';

const [repository, databasePath] = process.argv.slice(2);
if (!databasePath) throw new Error('Usage: node examples/duckdb.js REPOSITORY DATABASE');

const database = await DuckDBInstance.create(databasePath);
const connection = await database.connect();
const query = async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJS();

await connection.run(`
  CREATE TABLE IF NOT EXISTS revisions (
    id TEXT PRIMARY KEY, creator TEXT, email TEXT, date TIMESTAMP, summary TEXT);
  CREATE TABLE IF NOT EXISTS changes (
    revision TEXT, path TEXT, status TEXT, added INTEGER, deleted INTEGER);
  CREATE TABLE IF NOT EXISTS last_load (tip TEXT);
  CREATE TABLE IF NOT EXISTS new_revisions AS FROM revisions LIMIT 0;
  CREATE TABLE IF NOT EXISTS new_changes AS FROM changes LIMIT 0;
`);

/** Appends what came after `sinceRevision` to the two staging tables; gives the newest id. */
async function stage(sinceRevision) {
  const revisions = await connection.createAppender('new_revisions');
  const changes = await connection.createAppender('new_changes');
  const append = (table, ...values) => {
    for (const value of values) table.appendValue(value);
    table.endRow();
  };
  let tip, revision, file;
  for await (const event of readLog(repository, { sinceRevision, diffs: true, hunks: false })) {
    if (event.type === 'revision') {
      revision = event;
      tip ??= event.id;
      append(revisions, event.id, event.creator, event.email, event.date, event.summary);
    } else if (event.type === 'file') {
      file = event;
    } else if (event.type === 'file-end') {
      const path = file.newPath ?? file.oldPath;
      append(changes, revision.id, path, file.status, event.added, event.deleted);
    }
  }
  revisions.closeSync();
  changes.closeSync();
  return tip;
}

// The rows and the place to go on from are committed together, so a killed run leaves no trace.
await connection.run('BEGIN');
const [last] = await query('FROM last_load');
// After a rewrite of history the old tip may be gone; then everything is read, and known rows dropped.
const tip = await stage(last?.tip).catch((error) => {
  if (error.code === 'NOT_FOUND' && last) return stage(undefined);
  throw error;
});
await connection.run('INSERT INTO changes FROM new_changes ANTI JOIN revisions ON id = revision');
const { rowsChanged } = await connection.run('INSERT OR IGNORE INTO revisions FROM new_revisions');
await connection.run('DELETE FROM new_revisions; DELETE FROM new_changes');
if (tip) {
  await connection.run('DELETE FROM last_load');
  await connection.run('INSERT INTO last_load VALUES ($1)', [tip]);
}
await connection.run('COMMIT');

console.log(`${rowsChanged} new revisions. The files that change most:`);
console.table(
  await query(`
    WITH shares AS (
      SELECT path, creator, count(DISTINCT id) AS commits, sum(added + deleted) AS lines
      FROM changes JOIN revisions ON id = revision GROUP BY ALL)
    SELECT path, sum(commits)::INTEGER AS commits, first(creator ORDER BY lines DESC, creator) AS owner,
      round(100 * max(lines) / greatest(sum(lines), 1))::INTEGER AS "owner's % of lines"
    FROM shares GROUP BY path ORDER BY commits DESC, path LIMIT 10`),
);
connection.closeSync();
database.closeSync();
