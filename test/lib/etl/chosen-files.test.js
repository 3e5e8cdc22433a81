import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportLog, readLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { SAMPLE } from '../../helpers/sample.js';
import { ofType } from '../../helpers/streams.js';
import { needs, programPath, revstream, scratch } from '../../helpers/tools.js';

const repo = new GitRepository();
repo.commit('One', { 'src/a.js': 'a\n', 'src/b.md': 'b\n', 'src/vendor/c.js': 'c\n' });
repo.commit('Two \x1b]0;title\x07', { 'src/b.md': 'more\n' });
repo.commit('Three', { 'src/a.js': null, 'a.txt': 'a\n', 'test/d.js': 'd\n' });
const saved = join(scratch(), 'log');
writeFileSync(saved, repo.git('log', '-p'));
const CHOICE = { include: '*.js', exclude: ['vendor/'] };

t.test('patterns choose the same files from every source, and leave the revisions', async (t) => {
  for (const source of [repo.path, join(repo.path, 'src'), saved]) {
    const rows = await readLog(source, { ...CHOICE, rows: 'files' }).toArray();
    t.same(
      rows.map(({ path }) => path),
      ['a.txt', 'test/d.js', 'src/a.js'],
      'a rename by either name',
    );
    const events = await readLog(source, { ...CHOICE, diffs: true }).toArray();
    t.same(
      ['revision', 'file', 'hunk', 'file-end'].map((type) => ofType(events, type).length),
      [3, 3, 2, 3],
    );
  }
  const archive = join(SAMPLE, 'archive');
  const read = (options) => readLog(archive, options).toArray();
  const modules = (await read({ rows: 'files' })).filter(({ path }) => path.endsWith('.pm'));
  t.ok(modules.length > 1);
  t.same(await read({ rows: 'files', include: '*.pm' }), modules);
  t.equal((await read({ include: '*.pm' })).length, (await read()).length);
});

t.test("they are among a job's settings", async (t) => {
  const [output, checkpoint] = [join(scratch(), 'out'), join(scratch(), 'job')];
  const job = { ...CHOICE, rows: 'files', format: 'csv', output, checkpoint };
  t.same(await exportLog(repo.path, job), { revisions: 2, problems: 0 });
  await t.resolves(exportLog(repo.path, { ...job, include: ['*.js'] }));
  for (const other of [{ include: '*.md' }, { exclude: [] }, { escapeFormulas: false }]) {
    await t.rejects(exportLog(repo.path, { ...job, ...other }), { code: 'BAD_CHECKPOINT' });
  }
});

t.test('what is likely a mistake earns a warning', async (t) => {
  const said = (...args) => {
    const { status, stderr } = revstream(['log', ...args], { cwd: repo.path });
    return [status, ...stderr.replaceAll('revstream: ', '').split('\n').slice(0, -1)];
  };
  const flags = ['--path=*.js', '--path=src', '--include=*.c', '--include=*.js', '--exclude=*.md'];
  for (const source of ['.', saved]) {
    t.same(said(source, ...flags), [
      0,
      '--path *.js matched no file; it is literal, so give a pattern to --include',
      '--include *.c matched no file',
    ]);
  }
  t.same(said('src', '--path=vendor', '--format=csv'), [0]);
  t.match(said('src', '--output', join(scratch(), 't.csv')), [
    0,
    /add --format csv/,
    /^src is only a part/,
  ]);
  t.match(said('.', '--format=csv', '--include=*.js'), [0, /add --rows files/]);
  t.match(said('v1..main'), [1, 'revstream log . --revision v1..main']);
});

t.test('CSV sends no codes to a terminal', needs('script'), async (t) => {
  const command = `'${process.execPath}' '${programPath('revstream')}' log . --format csv`;
  const shown = spawnSync('script', ['-qec', command, '/dev/null'], { cwd: repo.path }).stdout;
  t.match(String(shown), 'Two ^[]0;title^G');
  t.match((await readLog(repo.path, { format: 'csv' }).toArray()).join(''), 'Two \x1b]0;');
});
