// Which files and lines are annotated, and moved lines, against real `git blame`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotatePath } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { byPath, origins } from '../../helpers/history.js';
import { ofType } from '../../helpers/streams.js';
import { ROOT } from '../../helpers/tools.js';

const read = (root, paths, options) =>
  annotatePath(
    paths.map((path) => join(root, path)),
    options,
  ).toArray();
const pathsOf = (events) => Object.keys(origins(events));
const messages = (events) => ofType(events, 'notice').map(({ message }) => message);
const text = (name, count) =>
  Array.from({ length: count }, (_, line) => `this is line number ${line} of ${name}, at length\n`);

/** Each line's number and commit, which is null for an uncommitted one. */
const numbered = (events) =>
  Object.values(byPath(events, ({ line, revision }) => [line, revision?.id ?? null])).flat();
const blamed = (repo, ...args) =>
  [
    ...repo
      .git('blame', '--porcelain', ...args)
      .toString()
      .matchAll(/^([\da-f]{40}) \d+ (\d+)/gm),
  ].map(([, commit, line]) => [Number(line), /^0+$/.test(commit) ? null : commit]);

t.test('several paths, and patterns', async (t) => {
  const repo = new GitRepository();
  const paths = ['README', 'src/a.js', 'src/b.md', 'src/vendor/c.js', 'srcs/d.js', 'test/e.js'];
  repo.write(Object.fromEntries(paths.map((path) => [path, 'a\n'])));
  repo.git('add', '.');
  repo.git('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},src/part`);
  repo.git('commit', '-qm', '1');
  repo.write({ untracked: 'u\n' });

  const several = await read(repo.path, ['test', 'src/a.js', 'src', 'untracked', 'src/*.md']);
  t.same(pathsOf(several), ['src/a.js', 'src/b.md', 'src/vendor/c.js', 'test/e.js', 'untracked']);
  t.match(messages(several), {
    length: 2,
    0: /\*\.md: there is no file .*--include/,
    1: 'src/part is a submodule',
  });
  const chosen = await read(repo.path, ['src', 'test'], {
    include: ['*.js', '*.c'],
    exclude: 'vendor/',
  });
  t.same(pathsOf(chosen), ['src/a.js', 'test/e.js']);
  t.same(messages(chosen), ['--include *.c matched no file']);

  await t.rejects(read(repo.path, ['no', 'nor']), { code: 'NOT_FOUND' });
  await t.rejects(read(repo.path, []), { code: 'BAD_OPTION' });
  await t.rejects(annotatePath([repo.path, new GitRepository().path]).toArray(), {
    code: 'BAD_OPTION',
    message: /another repository/,
  });
});

t.test('the same choices in an Arch tree', async (t) => {
  const tree = join(ROOT, 'examples/sample/tree');
  const archives = [join(ROOT, 'examples/sample/archive')];
  const all = await read(tree, [''], { archives });
  t.strictSame(
    await read(tree, ['lib', 'README'], { archives, lines: '2,3' }),
    all.filter(({ path, line }) => /^(lib\/|README$)/.test(path) && (line === 2 || line === 3)),
  );
  t.same(pathsOf(await read(tree, [''], { archives, include: '/README' })), ['README']);
  await t.rejects(read(tree, [''], { archives, findCopies: true }), { code: 'BAD_OPTION' });
});

const repo = new GitRepository();
const [whole, still, plain] = [text('whole', 30), text('still', 8), text('plain', 12)];
repo.commit('write', { whole: whole.join(''), still: still.join(''), plain: plain.join('') });
const [kept, part] = [[...whole.slice(10, 20), ...whole.slice(0, 10)], whole.slice(20)];
repo.commit('move', { whole: kept.join(''), part: [...part, ...still].join('') });
repo.commit('edit', { plain: plain.toSpliced(4, 2, 'new\n', 'newer\n', 'newest\n').join('') });

t.test('ranges of lines are read as git reads them', async (t) => {
  const check = async (lines) =>
    t.same(
      numbered(await read(repo.path, ['plain'], { lines })),
      blamed(repo, ...lines.map((range) => `-L${range}`), 'plain'),
      lines.join(' '),
    );
  for (const lines of [['4,6'], ['12,99', ',2', '6,+2'], ['6,3', '5,-9', '11']]) await check(lines);
  repo.write({ plain: ['top\n', ...plain.slice(2)].join('') });
  await check(['1,2', '4,5']);
  repo.git('checkout', 'plain');

  t.same(pathsOf(await read(repo.path, [''], { lines: '19,' })), ['whole'], 'files that reach it');
  await t.rejects(read(repo.path, ['plain'], { lines: '14,15' }), {
    code: 'NOT_FOUND',
    message: /has only 13 lines/,
  });
  for (const lines of ['', ',', '0,3', '3,+0', '1-3', '/a/,+2']) {
    t.throws(() => annotatePath(repo.path, { lines }), { code: 'BAD_OPTION' }, lines);
  }
});

t.test('moved and copied lines', async (t) => {
  const answers = new Set();
  const check = async (options, ...flags) => {
    const events = await read(repo.path, ['part', 'whole'], options);
    const expected = ['part', 'whole'].flatMap((path) => blamed(repo, ...flags, path));
    t.same(numbered(events), expected, flags.join(' '));
    answers.add(String(expected));
  };
  await check({});
  await check({ findMoves: true }, '-M');
  await check({ findCopies: true }, '-C');
  await check({ findCopies: 2, lines: '9,12' }, '-C', '-C', '-L9,12');
  repo.write({ whole: [...kept.slice(5), 'new\n', ...kept.slice(0, 5)].join('') });
  await check({ findMoves: true }, '-M');
  t.equal(answers.size, 5, 'each flag mattered');
  await t.rejects(read(repo.path, [''], { findCopies: 'yes' }), { code: 'BAD_OPTION' });
});

t.test('a name that git cannot be given is traced without its moves', async (t) => {
  const repo = new GitRepository();
  writeFileSync(Buffer.from(join(repo.path, 'caf\xe9'), 'latin1'), 'a\n');
  repo.commit('1', { f: 'f\n' });
  const events = await read(repo.path, [''], { findMoves: true });
  t.same(origins(events), { café: ['a: 1'], f: ['f: 1'] });
  t.match(messages(events), [/^café .* moved lines are not followed/]);
});
