import { copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { loadLog, readLog } from 'revstream';
import t from 'tap';
import { execute, idsIn, newDatabase, query, Sqlite, tablesOf } from '../../helpers/database.js';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { madeCommit, madeLog } from '../../helpers/made-log.js';
import { copyArchive, DEVEL, SAMPLE, STABLE } from '../../helpers/sample.js';
import { revstream, ROOT, scratch } from '../../helpers/tools.js';

const repo = new GitRepository(join(scratch(), 'app.git'));
const first = repo.commit('Start', { "it's": 'a\nb\n', '@types/a.d.ts': 'c\n', logo: '\0' });
repo.git('checkout', '-qb', 'side');
const side = repo.commit('Side\n\nWhy.\n\nAcked-by: Bo\nAcked-by: Bo', {
  "it's": null,
  new: 'a\nb\n',
});
repo.git('checkout', '-q', 'main');
const main = repo.commit('12', { '@types/a.d.ts': 'd\ne\n' });
repo.git('merge', '-q', '-m', 'Merge', 'side');
const merge = String(repo.git('rev-parse', 'HEAD')).trim();

function save(bytes) {
  const path = join(scratch(), 'app');
  writeFileSync(path, bytes);
  return path;
}

async function loaded(source, options) {
  const database = newDatabase();
  await loadLog(database, source, options);
  return database;
}

const whole = await loaded(repo.path);

t.test('the tables, with their types', async (t) => {
  const rowsOf = (table, id) => query(whole, `SELECT * FROM ${table} WHERE id = ?`, id);
  const [author, committer] = ['Author', 'Committer'].map((role) => [
    `Test ${role}`,
    `${role.toLowerCase()}@example.org`,
  ]);
  const date = '2024-03-05T12:00:00Z';
  t.strictSame(rowsOf('revisions', main), [
    ['app', main, date, '+01:00', ...author, '12', '', ...committer, date, 2, 1],
  ]);
  t.strictSame(rowsOf('file_changes', first), [
    ['app', first, '@types/a.d.ts', null, 'added', 1, 0, 0, 0],
    ['app', first, "it's", null, 'added', 2, 0, 0, 1],
    ['app', first, 'logo', null, 'added', null, null, 1, 2],
  ]);
  t.strictSame(rowsOf('file_changes', side), [['app', side, 'new', "it's", 'renamed', 0, 0, 0, 0]]);
  t.strictSame(
    rowsOf('trailers', side),
    [0, 1].map((at) => ['app', side, 'Acked-by', 'Bo', at]),
  );
  t.strictSame(
    rowsOf('parents', merge),
    [main, side].map((id, at) => ['app', merge, at, id]),
  );
  t.strictSame(
    [rowsOf('revisions', merge)[0].slice(-2), rowsOf('file_changes', merge)],
    [[0, 0], []],
  );
  for (const sql of [
    "file_changes WHERE path = 'a'",
    "revisions WHERE email = 'a'",
    "revisions WHERE date > '2024'",
    "parents WHERE parent = 'a'",
    "revisions JOIN trailers USING (id) WHERE name = 'a'",
  ]) {
    t.notMatch(
      query(whole, `EXPLAIN QUERY PLAN SELECT * FROM ${sql}`).join(),
      /SCAN|AUTOMATIC/,
      sql,
    );
  }
});

t.test('a saved log gives the tables of its repository', async (t) => {
  for (const flags of [
    ['--raw', '--numstat', '--format=raw'],
    ['-p', '--format=fuller', '--parents'],
    ['--raw', '--numstat', '-c', '--format=raw'],
  ]) {
    const database = await loaded(save(gzipSync(repo.git('log', ...flags))));
    t.strictSame(tablesOf(database), tablesOf(whole), flags.join(' '));
  }
  const totals = async (...flags) =>
    query(
      await loaded(save(repo.git('log', ...flags))),
      'SELECT count(added), sum(added) FROM revisions',
    )[0];
  t.same(await totals(), [0, null], 'counts that it does not tell are null');
  t.same(await totals('--name-status'), [0, null]);
  t.same(await totals('--shortstat'), [4, 5]);
  t.same(await totals('-m', '--numstat'), [4, 5], "a merge's first record counts");
});

t.test('a custom format and a mailbox', async (t) => {
  const pretty = '%H|%P|%aI|%an|%ae|%s';
  const custom = await loaded(save(repo.git('log', '--raw', '--numstat', `--format=${pretty}`)), {
    pretty,
  });
  const mails = await loaded(save(repo.git('format-patch', '--stdout', `${first}..main`)));
  const [expected, given] = [whole, custom].map(tablesOf);
  t.strictSame([given.parents, given.file_changes], [expected.parents, expected.file_changes]);
  t.strictSame(
    tablesOf(mails).file_changes,
    expected.file_changes.filter(([, id]) => id !== first),
  );
});

long.test('a commit that is too large is refused, or stepped over', async (t) => {
  const options = { maxRecordLength: 1900 };
  await t.rejects(loaded(repo.path, options), {
    code: 'LIMIT_EXCEEDED',
    message: /maxRecordLength/,
  });
  const database = await loaded(repo.path, { ...options, onError: 'emit' });
  t.same(idsIn(database), [main, merge].sort());
  await loadLog(database, repo.path);
  t.strictSame(tablesOf(database), tablesOf(whole));
});

t.test('a saved log that grows, shrinks, is damaged or lacks ids', async (t) => {
  const [log, database] = [save(''), newDatabase()];
  const night = async (text, options) => {
    writeFileSync(log, text);
    const [{ added, deleted, problems }] = await loadLog(database, log, options);
    return [added, deleted, problems];
  };
  t.same(await night(madeLog(0, 3).replace(/diff --git(?![^]*diff --git)[^]*/, '')), [3, 0, 0]);
  t.same(await night(madeLog(1, 5)), [2, 1, 0]);
  const before = tablesOf(database);
  t.strictSame(before, tablesOf(await loaded(log)), 'a record that was cut short is completed');
  const damaged = madeCommit(1).replace('Date: ', 'Date: x') + madeCommit(2);
  await t.rejects(night(damaged), { code: 'BAD_DATE' });
  t.same(await night(damaged, { onError: 'emit' }), [0, 0, 1], 'nothing is deleted');
  await t.rejects(night(''), { code: 'NOT_FOUND', message: /no revisions/ });
  await t.rejects(night(madeCommit(1) + madeCommit(1).replace('Change', 'Other')), {
    code: 'BAD_RECORD',
  });
  await t.rejects(night(repo.git('log', '--format=user:%aN%n%ct', '--raw')), { message: /add %H/ });
  t.strictSame(tablesOf(database), before);
});

t.test('an Arch archive and tree', async (t) => {
  const archive = copyArchive();
  const database = await loaded(archive);
  const rows = await readLog(archive, { rows: 'files' }).toArray();
  t.same(
    query(database, 'SELECT id, path, added FROM file_changes ORDER BY rowid'),
    rows.map(({ id, path, added }) => [id, path, added]),
  );
  const parents = Object.fromEntries(query(database, 'SELECT id, parent FROM parents'));
  t.match(parents, { [`${DEVEL}--patch-1`]: `${DEVEL}--base-0`, [`${STABLE}--base-0`]: DEVEL });
  renameSync(join(archive, 'tally/tally--stable'), join(scratch(), 'gone'));
  t.match(await loadLog(database, archive), [{ revisions: 4, added: 0, deleted: 3 }]);
  t.equal(idsIn(await loaded(archive, { maxCount: 2 })).length, 2);
  const tree = await loaded(join(SAMPLE, 'tree'));
  t.same(query(tree, 'SELECT count(*), count(added) FROM revisions'), [[7, 0]]);
});

t.test('choosing revisions and files', async (t) => {
  const clone = new GitRepository();
  clone.git('pull', '-q', repo.path, 'side');
  clone.git('fetch', '-q', repo.path, 'main:refs/remotes/origin/main');
  clone.git('notes', 'add', '-m', 'A note');
  clone.write({ new: 'stashed\n' });
  clone.git('stash', '-q');
  t.same(idsIn(await loaded(clone.path, { all: true })), idsIn(whole), 'no notes or stashes');

  const notices = [];
  const onNotice = ({ message }) => notices.push(message);
  const chosen = await loaded(repo.path, { noMerges: true, exclude: ['*.ts', '*.c'], onNotice });
  t.same(query(chosen, 'SELECT count(*), sum(added) FROM revisions'), [[3, 2]]);
  t.same(query(chosen, 'SELECT path FROM file_changes ORDER BY 1').flat(), ["it's", 'logo', 'new']);
  t.same(notices, ['--exclude *.c matched no file']);
});

long.test('a changed mailmap, and rows that someone deleted', async (t) => {
  const database = await loaded(repo.path, { mailmap: true });
  const night = async () => (await loadLog(database, repo.path, { mailmap: true }))[0];
  repo.write({ '.mailmap': 'Proper <author@example.org>\n' });
  t.match(await night(), { revisions: 4, added: 0, deleted: 0 });
  t.same(query(database, 'SELECT DISTINCT creator FROM revisions'), [['Proper']]);
  repo.write({ '.mailmap': null });
  await night();
  for (const [condition, added] of [
    [`id = '${first}'`, 1],
    ['1', 4],
  ]) {
    execute(database, `PRAGMA foreign_keys = OFF; DELETE FROM revisions WHERE ${condition}`);
    t.match(await night(), { added });
    t.strictSame(tablesOf(database), tablesOf(whole));
  }
});

t.test("the user's own tables are never touched", async (t) => {
  const database = newDatabase();
  execute(
    database,
    `PRAGMA user_version = 7;
    CREATE TABLE reviews (id, repository, FOREIGN KEY (id, repository) REFERENCES revisions ON DELETE CASCADE)`,
  );
  const log = save(madeLog(0, 2));
  await loadLog(database, log);
  execute(database, 'INSERT INTO reviews SELECT id, repository FROM revisions');
  writeFileSync(log, madeLog(1, 2));
  t.match(await loadLog(database, log), [{ deleted: 1 }]);
  t.same(query(database, 'SELECT count(*), user_version FROM reviews, pragma_user_version'), [
    [2, 7],
  ]);
});

t.test('a file that cannot be loaded into stays as it was', async (t) => {
  const changed = (sql, start) => {
    const path = newDatabase();
    if (start) copyFileSync(start, path);
    execute(path, `${sql}; PRAGMA wal_checkpoint(TRUNCATE)`);
    return path;
  };
  for (const [path, message, options] of [
    [save(madeLog(0, 1)), /not a SQLite database/],
    [changed('CREATE TABLE Parents (name)'), /"parents" that revstream did not make/],
    [changed('UPDATE revstream_schema SET version = 2', whole), /newer revstream/],
    [changed('DROP TABLE trailers', whole), /"trailers" has been removed/],
    [whole, /other options \(\{\}\)/, { all: true }],
    [whole, /other options/, { include: '*.c' }],
  ]) {
    const before = readFileSync(path);
    await t.rejects(loadLog(path, repo.path, options), { code: 'BAD_DATABASE', message, path });
    t.ok(before.equals(readFileSync(path)));
  }
  await t.rejects(loadLog(repo.path, whole), { code: 'BAD_DATABASE', message: /database first/ });
});

t.test('a load that cannot start leaves no file', async (t) => {
  const database = newDatabase();
  for (const [code, sources, options] of [
    ['BAD_OPTION', []],
    ['BAD_OPTION', [repo.path, save('')]],
    ['BAD_OPTION', [repo.path, SAMPLE], { name: 'both' }],
    ['BAD_OPTION', [1]],
    ['BAD_OPTION', repo.path, { pretty: '%H' }],
    ['NOT_FOUND', [repo.path, join(SAMPLE, 'absent')]],
    ['NOT_FOUND', repo.path, { revision: 'gone' }],
    ['NOT_A_TREE', scratch()],
  ]) {
    await t.rejects(loadLog(database, sources, options), { code });
  }
  t.notOk(existsSync(database));
});

t.test('a reader keeps its view and holds nothing up, and a second load is refused', async (t) => {
  const log = save(madeLog(0, 2));
  const database = await loaded(log);
  const reader = new Sqlite(database);
  const count = () => reader.prepare('SELECT count(*) AS n FROM revisions').all()[0].n;
  reader.exec('BEGIN');
  count();
  writeFileSync(log, madeLog(0, 9));
  const outcomes = await Promise.allSettled([loadLog(database, log), loadLog(database, log)]);
  t.match(outcomes, [{ value: [{ added: 7 }] }, { reason: { code: 'JOB_RUNNING' } }]);
  t.equal(count(), 2);
  reader.exec('COMMIT');
  t.equal(count(), 9);
  reader.close();
});

t.test('a database of schema version 1 opens, and is brought up to date', async (t) => {
  const upstream = new GitRepository(join(scratch(), 'up'));
  const history = new URL('../etl/fixtures/version-1.1/history', import.meta.url);
  upstream.feed(readFileSync(history), 'fast-import', '--quiet');
  upstream.git('update-ref', 'refs/heads/main', 'later');
  const database = newDatabase();
  copyFileSync(new URL('fixtures/version-1.db', import.meta.url), database);
  const options = { mailmap: true, since: '2024-01-01T00:00:00Z', exclude: 'file1' };
  t.match(await loadLog(database, upstream.path, options), [
    { revisions: 7, added: 1, deleted: 0 },
  ]);
  t.strictSame(tablesOf(database), tablesOf(await loaded(upstream.path, options)));
});

t.test("the guide's queries answer their questions", async (t) => {
  const project = new GitRepository();
  const sweep = Array.from({ length: 19 }, (_, index) => [`file${index}`, '']);
  const [bo, cy] = ['Bo <bo@example.org>', 'Cy <cy@example.org>'];
  project.commit(
    `Old\n\nReviewed-by: ${cy}`,
    { a: '1\n', b: '1\n', c: '1\n', ...Object.fromEntries(sweep) },
    '--date=2023-12-31T12:00:00Z',
  );
  project.commit(`Two\n\nReviewed-by: ${bo}\nReviewed-by: ${bo}`, { a: '2\n', b: '2\n' });
  project.commit(`Three\n\nreviewed-by: ${bo}\nAcked-by: ${cy}`, { a: '3\n', b: '3\n' });
  project.commit(`Four\n\nReviewed-by: ${cy}`, { a: '3\n4\n', c: '4\n' });
  const database = newDatabase();
  await loadLog(database, project.path);

  const guide = readFileSync(join(ROOT, 'docs/guides/database.md'), 'utf8');
  const answers = guide
    .match(/(?<=^```sql\n)[^`]*/gm)
    .map((sql) => query(database, sql).join('; '));
  t.same(answers, ['a,4,6; b,3,5; c,2,3', 'a,b,2; a,c,1', `${bo},2; ${cy},1`]);
});

t.test('the command', async (t) => {
  const database = newDatabase();
  const { status, stdout, stderr } = revstream([
    'load',
    database,
    repo.path,
    join(SAMPLE, 'archive'),
  ]);
  t.same(
    { status, stdout, stderr },
    {
      status: 0,
      stdout: 'app: 4 revisions, 4 added, 0 deleted\narchive: 7 revisions, 7 added, 0 deleted\n',
      stderr: '',
    },
  );
  const input = madeCommit(0).replace('Date: ', 'Date: x') + madeCommit(1);
  t.match(revstream(['load', database, '-', '--name=piped', '--on-error=emit'], { input }), {
    status: 1,
    stdout: 'piped: 1 revision, 1 added',
    stderr: /1 problem in standard input/,
  });
  t.equal(idsIn(database).length, 12, 'other repositories stay');
});
