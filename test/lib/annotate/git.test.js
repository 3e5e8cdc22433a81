import { readFileSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotatePath } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import {
  blame,
  byPath,
  commitAtRandom,
  commitToGit,
  misplaced,
  origins,
  planHistory,
} from '../../helpers/history.js';
import { long } from '../../helpers/long.js';
import { ofType } from '../../helpers/streams.js';
import { scratch } from '../../helpers/tools.js';

const read = (root, path = '', options) => annotatePath(join(root, path), options).toArray();
const hashes = (events) => byPath(events, ({ revision }) => revision?.id);
const notices = (events) => ofType(events, 'notice').map(({ code, path }) => [code, path]);
const within = (files, scope) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => `${path}/`.startsWith(`${scope}/`)));
const FOUR_LINES = 'the first line\nthe second line\nthe third line\nthe fourth line\n';
const fourLines = (summary) =>
  FOUR_LINES.trim()
    .split('\n')
    .map((line) => `${line}: ${summary}`);

long.test('every line of a made history: the tree, a folder and a file', async (t) => {
  for (const seed of [1, 2]) {
    const repo = commitToGit(new GitRepository(), planHistory({ seed, revisions: 60 }));
    const whole = await read(repo.path);
    t.same(misplaced(whole), []);
    t.strictSame(hashes(whole), blame(repo));
    for (const scope of ['lib', 'src57', whole.findLast(({ path }) => /moved/.test(path)).path]) {
      const part = whole.filter(({ path }) => `${path}/`.startsWith(`${scope}/`));
      t.strictSame(await read(repo.path, scope), part, scope);
    }
  }
});

long.test('random histories agree with git blame', async (t) => {
  for (let seed = 11; seed <= 14; seed++) {
    const repo = commitAtRandom(new GitRepository(), seed, 30);
    const expected = blame(repo);
    t.strictSame(hashes(await read(repo.path)), expected);
    for (const scope of new Set(Object.keys(expected).map((path) => path.split('/')[0]))) {
      t.strictSame(hashes(await read(repo.path, scope)), within(expected, scope), scope);
    }
    t.strictSame(hashes(await read(repo.path, '', { revision: 'HEAD~9' })), blame(repo, 'HEAD~9'));
  }
});

t.test('uncommitted edits and renames are marked, and shift no other line', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { edited: 'a\nb\nc\n', 'old/name': FOUR_LINES, removed: 'x\n', touched: 't\n' });
  repo.commit('2', { edited: 'a\nb\nc\nd\ne' });
  repo.write({ 'new/staged': 's\n', removed: null });
  repo.git('mv', 'old/name', 'new/name');
  repo.git('add', 'new');
  repo.write({
    edited: 'top\na\nc\nD\ne\nend\n',
    'new/name': `${FOUR_LINES}more\n`,
    untracked: 'u\n',
  });
  utimesSync(join(repo.path, 'touched'), 1, 1);
  const index = readFileSync(join(repo.path, '.git/index'));

  const expected = {
    edited: [
      'top: uncommitted',
      'a: 1',
      'c: 1',
      'D: uncommitted',
      'e: uncommitted',
      'end: uncommitted',
    ],
    'new/name': [...fourLines(1), 'more: uncommitted'],
    'new/staged': ['s: uncommitted'],
    touched: ['t: 1'],
  };
  const events = await read(repo.path);
  t.same(origins(events), expected);
  t.same(notices(events), []);
  t.same(byPath(events, (event) => event.line).edited, [1, 2, 3, 4, 5, 6]);
  t.same(new Set(events.map((event) => event.committedPath)), new Set([undefined, 'old/name']));
  for (const scope of ['edited', 'new', 'new/name']) {
    t.same(origins(await read(repo.path, scope)), within(expected, scope), scope);
  }
  t.same(origins(await read(repo.path, 'untracked')), { untracked: ['u: uncommitted'] });
  await t.rejects(read(repo.path, 'removed'), { code: 'NOT_FOUND' });
  await t.rejects(read(repo.path, 'old/name'), { code: 'NOT_FOUND' });
  t.same(origins(await read(repo.path, 'removed', { revision: 'HEAD' })), { removed: ['x: 1'] });
  t.ok(readFileSync(join(repo.path, '.git/index')).equals(index), 'the index is left as it was');
});

