import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotatePath } from 'revstream';
import t from 'tap';
import { GitRepository, needsGit } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { ofType } from '../../helpers/streams.js';
import { scratch } from '../../helpers/tools.js';

const STEPS = 7;

// One file is renamed and edited in every commit, and another only edited.
const repo = new GitRepository();
repo.git('config', 'uploadpack.allowFilter', 'true');
repo.git('config', 'uploadpack.allowAnySHA1InWant', 'true');
const text = (name, count) =>
  Array.from({ length: count }, (_, line) => `line ${line} of ${name}\n`).join('');
repo.commit('0', { 'lib/0': text('lib', 20) });
for (let step = 1; step <= STEPS; step++) {
  const files = { [`lib/${step - 1}`]: null, [`lib/${step}`]: text('lib', 20 + step) };
  repo.commit(String(step), { ...files, 'docs/a': text('docs', step) });
}

const read = (root, path, options) => annotatePath(join(root, path), options).toArray();

/** A bare clone, and a count of its fetches. */
function cloneWith(filter) {
  const [path, log] = [scratch(), join(scratch(), 'fetches')];
  writeFileSync(log, '');
  repo.git('clone', '-q', '--bare', `--filter=${filter}`, `file://${repo.path}`, path);
  const git = (...args) => repo.git('-C', path, ...args).toString();
  git('config', 'remote.origin.uploadpack', `echo >>'${log}'; git-upload-pack`);
  return { path, git, fetches: () => readFileSync(log).length };
}

t.test('only what a file needs is fetched, in two batches', needsGit('2.27'), async (t) => {
  const { path, git, fetches } = cloneWith('blob:none');
  const expected = await read(repo.path, `lib/${STEPS}`);
  t.strictSame(await read(path, `lib/${STEPS}`), expected);
  t.equal(fetches(), 2);
  t.equal(git('rev-list', '--objects', '--missing=print', 'HEAD').match(/^\?/gm).length, STEPS);

  git('config', 'remote.origin.url', join(scratch(), 'gone'));
  t.strictSame(await read(path, 'lib'), expected, 'then it needs no remote');
  await t.rejects(read(path, 'docs'), { message: /partial clone.*clone without --filter/ });
});

t.test('a whole clone without trees', needsGit('2.30'), async (t) => {
  const { path, fetches } = cloneWith('tree:0');
  t.strictSame(await read(path, ''), await read(repo.path, ''));
  t.ok(fetches() <= 4, `${fetches()} fetches`);
});

long.test('copies cannot be foreseen, and a notice says so', async (t) => {
  const events = await read(cloneWith('blob:none').path, 'lib', { findCopies: true });
  t.match(ofType(events, 'notice'), [{ message: /partial clone.*without --filter/ }]);
  t.strictSame(ofType(events, 'annotation'), await read(repo.path, 'lib', { findCopies: true }));
});
