import fs, { chmodSync, rmSync, statSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { createPatch } from 'diff';
import { applyDiff, groupFilesSync, parseDiff, parseDiffSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { needs, revstream, scratch } from '../../helpers/tools.js';
import { plant, treeOf } from '../../helpers/trees.js';

const folder = scratch();
const labels = (from, to) => `--- ${from}\n+++ ${to}\n`;
const A_TO_B = '@@ -1 +1 @@\n-a\n+b\n';
const edit = (name) => labels(`a/${name}`, `b/${name}`) + A_TO_B;
const add = (name) => `${labels('/dev/null', `b/${name}`)}@@ -0,0 +1 @@\n+new\n`;
const remove = (name) => `${labels(`a/${name}`, '/dev/null')}@@ -1 +0,0 @@\n-a\n`;
const git = (name, lines) => `diff --git a/${name} b/${name}\n${lines}`;
const link = (name, target) =>
  git(name, `new file mode 120000\n${add(name).replace('new', target)}\\ No newline\n`);
const orders = (text) => `*** Begin Patch\n${text}*** End Patch\n`;

async function applied(tree, diff, options) {
  await applyDiff(plant(tree, folder), diff, options);
  return treeOf(folder);
}

async function assertRefused(t, tree, diff, error, options) {
  await t.rejects(applied(tree, diff, options), error);
  t.strictSame(treeOf(folder), tree, 'nothing changed');
}

t.test('the diff may be text, bytes, a stream or events', async (t) => {
  const diff = edit('f');
  for (const source of [
    diff,
    new TextEncoder().encode(diff),
    gzipSync(diff),
    Readable.from([...diff]),
    new Blob([diff]).stream(),
    parseDiffSync(diff),
    groupFilesSync(parseDiffSync(diff)),
    Readable.from([diff]).pipe(parseDiff()),
  ]) {
    t.strictSame(await applied({ f: 'a\n' }, source), { f: 'b\n' });
  }
  for (const options of [{ hunks: false }, { lines: false }]) {
    await assertRefused(t, {}, parseDiffSync(add('f'), options), { code: 'BAD_EVENT' });
  }
  const damaged = parseDiffSync(`${diff}+more\n`, { onError: 'emit' });
  await assertRefused(t, { f: 'a\n' }, damaged, { code: 'BAD_HUNK' });
  await t.rejects(applyDiff(folder, 5), { code: 'BAD_OPTION' });
  await t.rejects(applyDiff(join(folder, 'none'), diff), { code: 'NOT_FOUND' });
  const stop = new AbortController();
  setImmediate(() => stop.abort());
  const stalled = applyDiff(folder, new PassThrough(), { signal: stop.signal });
  await t.rejects(stalled, { name: 'AbortError' });
});

t.test('the result tells what changed, and check changes nothing', async (t) => {
  const tree = { f: 'x\ny\na\n', gone: 'a\n' };
  const result = await applyDiff(plant(tree, folder), edit('f') + remove('gone'), { check: true });
  const hunk = { line: 1, offset: 0, repaired: false, fuzzy: false };
  t.strictSame(result, {
    files: [
      { status: 'modified', oldPath: 'f', newPath: 'f', hunks: [{ ...hunk, line: 3, offset: 2 }] },
      { status: 'deleted', oldPath: 'gone', newPath: null, hunks: [hunk] },
    ],
    notices: [],
  });
  t.strictSame(treeOf(folder), tree);
});

t.test('names lose a prefix, unless they plainly have none', async (t) => {
  const tree = { f: 'a\n', 'lib/f': 'a\n' };
  const created = '@@ -0,0 +1 @@\n+new\n';
  for (const [diff, changed, options] of [
    [labels('old/lib/f', 'new/lib/f') + A_TO_B, { 'lib/f': 'b\n' }],
    [labels('lib/f', 'lib/f') + A_TO_B, { 'lib/f': 'b\n' }],
    [labels('lib/f.orig', 'lib/f') + A_TO_B, { 'lib/f': 'b\n' }],
    [labels('pkg/f.orig', 'pkg/f') + A_TO_B, { f: 'b\n' }],
    [labels('./f', './f.new') + A_TO_B, { f: 'b\n' }],
    [labels('lib/f', 'lib/f') + A_TO_B, { f: 'b\n' }, { strip: 1 }],
    [edit('x/lib/f'), { 'lib/f': 'b\n' }, { strip: 2 }],
    [labels('/dev/null', 'lib/n') + created, { 'lib/n': 'new\n' }],
    [labels('/dev/null', 'pkg/n') + created, { n: 'new\n' }],
    [
      labels('/dev/null', 'd/n') + created + labels('f', 'f') + A_TO_B,
      { 'd/n': 'new\n', f: 'b\n' },
    ],
    [createPatch('d/n', '', 'new\n'), { 'd/n': 'new\n' }],
  ]) {
    t.strictSame(await applied(tree, diff, options), { ...tree, ...changed }, diff);
  }
});

t.test('include and exclude choose files, and warn of a pattern in vain', async (t) => {
  const tree = { 'a.js': 'a\n', 'lib/b.js': 'a\n', 'lib/c.md': 'a\n' };
  const diff = Object.keys(tree).map(edit).join('');
  const options = { include: '*.js', exclude: ['/a*', '*.py'] };
  const { notices } = await applyDiff(plant(tree, folder), diff, options);
  t.strictSame(treeOf(folder), { ...tree, 'lib/b.js': 'b\n' });
  t.match(notices, { length: 1, 0: { message: '--exclude *.py matched no file' } });
  const chosen = groupFilesSync(parseDiffSync(diff, options)).map(({ newPath }) => newPath);
  t.strictSame(chosen, ['b/lib/b.js']);
});

t.test('work is not overwritten, and a refusal changes nothing', async (t) => {
  const tree = { f: 'a\n', mine: 'a\nmy work\n', 'd/f': 'a\n' };
  for (const [diff, path, message] of [
    [add('mine'), 'mine', /exists already/],
    [add('d'), 'd', /folder, with d\/f in it/],
    [add('mine/x'), 'mine/x', /mine is a file/],
    [add('n') + add('n/x'), 'n/x', /n is a file/],
    [remove('mine'), 'mine', /does not know: "my work"/],
    [git('mine', 'deleted file mode 100644\n'), 'mine', /does not know/],
    [edit('none'), 'none', /no such file/],
    [edit('d'), 'd', /this is a folder/],
    [edit('f'), 'f', /line 1: hunk 1 .* expects "a\\n", and the line is "b\\n"/],
    ['diff --git a/d/f b/mine\nrename from d/f\nrename to mine\n', 'mine', /exists already/],
  ]) {
    await assertRefused(t, tree, edit('f') + diff, { code: 'DOES_NOT_APPLY', path, message });
  }
  for (const empty of ['', createPatch('f', 'a\n', 'a\n')]) {
    await assertRefused(t, tree, empty, { message: /changes nothing/ });
  }
  await assertRefused(t, tree, edit('f') + labels('a/g', 'b/g'), { code: 'TRUNCATED' });
  await assertRefused(t, tree, labels('a/f', 'b/moved') + A_TO_B, { path: 'moved' });
  await assertRefused(t, tree, add('d/'.repeat(50_000) + 'f'), { code: 'UNSAFE_PATH' });
  await assertRefused(t, tree, A_TO_B, { message: /name no file/ });
  const copy = 'diff --git a/f b/mine\nsimilarity index 100%\ncopy from f\ncopy to mine\n';
  await assertRefused(t, tree, copy, { message: /differs from f/ }, { reverse: true });
});

t.test('nothing is written outside the folder, through a symlink or into .git', async (t) => {
  const outside = plant({ f: 'a\n' });
  const tree = { out: { link: outside }, file: { link: join(outside, 'f') }, '.git/f': 'a\n' };
  const gitNames = ['.git', '.GIT', '.git. ', 'git~1', '.g\u200cit', 'd/.git', '.git::$X'];
  for (const diff of [
    ...['../x', 'd/../../x', '..\\x', 'out/x', '.git\\x'].map(add),
    ...gitNames.map((name) => add(`${name}/x`)),
    ...['out/f', 'file', '.git/f'].flatMap((name) => [edit(name), remove(name)]),
    labels(`${outside}/f`, `${outside}/f`) + A_TO_B,
    link('new', outside) + add('new/x'),
    add('new/x') + link('new', outside),
    link('.gitmodules', 'x'),
    'diff --git a/out/f b/c\nsimilarity index 100%\ncopy from out/f\ncopy to c\n',
  ]) {
    await assertRefused(t, tree, diff, { code: 'UNSAFE_PATH' });
  }
  t.strictSame(treeOf(outside), { f: 'a\n' });
  rmSync(join(folder, '.git'), { recursive: true });
});

t.test('a last added line without its end needs a hash, or lenient', async (t) => {
  const trimmed = edit('f').trimEnd();
  await assertRefused(t, { f: 'a\n' }, trimmed, { code: 'TRUNCATED' });
  t.strictSame(await applied({ f: 'a\n' }, trimmed, { lenient: true }), { f: 'b\n' });
  const hashed = git('f', `index 7898192..6178079 100644\n${trimmed}`);
  t.strictSame(await applied({ f: 'a\n' }, hashed), { f: 'b\n' });
});

t.test('a file keeps its permissions', async (t) => {
  chmodSync(join(plant({ f: 'a\n' }, folder), 'f'), 0o660);
  const mode = () => statSync(join(folder, 'f')).mode & 0o777;
  await applyDiff(folder, edit('f'));
  t.equal(mode(), 0o660);
  await applyDiff(folder, git('f', 'old mode 100644\nnew mode 100755\n'));
  t.equal(mode(), 0o770);
});

t.test('a write that fails at any step is undone', async (t) => {
  const tree = { f: 'a\n', 'd/e/f': 'a\n', x: 'a\n', z: { run: 'a\n' } };
  const diff = [edit('f'), remove('d/e/f'), add('d'), remove('x'), add('x/y/n'), remove('z')];
  for (const call of ['writevSync', 'renameSync', 'unlinkSync', 'mkdirSync']) {
    const real = fs[call];
    let failures = 0;
    for (let hasFailed = true; hasFailed; failures += Number(hasFailed)) {
      plant(tree, folder);
      let left = failures;
      const full = Object.assign(new Error('ENOSPC: no space'), { code: 'ENOSPC', syscall: call });
      fs[call] = (...args) => {
        if (left-- === 0) throw full;
        return real(...args);
      };
      syncBuiltinESMExports();
      const result = await applyDiff(folder, diff.join('')).catch((error) => error);
      fs[call] = real;
      syncBuiltinESMExports();
      hasFailed = result.code === 'IO_FAILED';
      t.strictSame(treeOf(folder), hasFailed ? tree : { f: 'b\n', d: 'new\n', 'x/y/n': 'new\n' });
    }
    t.ok(failures >= 2, call);
  }
});

t.test('binary patches', needs('git'), async (t) => {
  const repository = new GitRepository();
  const old = `\0${Array.from({ length: 30_000 }, (_, at) => at).join()}`;
  repository.commit('First', { f: old });
  repository.write({ f: `${old}!` });
  const delta = repository.git('diff', '--binary').toString();
  t.match(delta, /^delta /m);
  t.strictSame(await applied({ f: old }, delta), { f: `${old}!` });
  await assertRefused(t, { f: `${old}!` }, delta, { message: /applied already/ });
  const limit = { code: 'LIMIT_EXCEEDED', message: /maxBinarySize/ };
  await assertRefused(t, { f: old }, delta, limit, { maxBinarySize: old.length });
  await assertRefused(t, { f: old }, delta.replace(/^delta \d+/m, 'literal 9000000000'), limit);
  const understated = delta.replace(/^delta \d+/m, 'delta 3');
  await assertRefused(t, { f: old }, understated, { code: 'BAD_HUNK' });
  await assertRefused(t, { f: old }, repository.git('diff'), { message: /--binary/ });
  repository.write({ f: null });
  t.strictSame(await applied({ f: old }, repository.git('diff')), {}, 'a hash vouches for removal');
});

t.test('a submodule is an empty folder', async (t) => {
  const diff = git('m', `new file mode 160000\n${add('m').replace('new', 'Subproject commit 1')}`);
  t.strictSame(await applied({}, diff), { m: { folder: true } });
  t.strictSame(await applied({ m: { folder: true } }, diff, { reverse: true }), {});
  const moved = git(
    'm',
    `index 1..2 160000\n--- a/m\n+++ b/m\n@@ -1 +1 @@\n-Subproject commit 1\n+Subproject commit 2\n`,
  );
  const { notices } = await applyDiff(scratch(), diff + moved);
  t.match([notices.length, ...notices], [1, { code: 'SKIPPED', path: 'm' }], 'told once');
});

t.test('a mail is decoded, or else refused', async (t) => {
  const headers =
    'From: A <a@example.org>\nDate: Tue, 5 Mar 2024 10:00:00 +0000\nSubject: [PATCH] s';
  const mail = `From a@example.org Tue Mar  5 10:00:00 2024\n${headers}\nContent-Transfer-Encoding: quoted-printable\n\n---\n${edit('d/f').replace('+b\n', '+b =3D 1\n')}`;
  t.strictSame(await applied({ 'd/f': 'a\n' }, mail), { 'd/f': 'b = 1\n' });
  await assertRefused(t, { 'd/f': 'a\n' }, mail, { code: 'UNSUPPORTED_FORMAT' }, { lenient: true });
});

t.test('lenient', async (t) => {
  const lenient = { lenient: true };
  const tree = { f: 'a\n', g: 'anything' };
  const moves = '*** Delete File: g\n*** Update File: f\n*** Move to: d/h\n@@\n-a\n+b\n';
  const diff = orders(`${moves}*** Add File: n\n+1\n\n+2\n*** Update File: n\n 2\n+3\n`);
  t.strictSame(await applied(tree, diff, lenient), { 'd/h': 'b\n', n: '1\n\n2\n3\n' });
  await assertRefused(
    t,
    {},
    orders('*** Delete File: g\n'),
    { code: 'BAD_EVENT' },
    { lenient: true, reverse: true },
  );
  const twice = { f: 'x\na\nx\na\n' };
  await assertRefused(t, twice, edit('f'), { message: /both at line 2 and at line 4/ }, lenient);
  const answer = `\`\`\`diff\n${edit('f')}\`\`\`\nAlso:\n\`\`\`diff\n-c\n+d\n\`\`\`\n`;
  await assertRefused(t, tree, answer, { code: 'BAD_HUNK', line: 10 }, lenient);
});

t.test('the command lists what it did', async (t) => {
  const cwd = plant({ f: 'x\na\n', 'g\x1b': 'a\n' }, folder);
  const input = edit('f').replace('+1 @@', '+1,5 @@') + remove('g\x1b');
  const flags = ['apply', '--lenient', '--exclude', 'none'];
  t.hasStrict(revstream(flags, { cwd, input }), {
    status: 0,
    stdout: 'modified f\n  hunk 1 at line 2: repaired, moved 1 line down\ndeleted  "g\\033"\n',
    stderr:
      'revstream: standard input: line 3: recounted this hunk as @@ -1 +1 @@\nrevstream: --exclude none matched no file\n',
  });
  t.match(revstream(['apply', '--directory', cwd], { input: add('f') }), {
    status: 1,
    stderr: /^revstream: f: this file exists already\n$/,
  });
  const output = join(cwd, 'counts');
  const counting = ['diff', '-f', 'numstat', '--path', '*.js', '--path', 'f', '--output', output];
  t.match(revstream(counting, { input: edit('f') }).stderr, /--path \*\.js matched no file/);
  t.equal(treeOf(cwd).counts, '1\t1\tf\n');
});
