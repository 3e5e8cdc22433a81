import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readGitLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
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
  writeFileSync(hook, `#!/bin/sh\nread old new ref\n${command} > '${work}/seen'\n`);
  chmodSync(hook, 0o755);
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
