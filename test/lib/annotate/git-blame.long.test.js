// Annotate against real `git blame`. SEED=n starts from another seed, and HISTORIES=n tries more.
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotatePath } from 'revstream';
import t from 'tap';
import { GitRepository, needsGit } from '../../helpers/git.js';
import { blame, byPath, origins } from '../../helpers/history.js';
import { long } from '../../helpers/long.js';
import { commitWithMerges } from '../../helpers/merge-history.js';
import { ROOT, scratch } from '../../helpers/tools.js';

const read = (root, path = '', options) => annotatePath(join(root, path), options).toArray();
const hashes = (events) => byPath(events, ({ revision }) => revision?.id);
const text = (name, count = 8) =>
  Array.from({ length: count }, (_, line) => `line ${line} of the file ${name}\n`).join('');

/** The whole tree takes one pass, and a single file is left to git: both must give `expected`. */
async function assertLines(t, root, path, options, expected) {
  for (const scope of ['', path]) t.same(origins(await read(root, scope, options))[path], expected);
}

const firstSeed = Number(process.env.SEED ?? 1);
for (let seed = firstSeed; seed < firstSeed + Number(process.env.HISTORIES ?? 3); seed++) {
  long.test(`a random history with merges, seed ${seed}`, async (t) => {
    const repo = commitWithMerges(new GitRepository(), seed, 60);
    const commits = repo.git('log', '--format=%H %s').toString().trim().split('\n');
    const ignoreRev = commits
      .filter((commit, index) => commit.endsWith('reformat') || index % 7 === 0)
      .map((commit) => commit.split(' ')[0]);
    const ignoring = ignoreRev.map((commit) => `--ignore-rev=${commit}`);
    const variants = [
      [{ firstParent: true }, ['--first-parent']],
      [{ ignoreWhitespace: true }, ['-w']],
      [{ ignoreRev }, ignoring],
    ];
    for (const [options, flags] of [[{}, []], variants[seed % 3]]) {
      const expected = Object.entries(blame(repo, 'HEAD', flags));
      for (const scope of ['', 'a/', expected.at(-1)[0]]) {
        const part = expected.filter(([path]) => path.startsWith(scope));
        if (part.length === 0) continue;
        const events = await read(repo.path, scope, options);
        const label = `${Object.keys(options)} ${scope}`;
        t.strictSame(hashes(events), Object.fromEntries(part), label);
      }
    }
  });
}

t.test('a merged line is its writer’s, unless only first parents count', async (t) => {
  const repo = new GitRepository();
  repo.commit('base', { f: 'base\n' });
  repo.git('checkout', '-qb', 'topic');
  repo.commit('feature', { f: 'base\nfeature\n' });
  repo.git('checkout', '-q', 'main');
  repo.git('merge', '-q', '--no-ff', '-m', 'merge', 'topic');
  await assertLines(t, repo.path, 'f', {}, ['base: base', 'feature: feature']);
  await assertLines(t, repo.path, 'f', { firstParent: true }, ['base: base', 'feature: merge']);
});

t.test('a file continues no symlink, but may take the place of a folder', async (t) => {
  const repo = new GitRepository();
  symlinkSync('target', join(repo.path, 'link'));
  repo.commit('1', { 'd/f': text('f') });
  rmSync(join(repo.path, 'link'));
  rmSync(join(repo.path, 'd'), { recursive: true });
  repo.commit('2', { link: 'target', d: `${text('f')}more\n` });
  t.strictSame(hashes(await read(repo.path)), blame(repo));
  await assertLines(t, repo.path, 'link', {}, ['target: 2']);
});

t.test('a folder whose files came from names that are not UTF-8', async (t) => {
  const repo = new GitRepository();
  const names = [...'abcdefgh'];
  const legacy = (name) => Buffer.from(join(repo.path, `caf\xe9${name}`), 'latin1');
  for (const count of [8, 9]) {
    for (const name of names) writeFileSync(legacy(name), text(name, count));
    repo.commit(`${count} lines`);
  }
  for (const name of names) rmSync(legacy(name));
  repo.commit('move', Object.fromEntries(names.map((name) => [`d/${name}`, text(name, 10)])));
  const expected = blame(repo);
  t.equal(new Set(expected['d/a']).size, 3);
  t.strictSame(hashes(await read(repo.path, 'd')), expected);
});

t.test('the mailmap, in a bare repository too', async (t) => {
  const repo = new GitRepository();
  const files = { '.mailmap': 'Ann Example <ann@example.org> <old@example.org>\n', f: 'a\n' };
  repo.commit('1', files, '--author=ann <old@example.org>');
  const bare = scratch();
  repo.git('clone', '-q', '--bare', '.', bare);
  const authorIn = async (root, options) => {
    const [{ revision }] = await read(root, 'f', options);
    return `${revision.creator} <${revision.email}>`;
  };
  t.equal(await authorIn(repo.path), 'Ann Example <ann@example.org>');
  t.equal(await authorIn(bare), 'Ann Example <ann@example.org>');
  t.equal(await authorIn(repo.path, { noMailmap: true }), 'ann <old@example.org>');
  t.equal(await authorIn(repo.path, { mailmap: false }), 'ann <old@example.org>');
});