t.test('the lines of an ignored commit go to the older ones that they resemble', async (t) => {
  const repo = new GitRepository();
  repo.commit('One', { f: 'let pears = 1;\n' });
  repo.commit('Two', { f: 'let pears = 1;\ncall(quince, plum);\n' });
  const ignoreRev = repo.commit('Reformat', { f: 'const pears = 1\ncall(\n  quince, plum)\n' });
  const expected = blame(repo, 'HEAD', ['--ignore-rev', ignoreRev]);
  t.notOk(expected.f.includes(ignoreRev));
  t.strictSame(hashes(await read(repo.path, '', { ignoreRev })), expected);
});

t.test('a merge conflict is an uncommitted edit', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { f: 'a\nb\n' });
  repo.git('checkout', '-qb', 'side');
  repo.commit('side', { f: 'a\nside\n' });
  repo.git('checkout', '-q', 'main');
  repo.commit('main', { f: 'a\nmain\n' });
  t.throws(() => repo.git('merge', 'side'));
  const { f } = origins(await read(repo.path, 'f'));
  t.equal(f.length, 6);
  t.same(
    f.filter((line) => !line.endsWith('uncommitted')),
    ['a: 1', 'main: main'],
  );
});

t.test('binary files are skipped, and text that git takes for binary is not', async (t) => {
  const repo = new GitRepository();
  const large = Buffer.alloc(1 << 20);
  repo.commit('1', {
    '.gitattributes': 'lock -diff\n',
    lock: 'a\n',
    once: 'a\n\0\n',
    picture: large,
    z: 'z\n',
  });
  repo.commit('2', { lock: 'a\nb\n', once: 'a\nb\n', spoilt: 'text\n', mended: '\0' });
  repo.write({ lock: 'a\nb\nc\n', spoilt: '\0', mended: 'text\n' });
  const events = await read(repo.path);
  t.same(origins(events), {
    '.gitattributes': ['lock -diff: 1'],
    lock: ['a: 1', 'b: 2', 'c: uncommitted'],
    mended: ['text: uncommitted'],
    once: ['a: 1', 'b: 2'],
    z: ['z: 1'],
  });
  t.same(notices(events), [
    ['BINARY_SKIPPED', 'picture'],
    ['BINARY_SKIPPED', 'spoilt'],
  ]);
  t.same(notices(await read(repo.path, 'picture')), [['BINARY_SKIPPED', 'picture']]);
});

t.test('files of every size around the part that tells a binary one', async (t) => {
  const sizes = [1, 7999, 8000, 8001, 200_000];
  const repo = new GitRepository();
  repo.commit('1', Object.fromEntries(sizes.map((size) => [size, `${'x'.repeat(size - 1)}.`])));
  const lengths = byPath(await read(repo.path), ({ text }) => text.indexOf('.') + 1);
  t.same(Object.values(lengths).flat(), sizes);
});

t.test('a shallow clone gives null, and one warning', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { f: 'a\n', g: 'g\n' });
  repo.commit('2', { f: 'a\nb\n' });
  repo.commit('3', { f: 'a\nb\nc\n', h: 'h\n' });
  const cloneTo = (depth) => {
    const clone = scratch();
    repo.git('clone', '-q', `--depth=${depth}`, `file://${repo.path}`, clone);
    return clone;
  };
  const clone = cloneTo(2);
  const events = await read(clone);
  t.same(origins(events), {
    f: ['a: unknown', 'b: unknown', 'c: 3'],
    g: ['g: unknown'],
    h: ['h: 3'],
  });
  t.same(notices(events), [['HISTORY_CUT', undefined]]);
  t.match(events.at(-1).message, /shallow clone/);
  t.same(origins(await read(clone, 'g')), { g: ['g: unknown'] });
  t.same(notices(await read(clone, 'h')), [], 'none if no line is concerned');
  t.strictSame(await read(cloneTo(3)), await read(repo.path), 'a depth that reaches the root');
});

t.test('odd names, encodings, line ends and symlinks', async (t) => {
  const repo = new GitRepository();
  const names = ['-n', '*', ':x', 'a "b"\tc\nd', '日本/語'];
  repo.commit('1', Object.fromEntries(names.map((name) => [name, `${name[0]}\n`])));
  const legacyName = Buffer.from(join(repo.path, 'caf\xe9'), 'latin1');
  writeFileSync(legacyName, FOUR_LINES);
  repo.commit('2', { mixed: Buffer.from('\xe9\r\n\xc3\xa9\n\r\nend\r', 'latin1'), link: 'mixed' });
  renameSync(legacyName, join(repo.path, 'cafe'));
  rmSync(join(repo.path, 'link'));
  symlinkSync('mixed', join(repo.path, 'link'));
  repo.commit('3');
  const expected = {
    ...Object.fromEntries(names.map((name) => [name, [`${name[0]}: 1`]])),
    cafe: fourLines(2),
    link: ['mixed: 3'],
    mixed: ['é: 2', 'é: 2', ': 2', 'end\r: 2'],
  };
  t.same(origins(await read(repo.path)), expected);
  for (const name of Object.keys(expected))
    t.same(origins(await read(repo.path, name)), within(expected, name));
  t.equal((await read(repo.path, 'mixed', { encoding: 'koi8-r' }))[0].text, 'И');
});

