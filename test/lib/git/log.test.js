import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readGitLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { ofType } from '../../helpers/streams.js';
import { scratch } from '../../helpers/tools.js';

const read = (folder, options) => readGitLog(folder, options).toArray();
const summaries = async (folder, options) =>
  ofType(await read(folder, options), 'revision').map(({ summary }) => summary);
const numbered = (count, word = 'line') =>
  Array.from({ length: count }, (_, index) => `${word} ${index}\n`).join('');

const repo = new GitRepository();
const first = repo.commit('Start', {
  'lib/café.pl': `sub f {\n\n${numbered(20)}}\n`,
  'notes.txt': 'one\n\ntwo\n',
  '-n': 'dash\n',
  '*': 'star\n',
  '.mailmap': 'Someone Else <else@example.org> <author@example.org>\n',
});
const second = repo.commit('Edit\n\n\tindented café', { 'notes.txt': 'one\n\ntwo\nthree\n' });
repo.git('checkout', '-qb', 'side');
repo.commit('Side', { 'side.txt': 'side\n' });
repo.git('checkout', '-q', 'main');
repo.commit('Rename', { 'lib/café.pl': null, 'lib/tea.pl': `sub f {\n\n${numbered(21)}}\n` });
repo.git('merge', '-q', '--no-commit', 'side');
repo.git('update-index', '--add', '--cacheinfo', `160000,${first},module`);
mkdirSync(join(repo.path, 'module'));
repo.commit('Merge');
repo.git('notes', 'add', '-m', 'a note');
const ALL = ['Merge', 'Rename', 'Side', 'Edit', 'Start'];

t.test('revisions', async (t) => {
  const events = await read(repo.path);
  t.same(
    events.map(({ summary }) => summary),
    ALL,
  );
  t.has(events[3], {
    type: 'revision',
    system: 'git',
    id: second,
    body: '\tindented café',
    creator: 'Test Author',
    email: 'author@example.org',
    date: '2024-03-05T11:00:00Z',
    parents: [first],
    committer: { name: 'Test Committer' },
  });
});

t.test('which revisions, and in what order', async (t) => {
  const cases = [
    [{ oldestFirst: true }, ALL.toReversed()],
    [{ firstParent: true }, ['Merge', 'Rename', 'Edit', 'Start']],
    [{ revision: 'side' }, ['Side', 'Edit', 'Start']],
    [{ revision: 'side..main' }, ['Merge', 'Rename']],
    [{ sinceRevision: second }, ['Merge', 'Rename', 'Side']],
    [{ sinceRevision: 'HEAD' }, []],
    [{ revision: 'side', sinceRevision: first, oldestFirst: true }, ['Edit', 'Side']],
    [{ paths: ['notes.txt'] }, ['Edit', 'Start']],
    [{ paths: ['lib/tea.pl'] }, ['Rename']],
    [{ paths: ['lib/tea.pl'], follow: true }, ['Rename', 'Start']],
  ];
  for (const [options, expected] of cases) {
    t.same(await summaries(repo.path, options), expected, JSON.stringify(options));
  }
});

t.test('diffs and changed paths', async (t) => {
  const edit = { revision: `${first}..${second}`, diffs: true };
  const hunkOf = async (options) =>
    ofType(await read(repo.path, { ...edit, ...options }), 'hunk')[0];
  t.equal((await hunkOf()).lines.length, 4);
  t.match((await hunkOf({ context: 0 })).lines, [{ kind: 'add', text: 'three' }]);
  t.same((await hunkOf({ lines: false })).lines, []);
  t.equal(await hunkOf({ hunks: false }), undefined);

  for (const diffs of [false, true]) {
    const events = await read(repo.path, { changedPaths: true, firstParent: true, diffs });
    const [merge, rename] = ofType(events, 'revision');
    t.same(
      merge.paths.map(({ path }) => path),
      ['module', 'side.txt'],
    );
    t.match(rename.paths, [{ path: 'lib/tea.pl', oldPath: 'lib/café.pl', status: 'renamed' }]);
    t.equal(ofType(events, 'file').length, diffs ? 9 : 0);
  }
});

