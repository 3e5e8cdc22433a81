import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { GitRepository } from '../helpers/git.js';
import { long } from '../helpers/long.js';
import { madeLog } from '../helpers/made-log.js';
import { needs, revstream, ROOT, runNode, scratch } from '../helpers/tools.js';

const example = (name, ...args) => runNode([join(ROOT, 'examples', name), ...args]);

long.test('DuckDB, loaded again and again', async (t) => {
  const repository = new GitRepository();
  const table = join(scratch(), 'changes.csv');
  const load = () => example('duckdb.js', repository.path, table);
  repository.commit('One', { "it's busy.c": 'a\n', 'quiet.c': 'q\n' });
  repository.commit(
    'Two',
    { "it's busy.c": 'a\nb\nc\nd\n' },
    '--author',
    'Main Owner <owner@example.org>',
  );
  t.match(load(), {
    status: 0,
    stdout: /^2 new revisions.*it's busy\.c" +│ 2 +│ 'Main Owner'/s,
  });
  const three = repository.commit('Three', { 'quiet.c': null });
  t.match(load().stdout, /^1 new revisions.*'quiet\.c' +│ 2 /s);
  repository.git('reset', '-q', '--hard', 'HEAD^');
  t.match(load().stdout, /^0 new revisions.*'quiet\.c' +│ 1 /s, 'a dropped revision');
  repository.git('reset', '-q', '--hard', three);
  t.match(load().stdout, /^1 new revisions.*'quiet\.c' +│ 2 /s, 'and its return');
});

long.test('BullMQ, with a worker killed', needs('redis-server'), async (t) => {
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
