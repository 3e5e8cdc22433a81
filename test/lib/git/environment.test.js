import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotatePath, readGitLog } from 'revstream';
import t from 'tap';
import { runGit } from '../../../dist/lib/git/run.js';
import { setEnvironment } from '../../helpers/environment.js';
import { GitRepository, hasGit, needsGit } from '../../helpers/git.js';
import { scratch } from '../../helpers/tools.js';

const read = (folder, options) => readGitLog(folder, options).toArray();

t.test('a pre-receive hook sees what is pushed, in its own repository alone', async (t) => {
  const [source, other, work] = [new GitRepository(), new GitRepository(), scratch()];
  source.commit('Old', { a: '1\n' });
  other.commit('Other');
  const target = join(work, 'with:colon.git');
  source.git('clone', '-q', '--bare', '.', target);
  source.commit('Pushed', { a: '2\n' });
  writeFileSync(
    join(work, 'hook.mjs'),
    `import { readGitLog } from ${JSON.stringify(import.meta.resolve('revstream'))};
    const [before, after, other] = process.argv.slice(2);
    const read = (folder, revision) => readGitLog(folder, { revision, diffs: true })
      .map((event) => event.summary ?? event.type).toArray().catch(({ code }) => code);
    const asked = [read('.', before + '..' + after), read(other), read(other, after), read(other, before)];
    console.log(JSON.stringify(await Promise.all(asked)));`,
  );
  const hook = join(target, 'hooks/pre-receive');
  const command = `'${process.execPath}' '${work}/hook.mjs' $old $new '${other.path}'`;
  writeFileSync(hook, `#!/bin/sh\nread old new ref\n${command} > '${work}/seen'\n`, {
    mode: 0o755,
  });
  source.git('push', '-q', target, 'main');
  t.same(JSON.parse(readFileSync(join(work, 'seen'))), [
    ['Pushed', 'file', 'hunk', 'file-end'],
    ['Other'],
    'NOT_FOUND',
    'NOT_FOUND',
  ]);
});

t.test("a diff driver's settings change nothing", async (t) => {
  const repo = new GitRepository();
  const text = 'heading\n 1\n 2\n 3\n 4\n 5\n';
  repo.commit('One', { '.gitattributes': 'a diff=one\nb diff=T.wo\n', a: text, b: text });
  repo.commit('Two', { a: `${text} 6\n`, b: `${text} 6\n` });
  const expected = await read(repo.path, { diffs: true });
  repo.git('config', 'diff.one.binary', 'true');
  repo.git('config', 'diff.T.wo.xfuncname', '^ 1');
  t.match(repo.git('show').toString(), /Binary files.*@@ +1\n/s);
  t.strictSame(await read(repo.path, { diffs: true }), expected);
});

t.test('a graft gives its parents, and is no end of a shallow clone', async (t) => {
  const repo = new GitRepository();
  const [one, , three, four] = ['1', '2', '3', '4'].map((a) => repo.commit(a, { a }));
  for (const [grafts, expected] of [
    [`${three} ${one}`, [[three], [one], []]],
    [three, [[three], []]],
  ]) {
    repo.write({ '.git/info/grafts': `${grafts}\n` });
    t.strictSame(
      (await read(repo.path, { revision: four })).map(({ parents, refs }) => [parents, refs]),
      expected.map((parents) => [parents, undefined]),
    );
  }
});

t.test('gits that run side by side ask for the drivers once', async (t) => {
  const repo = new GitRepository();
  repo.commit('One', { a: '1\n' });
  const trace = join(scratch(), 'trace');
  setEnvironment(t, { GIT_TRACE: trace });
  const stop = new AbortController();
  const readDiffs = (signal) => read(repo.path, { diffs: true, signal });
  const [one, other] = await Promise.all([readDiffs(), readDiffs()]);
  t.strictSame(one, other);
  t.equal(readFileSync(trace, 'utf8').match(/--get-regexp/g).length, 1);
  const [stopped, going] = [readDiffs(stop.signal), readDiffs()];
  setImmediate(() => stop.abort());
  await t.rejects(stopped, { name: 'AbortError' });
  t.strictSame(await going, one, 'and none fails with the one that asked');
});

t.test('attr.tree changes nothing', async (t) => {
  const repo = new GitRepository();
  const binary = repo.commit('One', { '.gitattributes': 'a binary\n', a: '1\n' });
  repo.commit('Two', { '.gitattributes': null, a: '2\n' });
  const expected = await read(repo.path, { diffs: true });
  repo.git('config', 'attr.tree', binary);
  t.equal(/Binary files/.test(repo.git('show')), hasGit('2.43'), 'git heeds it from 2.43 on');
  t.equal(String(await runGit(repo.path, ['config', 'attr.tree'])), '\n', 'our git has none');
  t.strictSame(await read(repo.path, { diffs: true }), expected);
});

t.test('safe.bareRepository allows what is named', needsGit('2.38'), async (t) => {
  const [source, home] = [new GitRepository(), scratch()];
  source.commit('One', { 'lib/a': '1\n' });
  const hub = join(source.path, 'hub.git');
  source.git('clone', '-q', '--bare', '.', hub);
  mkdirSync(join(hub, 'inside'));
  const annotated = (path) => annotatePath(path).toArray();
  const lines = await annotated(hub);
  t.match(lines, [{ path: 'lib/a', revision: { summary: 'One' } }]);
  await t.rejects(annotated(join(hub, 'inside')), { code: 'NOT_FOUND' }, 'found, by default');

  writeFileSync(join(home, '.gitconfig'), '[safe]\nbareRepository = explicit\n');
  setEnvironment(t, { HOME: home });
  t.match(await read(hub, { diffs: true }), [{ summary: 'One' }]);
  t.strictSame(await annotated(hub), lines);
  t.strictSame(await annotated(join(hub, 'lib/a')), lines);
  const refusal = { code: 'TOOL_FAILED', message: /only if it is named/ };
  await t.rejects(read(join(hub, 'inside')), refusal);
  await t.rejects(annotated(join(hub, 'inside')), refusal);
  await t.rejects(annotated(join(hub, 'config')), refusal);

  const before = process.cwd();
  process.chdir(hub);
  t.teardown(() => process.chdir(before));
  await t.rejects(annotated('lib/a'), refusal);
  setEnvironment(t, { GIT_DIR: '.' });
  t.strictSame(await annotated('lib/a'), lines, 'as in a hook');
  t.match(await read('inside'), [{ summary: 'One' }]);
});