t.test("the user's settings and environment change nothing", async (t) => {
  const clone = new GitRepository();
  clone.git('pull', '-q', repo.path);
  clone.git('notes', 'add', '-m', 'a note');
  const folder = join(clone.path, 'lib');
  const readAll = () =>
    Promise.all([
      read(folder, { diffs: true, changedPaths: true, firstParent: true }),
      read(folder, { diffs: true, paths: ['tea.pl'] }),
    ]);
  const expected = await readAll();

  const home = scratch();
  writeFileSync(join(home, 'order'), 'side.txt\nnotes.txt\n');
  writeFileSync(join(home, 'attributes'), '*.txt diff=upper\n*.pl -diff\n');
  const settings = {
    'color.ui': 'always',
    'color.diff': 'always',
    'core.abbrev': '5',
    'core.attributesFile': join(home, 'attributes'),
    'core.bigFileThreshold': '1',
    'core.pager': 'false',
    'core.quotePath': 'false',
    'diff.algorithm': 'patience',
    'diff.context': '1',
    'diff.external': 'false',
    'diff.ignoreSubmodules': 'all',
    'diff.interHunkContext': '50',
    'diff.mnemonicPrefix': 'true',
    'diff.noprefix': 'true',
    'diff.orderFile': join(home, 'order'),
    'diff.relative': 'true',
    'diff.renames': 'false',
    'diff.submodule': 'log',
    'diff.suppressBlankEmpty': 'true',
    'diff.upper.textconv': 'false',
    'format.pretty': 'oneline',
    'i18n.logOutputEncoding': 'UTF-16',
    'log.abbrevCommit': 'true',
    'log.date': 'relative',
    'log.decorate': 'full',
    'log.diffMerges': 'combined',
    'log.excludeDecoration': 'refs/tags/*',
    'log.follow': 'true',
    'log.mailmap': 'true',
    'log.showRoot': 'false',
    'log.showSignature': 'true',
    'notes.displayRef': 'refs/notes/*',
  };
  for (const [name, value] of Object.entries(settings)) clone.git('config', name, value);
  const environment = {
    GIT_DIFF_OPTS: '--unified=9',
    GIT_DIR: join(new GitRepository().path, '.git'),
    GIT_EXTERNAL_DIFF: 'false',
    GIT_GLOB_PATHSPECS: '1',
    GIT_ICASE_PATHSPECS: '1',
  };
  Object.assign(process.env, environment);
  t.teardown(() => Object.keys(environment).forEach((name) => delete process.env[name]));
  t.strictSame(await readAll(), expected);
});

t.test('bare, shallow and empty repositories, and a subfolder', async (t) => {
  const [bare, shallow] = [scratch(), scratch()];
  repo.git('clone', '-q', '--bare', '.', bare);
  repo.git('clone', '-q', '--depth=1', `file://${repo.path}`, shallow);
  t.strictSame(await read(bare, { diffs: true }), await read(repo.path, { diffs: true }));
  t.strictSame(
    (await read(shallow)).map(({ summary, refs }) => [summary, refs]),
    [['Merge', ['grafted']]],
  );
  t.same(await read(new GitRepository().path, { diffs: true }), []);
  t.same(await summaries(join(repo.path, 'lib')), ALL);
  t.same(await summaries(join(repo.path, 'lib'), { paths: ['.'] }), ['Rename', 'Start']);
});

t.test('a path or a revision is never an option or a pattern', async (t) => {
  t.same(await summaries(repo.path, { paths: ['-n'] }), ['Start']);
  t.same(await summaries(repo.path, { paths: ['*'] }), ['Start']);
  t.same(await summaries(repo.path, { paths: [':!notes.txt'] }), []);
  const output = join(scratch(), 'written');
  for (const option of ['revision', 'sinceRevision']) {
    t.throws(() => readGitLog(repo.path, { [option]: `--output=${output}` }), {
      code: 'BAD_OPTION',
    });
  }
  t.notOk(existsSync(output));
  await t.rejects(read(repo.path, { revision: 'notes.txt' }), { code: 'NOT_FOUND' });
});

t.test('failures', async (t) => {
  await t.rejects(read(scratch()), { code: 'NOT_A_TREE' });
  await t.rejects(read(join(scratch(), 'absent')), { code: 'NOT_FOUND' });
  for (const options of [
    { revision: 'nope' },
    { revision: 'nope..main' },
    { sinceRevision: 'a'.repeat(40) },
  ]) {
    await t.rejects(read(repo.path, options), { code: 'NOT_FOUND', message: /no revision [na]/ });
  }
  for (const options of [{ follow: true }, { context: -1 }, { paths: [''] }]) {
    t.throws(() => readGitLog(repo.path, options), { code: 'BAD_OPTION' });
  }
  await t.rejects(read(repo.path, { signal: AbortSignal.abort() }), { name: 'AbortError' });
});