t.test("the user's settings change nothing", async (t) => {
  const repo = commitToGit(new GitRepository(), planHistory({ revisions: 20 }));
  repo.write({ 0: `edit\n${readFileSync(join(repo.path, '0'))}` });
  const expected = await read(repo.path);
  const settings =
    'color.ui=always diff.noprefix=true diff.renames=false diff.external=false diff.interHunkContext=9 diff.relative=true log.showRoot=false log.follow=true';
  for (const setting of settings.split(' ')) repo.git('config', ...setting.split('='));
  t.strictSame(await read(repo.path), expected);
  t.strictSame(
    await read(repo.path, 'lib'),
    expected.filter(({ path }) => path.startsWith('lib/')),
  );
});

t.test('line ends that git converts are no edit', async (t) => {
  const repo = new GitRepository();
  repo.git('config', 'core.autocrlf', 'true');
  repo.commit('1', { f: 'a\r\nb\r\n' });
  repo.write({ f: 'a\r\nb\r\nc\r\n' });
  t.same(origins(await read(repo.path)), { f: ['a: 1', 'b: 1', 'c: uncommitted'] });
});

t.test('nor are they in a text file that git takes for binary', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { '.gitattributes': 'lock text eol=crlf -diff\n', lock: 'a\r\nb\r\n' });
  repo.write({ lock: 'a\r\nnew\r\nb\r\n' });
  t.same(origins(await read(repo.path, 'lock')), { lock: ['a: 1', 'new: uncommitted', 'b: 1'] });
});

t.test('a bare repository, a worktree, and a path through a symlink', async (t) => {
  const repo = commitToGit(new GitRepository(), planHistory({ revisions: 10 }));
  const expected = await read(repo.path, 'lib');
  const [bare, worktree, link] = [scratch(), scratch(), join(scratch(), 'link')];
  repo.git('clone', '-q', '--bare', '.', bare);
  repo.git('worktree', 'add', '-q', '--detach', worktree);
  symlinkSync(join(repo.path, 'lib'), link);
  t.strictSame(await read(bare, 'lib'), expected);
  t.strictSame(await read(worktree, 'lib'), expected);
  t.strictSame(await read(link), expected);
});

long.test('no more history is read than the lines need', async (t) => {
  const repo = commitToGit(new GitRepository(), planHistory({ revisions: 1200, lines: 5 }));
  const files = repo.git('ls-files', '-z').toString().split('\0').filter(Boolean);
  repo.commit('rewrite', Object.fromEntries(files.map((path) => [path, 'new\n'])));
  let count = 0;
  await read(repo.path, '', { onProgress: (revisions) => (count = revisions) });
  t.ok(count > 0 && count < 600, `${count} revisions`);
});

t.test('failures', async (t) => {
  const repo = new GitRepository();
  await t.rejects(read(repo.path), { code: 'NOT_FOUND', message: /no commits yet/ });
  repo.commit('1', { f: 'a\n', empty: '' });
  t.same(await read(repo.path, 'empty'), []);
  await t.rejects(read(repo.path, 'absent/file'), { code: 'NOT_FOUND', path: /absent/ });
  await t.rejects(read(repo.path, 'f', { revision: 'nope' }), {
    code: 'NOT_FOUND',
    message: /nope/,
  });
  await t.rejects(read(repo.path, 'f', { revision: 'HEAD..HEAD' }), {
    code: 'NOT_FOUND',
    message: /no revision/,
  });
  await t.rejects(read(repo.path, 'f', { revision: '--all' }), { code: 'BAD_OPTION' });
  await t.rejects(read(scratch()), { code: 'NOT_A_TREE', message: /not in a git repository or/ });
  await t.rejects(read(repo.path, 'f', { system: 'arch' }), { code: 'NOT_A_TREE' });
  t.throws(() => annotatePath(repo.path, { system: 'cvs' }), { code: 'BAD_OPTION' });

  const stop = new AbortController();
  await t.rejects(read(repo.path, 'f', { signal: stop.signal, onProgress: () => stop.abort() }), {
    name: 'AbortError',
  });
});