t.test('commits to ignore: by name, from a file, and from the settings', async (t) => {
  const repo = new GitRepository();
  repo.commit('write', { f: 'a\nb\n' });
  const reformat = repo.commit('reformat', { f: '  a\n  b\nnew\n' });
  const lines = (summary) => [`  a: ${summary}`, `  b: ${summary}`, 'new: reformat'];
  repo.write({
    list: `# layout\r\n\r\n${reformat} # indent\r\n${'1'.repeat(40)}\n`,
    bad: '\nHEAD\n',
  });
  const check = (options, summary) => assertLines(t, repo.path, 'f', options, lines(summary));

  await check({ ignoreRev: 'HEAD' }, 'write');
  await check({ ignoreRevsFile: [join(repo.path, 'list')] }, 'write');
  repo.write({ wide: Buffer.from(`\ufeff${reformat}\r\n`, 'utf16le') });
  await check({ ignoreRevsFile: 'wide' }, 'write');
  repo.git('config', 'blame.ignoreRevsFile', 'absent');
  await check({}, 'reformat');
  repo.git('config', 'blame.ignoreRevsFile', 'list');
  await check({}, 'write');
  await check({ ignoreRevsFile: '' }, 'reformat');

  await t.rejects(read(repo.path, '', { ignoreRev: ['HEAD', 'nope'] }), {
    code: 'NOT_FOUND',
    message: /nope/,
  });
  await t.rejects(read(repo.path, '', { ignoreRevsFile: 'absent' }), { code: 'NOT_FOUND' });
  await t.rejects(read(repo.path, '', { ignoreRevsFile: 'bad' }), { code: 'BAD_RECORD', line: 2 });
  t.throws(() => annotatePath(repo.path, { ignoreRev: [1] }), { code: 'BAD_OPTION' });
});

t.test(
  'with ignoreWhitespace, an uncommitted change of white space keeps the revision',
  async (t) => {
    const repo = new GitRepository();
    repo.commit('1', { f: 'a\nb\nc\n', g: 'g\n', old: text('old') });
    repo.git('mv', 'old', 'new');
    repo.write({ f: 'top\n  a\nB\nc ', g: ' g\n', new: `\t${text('old')}` });
    const options = { ignoreWhitespace: true };
    await assertLines(t, repo.path, 'f', options, [
      'top: uncommitted',
      '  a: 1',
      'B: uncommitted',
      'c : 1',
    ]);
    await assertLines(t, repo.path, 'g', options, [' g: 1']);
    t.has((await read(repo.path, 'new', options))[0], {
      line: 1,
      text: '\tline 0 of the file old',
      revision: { summary: '1' },
      committedPath: 'old',
    });
  },
);

t.test('a graft or a replacement is no cut, and a diff driver has no say', async (t) => {
  const repo = new GitRepository();
  const first = repo.commit('1', { '.gitattributes': '* diff=mine\n', f: 'a\n' });
  repo.commit('2', { f: 'a\nb\n' });
  const last = repo.commit('3', { f: 'a\nb\nc\n' });
  repo.git('config', 'diff.mine.binary', 'true');
  repo.git('config', 'diff.mine.textconv', 'tac');
  await assertLines(t, repo.path, 'f', {}, ['a: 1', 'b: 2', 'c: 3']);
  repo.write({ '.git/info/grafts': `${last} ${first}\n` });
  await assertLines(t, repo.path, 'f', {}, ['a: 1', 'b: 3', 'c: 3']);
  repo.write({ '.git/info/grafts': null });
  repo.git('replace', '--graft', 'HEAD~');
  await assertLines(t, repo.path, 'f', {}, ['a: 2', 'b: 2', 'c: 3']);
});

t.test('an Arch tree refuses the options that would change its answer', async (t) => {
  const tree = join(ROOT, 'examples/sample/tree');
  const archives = [join(ROOT, 'examples/sample/archive')];
  for (const options of [{ ignoreWhitespace: true }, { ignoreRev: 'patch-1' }]) {
    await t.rejects(read(tree, '', { archives, ...options }), {
      code: 'BAD_OPTION',
      message: /in an Arch tree/,
    });
  }
  const harmless = { firstParent: true, noMailmap: true, ignoreWhitespace: false, ignoreRev: [] };
  t.strictSame(
    await read(tree, 'lib', { archives, ...harmless }),
    await read(tree, 'lib', { archives }),
  );
});

t.test('a version that the repository has lost is an error', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { f: 'a\n' });
  const lost = repo.git('rev-parse', 'HEAD:f').toString().trim();
  repo.commit('2', { f: 'a\nb\n' });
  rmSync(join(repo.path, '.git/objects', lost.slice(0, 2), lost.slice(2)));
  for (const scope of ['', 'f'])
    await t.rejects(read(repo.path, scope), { code: 'TOOL_FAILED', message: new RegExp(lost) });
});

t.test('a repository with SHA-256 hashes', needsGit('2.29'), async (t) => {
  const repo = new GitRepository();
  rmSync(join(repo.path, '.git'), { recursive: true });
  repo.git('init', '-q', '--object-format=sha256');
  repo.commit('1', { old: text('f') });
  repo.commit('2', { old: null, f: text('f', 9) });
  const expected = blame(repo);
  t.equal(new Set(expected.f).size, 2);
  for (const scope of ['', 'f']) t.strictSame(hashes(await read(repo.path, scope)), expected);
});
