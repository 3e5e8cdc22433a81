import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { exportLog, fileChangesSync, parseLogSync, readLog, toCsv, toCsvSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { long } from '../../../helpers/long.js';
import { madeLog } from '../../../helpers/made-log.js';
import { through } from '../../../helpers/streams.js';
import { revstream, ROOT, runNode, scratch } from '../../../helpers/tools.js';

const FILES = 'id,date,creator,email,path,oldPath,status,added,deleted,binary\n';
const [row] = fileChangesSync(parseLogSync(madeLog(0, 1)));

async function query(csv, sql) {
  const path = join(scratch(), 'table.csv');
  writeFileSync(path, csv);
  const connection = await (await DuckDBInstance.create()).connect();
  return (await connection.runAndReadAll(sql.replace('TABLE', `'${path}'`))).getRowsJS();
}

t.test('DuckDB reads the types, and an odd name long after the rows that it samples', async (t) => {
  const odd = { ...row, path: 'a,"b"\r\né', added: null, deleted: null, binary: true };
  const csv = toCsvSync([...Array(25000).fill(row), odd]);
  t.same(await query(csv, 'SELECT date, path, added, oldPath FROM TABLE WHERE "binary"'), [
    [new Date(row.date), odd.path, null, null],
  ]);
});

t.test('trailers are JSON, and what starts like a formula stays text', async (t) => {
  const repo = new GitRepository();
  const message = '=1+1\n\nCo-authored-by: Bo, "B" <bo@example.org>\nAcked-by: Cy';
  repo.commit(message, { '-n': 'a\n' }, '--author', '@SUM(1) <a@example.org>');
  const csv = revstream(['log', repo.path, '--format', 'csv']).stdout;
  t.same(await query(csv, "SELECT creator, summary, trailers->>'$[0].value' FROM TABLE"), [
    ["'@SUM(1)", "'=1+1", 'Bo, "B" <bo@example.org>'],
  ]);
  t.equal(toCsvSync(await readLog(repo.path, { diffs: true }).toArray()), csv);

  const options = { rows: 'files', format: 'csv' };
  const output = join(scratch(), 'files.csv');
  t.same(await exportLog(repo.path, { ...options, output }), { revisions: 1, problems: 0 });
  t.match(readFileSync(output, 'utf8'), /^id,.*\n.*,'-n,,added,1,0,false\n$/);
  t.equal((await readLog(repo.path, options).toArray()).join(''), readFileSync(output, 'utf8'));
  t.same(await readLog(repo.path, { ...options, maxCount: 0 }).toArray(), [FILES]);
});

t.test('the stage, as text and as bytes', async (t) => {
  const rows = fileChangesSync(parseLogSync(madeLog(0, 600)));
  t.equal((await through(rows, toCsv())).join(''), toCsvSync(rows));
  t.equal(Buffer.concat(await through(rows, toCsv({ bytes: true }))).toString(), toCsvSync(rows));
});

t.test('dropped revisions, no events and wrong events', async (t) => {
  const dropped = { type: 'revision-dropped', id: 'abc' };
  t.ok(toCsvSync([dropped, row]).startsWith(`${FILES}abc,,,,,,revision-dropped,,,\n`));
  t.match(toCsvSync([dropped]), /,status\nabc,+revision-dropped\n$/);
  t.same([toCsvSync([]), toCsvSync([], { rows: 'files' })], ['', FILES]);
  for (const events of [[row, ...parseLogSync(madeLog(0, 1))], ['text'], [{ type: 'line' }]]) {
    t.throws(() => toCsvSync(events), { code: 'BAD_EVENT' });
  }
  t.throws(() => toCsv({ rows: 'lines' }), { code: 'BAD_OPTION' });
});

t.test('for a database, what starts like a formula can stay as it is', async (t) => {
  const rows = ['@types/a.d.ts', '+page.svelte'].map((path) => ({ ...row, path }));
  const csv = toCsvSync(rows, { escapeFormulas: false });
  t.same(await query(csv, 'SELECT path FROM TABLE'), [['@types/a.d.ts'], ['+page.svelte']]);
  t.equal((await through(rows, toCsv({ escapeFormulas: false }))).join(''), csv);
  t.throws(() => toCsvSync(rows, { escapeFormulas: 'no' }), { code: 'BAD_OPTION' });
});

long.test('too much text for the heap is an error, and no abort', async (t) => {
  const program = `
    import { toCsvSync } from 'revstream';
    const row = ${JSON.stringify(row)};
    function* many(count) { while (count--) yield row; }
    const one = (path) => [{ ...row, path }];
    for (const events of [one('"'.repeat(3e7)), one('"'.repeat(2e6)), one('я'.repeat(3e7)), many(1e7)]) {
      try { console.log(toCsvSync(events).length > 2e6); } catch (error) { console.log(error.code); }
    }`;
  const { stdout } = runNode(['--max-old-space-size=256', '--input-type=module', '-e', program], {
    cwd: ROOT,
  });
  t.same(stdout.split('\n'), ['LIMIT_EXCEEDED', 'true', 'true', 'LIMIT_EXCEEDED', '']);
});
