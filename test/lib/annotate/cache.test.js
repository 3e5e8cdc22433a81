// A cache changes the time, and never the answer. SEED=n starts from another seed.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotatePath } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { commitToGit, origins, planHistory, randomSource } from '../../helpers/history.js';
import { long } from '../../helpers/long.js';
import { commitWithMerges } from '../../helpers/merge-history.js';
import { programPath, runNode, scratch } from '../../helpers/tools.js';

/** Gives the events, and how many revisions were read for them. */
async function read(path, options) {
  let revisions = 0;
  const onProgress = (count) => (revisions = count);
  return { events: await annotatePath(path, { ...options, onProgress }).toArray(), revisions };
}

async function assertSame(t, path, cache, options, label) {
  const cached = await read(path, { ...options, cache });
  const plain = await read(path, options);
  t.equal(JSON.stringify(cached.events), JSON.stringify(plain.events), label);
  return cached;
}

const firstSeed = Number(process.env.SEED ?? 1);
const histories = Number(process.env.HISTORIES ?? 5);
for (let seed = firstSeed; seed < firstSeed + histories; seed++) {
  long.test(`from commit to commit of a random history, seed ${seed}`, async (t) => {
    const repo = commitWithMerges(new GitRepository(), seed, 60);
    const commits = repo.git('rev-list', '--reverse', 'HEAD').toString().trim().split('\n');
    const ignoreRev = commits.filter((_, index) => index % 5 === 0);
    const rules = [
      { findCopies: true },
      {},
      { ignoreRev },
      { firstParent: true },
      { ignoreWhitespace: true },
    ][seed % 5];
    const [random, cache] = [randomSource(seed), join(scratch(), 'cache')];
    // Neighbours in the list are often on other branches, and a step back is a force-push.
    for (let at = commits.length >> 1; at < commits.length - 1; at += random(14) - 3) {
      const exclude = random(4) ? [] : 'f1*';
      await assertSame(
        t,
        repo.path,
        cache,
        { ...rules, exclude, revision: commits.at(at) },
        `at ${at}`,
      );
    }
    await assertSame(t, repo.path, cache, rules, 'at the last');
  });
}

t.test('only new history is read, even for a file that an old branch changed', async (t) => {
  const repo = commitToGit(new GitRepository(), planHistory({ revisions: 40, files: 4 }));
  const cache = join(scratch(), 'new/folder/cache');
  const [path] = repo.git('ls-files').toString().split('\n');
  repo.git('branch', 'side');
  repo.commit('main', { other: 'o\n' });
  t.ok((await read(repo.path, { cache })).revisions > 40);
  t.equal((await read(repo.path, { cache })).revisions, 0);
  repo.git('checkout', '-q', 'side');
  repo.commit('side', { [path]: `new\n${readFileSync(join(repo.path, path))}` });
  repo.git('checkout', '-q', 'main');
  repo.git('merge', '-q', '--no-edit', 'side');
  const { revisions } = await assertSame(t, repo.path, cache, {});
  t.ok(revisions <= 5, `${revisions} revisions`);
  t.same(readdirSync(join(cache, '..')), ['cache']);
});

t.test('what changes the answer though the commit stays', async (t) => {
  const repo = new GitRepository();
  const cache = join(scratch(), 'cache');
  const first = repo.commit('1', { f: 'a\n' });
  repo.commit('2', { f: 'a\nb\n' });
  const last = repo.commit('3', { f: ' a\nb\nc\n' });
  const lines = async (options) => (await read(repo.path, { cache, ...options })).events;
  const summaries = async (options) =>
    (await lines(options)).map(({ revision }) => revision?.summary).join('');
  t.equal(await summaries(), '323');
  t.equal(await summaries({ ignoreWhitespace: true }), '123');
  t.equal(await summaries({ lines: '2,2' }), '2');
  t.equal(await summaries(), '323');
  repo.write({ '.mailmap': 'Mapped <author@example.org>\n', f: 'top\n a\nb\nc\n' });
  t.match(await lines(), [{ uncommitted: true }, { revision: { creator: 'Mapped' } }]);
  repo.write({ '.git/info/grafts': `${last} ${first}\n` });
  t.equal(await summaries(), '333');
});

t.test('a cache that is damaged, or whose commit is gone, is rebuilt', async (t) => {
  const repo = new GitRepository();
  const cache = join(scratch(), 'cache');
  repo.commit('1', { f: 'a\n' });
  repo.commit('2', { f: 'a\nb\n' });
  await read(repo.path, { cache });
  const whole = readFileSync(cache, 'latin1');
  for (const damaged of ['', whole.slice(0, 100), whole.replace(/\[\d,1,/, '[0,1,')]) {
    writeFileSync(cache, damaged, 'latin1');
    t.same(origins((await read(repo.path, { cache })).events), { f: ['a: 1', 'b: 2'] });
    t.equal(readFileSync(cache, 'latin1'), whole);
  }
  const other = new GitRepository();
  other.commit('other', { f: 'a\nb\n' });
  t.same(origins((await read(other.path, { cache })).events), { f: ['a: other', 'b: other'] });

  for (const taken of [join(repo.path, 'f'), repo.path]) {
    await t.rejects(read(repo.path, { cache: taken }), {
      code: 'BAD_OPTION',
      message: /would replace/,
    });
  }
  t.equal(readFileSync(join(repo.path, 'f'), 'utf8'), 'a\nb\n');
});

long.test('a shallow clone that is deepened', async (t) => {
  const repo = commitToGit(new GitRepository(), planHistory({ revisions: 10, files: 4 }));
  const [clone, cache] = [scratch(), join(scratch(), 'cache')];
  repo.git('clone', '-q', '--depth=3', `file://${repo.path}`, clone);
  await assertSame(t, clone, cache, {});
  repo.git('-C', clone, 'fetch', '-q', '--unshallow');
  await assertSame(t, clone, cache, {});
});

t.test('a kill within the write leaves the earlier cache whole', async (t) => {
  const repo = new GitRepository();
  const [cache, killer] = [join(scratch(), 'cache'), join(scratch(), 'killer.cjs')];
  repo.commit('One', { a: '1\n' });
  await read(repo.path, { cache });
  const earlier = readFileSync(cache);
  repo.commit('Two', { a: '1\n2\n' });
  writeFileSync(
    killer,
    `const fs = require('node:fs');
    const write = fs.writeFileSync;
    fs.writeFileSync = (path, data) => {
      if (!String(path).startsWith(${JSON.stringify(cache)})) return write(path, data);
      write(path, data.subarray(0, data.length / 2));
      process.kill(process.pid, 'SIGKILL');
    };`,
  );
  const command = [programPath('revstream'), 'annotate', repo.path, '--cache', cache];
  t.equal(runNode(['--require', killer, ...command]).signal, 'SIGKILL');
  t.same(readFileSync(cache), earlier);
  await assertSame(t, repo.path, cache, {});
});
