// Usage: node examples/duckdb.js REPOSITORY TABLE.csv
// Tells which files change most and who owns them. Each run adds only what is new to the table.
import { DuckDBInstance } from '@duckdb/node-api';
import { exportLog } from 'revstream/etl';

const [repository, output] = process.argv.slice(2);
if (!output) throw new Error('Usage: node examples/duckdb.js REPOSITORY TABLE.csv');

const table = { rows: 'files', format: 'csv', mailmap: true, escapeFormulas: false };
const { revisions } = await exportLog(repository, {
  ...table,
  output,
  checkpoint: `${output}.job`,
});

const owners = `
  WITH lines AS (SELECT *, row_number() OVER () AS line FROM read_csv($1)),
  changes AS (FROM lines QUALIFY line >
    max(if(status = 'revision-dropped', line, 0)) OVER (PARTITION BY id)),
  shares AS (SELECT path, creator, count(*) AS commits, sum(added::INTEGER + deleted::INTEGER) AS size
    FROM changes GROUP BY ALL)
  SELECT path, sum(commits)::INTEGER AS commits, first(creator ORDER BY size DESC, creator) AS owner
  FROM shares GROUP BY path ORDER BY commits DESC, path LIMIT 10`;
const connection = await (await DuckDBInstance.create()).connect();
console.log(`${revisions} new revisions. The files that change most:`);
console.table((await connection.runAndReadAll(owners, [output])).getRowObjectsJS());
