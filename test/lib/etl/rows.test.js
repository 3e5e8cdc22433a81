import { chmodSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  exportToGit,
  fileChanges,
  fileChangesSync,
  parseDiffSync,
  parseLogSync,
  readLog,
} from 'revstream';
import t from 'tap';
import { ArchHome } from '../../helpers/arch.js';
import { Imported } from '../../helpers/arch-export.js';
import { commitHistory } from '../../helpers/arch-history.js';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { madeArchLog } from '../../helpers/made-log.js';
import { through } from '../../helpers/streams.js';
import { needs, parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const lines = (word) => Array.from({ length: 20 }, (_, index) => `${word} ${index}\n`).join('');

const repo = new GitRepository();
const link = (name, target) => {
  rmSync(join(repo.path, name), { force: true });
  symlinkSync(target, join(repo.path, name));
};
const first = repo.commit('Start', {
  'lib/{a}/old.c': lines('old'),
  'tab\tand "quote" é\n': 'odd\n',
  'image.bin': '\0\x01',
  'to-link': 'one\ntwo\n',
  'same-link': 'target',
  'binary-link': '\0',
  script: 'x\n',
  empty: '',
});
repo.git('checkout', '-qb', 'side');
repo.commit('Side', { side: 'side\n', script: 'side\n' });
repo.git('checkout', '-q', 'main');
for (const name of ['to-link', 'same-link', 'binary-link']) link(name, 'target');
chmodSync(join(repo.path, 'script'), 0o755);
repo.commit('', {
  'lib/{a}/old.c': null,
  'lib/new.c': `${lines('old')}more`,
  'image.bin': '\0\x02',
});
repo.git('merge', '-q', '--no-commit', 'side');
repo.commit('Merge', { script: 'by hand\n' });
repo.commit('Nothing');
repo.git('update-index', '--add', '--cacheinfo', `160000,${first},module`);
mkdirSync(join(repo.path, 'module'));
repo.commit('Last', { empty: null, 'tab\tand "quote" é\n': null, 'moved\t': 'odd\n' });

/** What git says, in the form that needs no quoting. */
function numstat(run, ...flags) {
  const output = run('log', '--numstat', '-z', '--format=%x01%H', ...flags).toString();
  return output.split('\x01').flatMap((record) => {
    const files = record.slice(40).matchAll(/(\d+|-)\t(\d+|-)\t(?:\0([^\0]+)\0)?([^\0]+)\0/g);
    return Array.from(files, ([, added, deleted, oldPath = null, path]) => ({
      id: record.slice(0, 40),
      path,
      oldPath,
      added: added === '-' ? null : Number(added),
      deleted: added === '-' ? null : Number(deleted),
      binary: added === '-',
    }));
  });
}
const git = repo.git.bind(repo);
const counted = (rows) =>
  rows.map(({ id, path, oldPath, added, deleted, binary }) => ({
    id,
    path,
    oldPath,
    added,
    deleted,
    binary,
  }));
const rowsOf = (path, options) => readLog(path, { rows: 'files', ...options }).toArray();

t.test('the rows equal git log --numstat', async (t) => {
  const rows = await rowsOf(repo.path);
  t.strictSame(counted(rows), numstat(git));
  t.strictSame(rows.at(-1), {
    type: 'file-change',
    id: first,
    date: '2024-03-05T10:00:00Z',
    creator: 'Test Author',
    email: 'author@example.org',
    path: 'to-link',
    oldPath: null,
    status: 'added',
    added: 2,
    deleted: 0,
    binary: false,
  });
  t.strictSame(
    counted(await rowsOf(repo.path, { firstParent: true })),
    numstat(git, '--first-parent', '-m'),
  );
  t.strictSame(await readLog(repo.path, { diffs: true }).pipe(fileChanges()).toArray(), rows);
  for (const flags of [
    '-p',
    '--cc',
    '-p --stat=30',
    '-p --numstat',
    '--raw --numstat',
    '-p --binary',
  ]) {
    t.strictSame(fileChangesSync(parseLogSync(git('log', ...flags.split(' ')))), rows, flags);
  }
  for (const flags of ['--numstat', '-m --numstat', '-m -p']) {
    const input = git('log', ...flags.split(' '));
    const given = parseNdjson(revstream(['log', '--rows', 'files'], { input }).stdout);
    t.strictSame(counted(given), numstat(git, ...(flags.includes('-m') ? ['-m'] : [])), flags);
  }
});

t.test('what only a listing or only a repository can tell', async (t) => {
  const moved = new GitRepository();
  moved.commit('One', { 'a.bin': '\0', 'a => b': 'arrow\n' });
  moved.commit('Two', { 'a.bin': null, 'b.bin': '\0' });
  const expected = numstat(moved.git.bind(moved));
  t.strictSame(counted(await rowsOf(moved.path)), expected);
  t.strictSame(
    counted(fileChangesSync(parseLogSync(moved.git('show', '-p', '--stat')))),
    expected.slice(0, 1),
  );
});

t.test('what a log does not tell is null, or is refused', async (t) => {
  const rowsIn = (...flags) => fileChangesSync(parseLogSync(git('show', first, ...flags)));
  t.has(rowsIn('--name-status')[0], { status: 'added', added: null, deleted: null });
  t.has(rowsIn('--numstat').at(-1), { status: null, added: 2 });
  t.throws(() => rowsIn('--stat=20'), { code: 'UNSUPPORTED_FORMAT', message: /--numstat/ });
  t.throws(() => fileChangesSync(parseDiffSync(git('diff', first))), { code: 'BAD_EVENT' });
  await t.rejects(through([git('log')], fileChanges()), { code: 'BAD_EVENT' });
  t.match(revstream(['log', '--rows', 'files'], { input: git('log') }), {
    stderr: /--numstat or -p/,
  });
  t.has(fileChangesSync(parseLogSync(madeArchLog(0))), [{ path: 'src/part0.c', added: null }]);
});

t.test('the rows before a fault are given', async (t) => {
  const path = join(scratch(), 'log');
  writeFileSync(path, `${git('show', first, '--numstat')}\ncommit ${first}\nAuthor: cut`);
  const { status, stdout } = revstream(['log', path, '--rows', 'files']);
  t.same([status, counted(parseNdjson(stdout))], [1, numstat(git, first)]);
});

long.test('an Arch archive has the rows of its export to git', needs('tla'), async (t) => {
  const home = new ArchHome();
  const archive = home.makeArchive();
  commitHistory(home);
  const tree = home.get('dev@example.org--test/app--stable--1.0');
  tree.move('new', 'newer').commit('Move again');
  tree.commit('Add', { 'newer/logo': '\0logo' });
  tree.move('newer', 'newest').commit('And again');
  const imported = new Imported(
    Buffer.concat(await exportToGit([archive], { onNotice: () => {} }).toArray()),
  );
  const rows = await rowsOf(archive);
  // Git guesses renames from contents, so it is asked about the two paths that each row names.
  for (const [id, hash] of Object.entries(imported.hashes)) {
    const own = rows.filter((row) => row.id === id);
    const touched = imported.git('show', '-z', '--format=', '--name-only', '--no-renames', hash);
    t.same(
      [...new Set(own.flatMap(({ path, oldPath }) => [path, oldPath ?? path]))].sort(),
      touched
        .split('\0')
        .filter((path) => path && !path.endsWith('.gitignore'))
        .sort(),
      id,
    );
    const plain = numstat(imported.git.bind(imported), '-1', '--no-renames', hash);
    for (const { path, oldPath, added, deleted, binary } of own) {
      if (oldPath === null) {
        t.has(
          plain.find((row) => row.path === path),
          { added, deleted, binary },
          path,
        );
      } else {
        const counts = imported.git('diff', '--numstat', `${hash}^:${oldPath}`, `${hash}:${path}`);
        const same = binary ? /^(-\t-|$)/ : added + deleted === 0 ? /^$/ : `${added}\t${deleted}\t`;
        t.match(counts, same, path);
      }
    }
  }
  t.has(
    rows.find(({ path }) => path === 'newest/logo'),
    { oldPath: 'newer/logo', binary: true },
  );
});
