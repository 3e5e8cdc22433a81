import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import t from 'tap';
import { GitRepository } from '../helpers/git.js';
import { madeLog } from '../helpers/made-log.js';
import { needs, revstream, ROOT, runNode, scratch } from '../helpers/tools.js';

const example = (name, ...args) => runNode([join(ROOT, 'examples', name), ...args]);

t.test('DuckDB, loaded again and again', async (t) => {
  const repository = new GitRepository();
  const databasePath = join(scratch(), 'history.duckdb');
  const load = () => example('duckdb.js', repository.path, databasePath);
  repository.commit('One', { "it's busy.c": 'a\n', 'quiet.c': 'q\n' });
  repository.commit(
    'Two',
    { "it's busy.c": 'a\nb\nc\nd\n' },
    '--author',
    'Main Owner <owner@example.org>',
  );
  t.match(load(), {
    status: 0,
    stdout: /^2 new revisions.*it's busy\.c" +│ 2 +│ 'Main Owner' +│ 75 /s,
  });
  t.match(load().stdout, /^0 new revisions/);
  repository.commit('Three', { 'quiet.c': null });
  t.match(load().stdout, /^1 new revisions/);

  repository.commit('Three, reworded', {}, '--amend');
  repository.git('reflog', 'expire', '--expire=now', '--all');
  repository.git('gc', '-q', '--prune=now');
  t.match(load().stdout, /^1 new revisions/, 'also after the last tip has gone');

  const database = await DuckDBInstance.create(databasePath);
  const connection = await database.connect();
  const rows = await connection.runAndReadAll(
    'SELECT summary, path, added, deleted FROM changes JOIN revisions ON id = revision ORDER BY date, summary, path',
  );
  t.same(rows.getRowsJS(), [
    ['One', "it's busy.c", 1, 0],
    ['One', 'quiet.c', 1, 0],
    ['Two', "it's busy.c", 3, 0],
    ['Three', 'quiet.c', 0, 1],
    ['Three, reworded', 'quiet.c', 0, 1],
  ]);
  connection.closeSync();
  database.closeSync();
});

t.test('BullMQ, with a worker killed', needs('redis-server'), async (t) => {
  const folder = scratch();
  const [log, output] = ['history.log', 'events.ndjson'].map((name) => join(folder, name));
  writeFileSync(log, madeLog(0, 40000));
  const run = example('bullmq/split.js', log, output, '--kill-one');
  t.match(run, {
    status: 0,
    stdout: /lost its worker, and runs again.*40000 revisions in 12 ranges/s,
  });
  t.ok(readFileSync(output, 'utf8') === revstream(['log', log]).stdout, 'equals one process');
});

t.test('for await, compose and fetch', async (t) => {
  const path = join(scratch(), 'changes.diff');
  writeFileSync(path, madeLog(0, 500));
  const names = Array.from({ length: 500 }, (_, number) => `"src/part${number % 13}.c"\n`);
  const expected = ['for await', 'compose', 'fetch'].flatMap((style) =>
    names.map((name) => `${style}: ${name}`),
  );
  t.equal(example('stream-styles.js', path).stdout, expected.join(''));
});
