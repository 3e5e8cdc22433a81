import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import {
  annotate,
  annotateSync,
  countAuthors,
  parseArchLogSync,
  parseDiffSync,
  parseGitLog,
  parseGitLogSync,
} from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import {
  blame,
  byPath,
  commitAtRandom,
  commitToGit,
  misplaced,
  origins,
  planHistory,
} from '../../../helpers/history.js';
import { long } from '../../../helpers/long.js';
import { attempt, cut, ofType, through } from '../../../helpers/streams.js';
import { ROOT, runNode, scratch } from '../../../helpers/tools.js';

const ORDERS = [[], ['--reverse']];
const logOf = (repo, ...flags) => repo.git('log', '-p', '-m', '--first-parent', ...flags);
const annotateLog = (repo, ...flags) => annotateSync(parseGitLogSync(logOf(repo, ...flags)));
const lines = (...texts) => texts.map((text) => `${text}\n`).join('');
const numbered = (word, count = 12) => Array.from({ length: count }, (_, n) => `${word} line ${n}`);

/** Asserts that the log gives the same events in both orders, and gives them. */
function bothWays(t, repo, ...flags) {
  const [newestFirst, oldestFirst] = ORDERS.map((order) => annotateLog(repo, ...flags, ...order));
  t.strictSame(oldestFirst, newestFirst, 'both orders agree');
  return newestFirst;
}

t.test('every line of a made history, in any order, format and context', async (t) => {
  const repo = commitToGit(new GitRepository(), planHistory({ revisions: 60 }));
  const expected = blame(repo, 'HEAD', ['--first-parent']);
  for (const order of ORDERS) {
    for (const flags of [
      [],
      ['-U0'],
      ['-U1', '--format=raw'],
      ['-U999', '--stat'],
      ['--oneline'],
    ]) {
      const log = cut(logOf(repo, ...order, ...flags), [4099]);
      const events = await through(log, parseGitLog({ maxHunkLines: 5 }), annotate());
      const name = [...order, ...flags].join(' ');
      t.same(misplaced(events), [], name);
      t.same(
        byPath(events, ({ line }) => line),
        Object.fromEntries(
          Object.entries(expected).map(([path, hashes]) => [
            path,
            hashes.map((_, index) => index + 1),
          ]),
        ),
      );
    }
  }
});

long.test('random histories agree with git blame', async (t) => {
  for (let seed = 1; seed <= 4; seed++) {
    const repo = commitAtRandom(new GitRepository(), seed, 30);
    t.strictSame(
      byPath(bothWays(t, repo, '-U0'), ({ revision }) => revision.id),
      blame(repo, 'HEAD', ['--first-parent']),
    );
  }
});

t.test('the event', async (t) => {
  const repo = new GitRepository();
  const id = repo.commit('Add', { f: Buffer.from('caf\xe9\r\n\r\nlast\r', 'latin1'), empty: '' });
  const revision = {
    id,
    summary: 'Add',
    creator: 'Test Author',
    email: 'author@example.org',
    date: '2024-03-05T10:00:00Z',
    timezone: '+01:00',
  };
  t.strictSame(
    bothWays(t, repo),
    ['café', '', 'last\r'].map((text, index) => ({
      type: 'annotation',
      path: 'f',
      line: index + 1,
      text,
      revision,
    })),
  );
  t.same(annotateSync([]), []);
});

t.test('a final newline is a change to its line', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { f: 'a\nb' });
  repo.commit('2', { f: 'a\nb\nc' });
  repo.commit('3', { f: 'z\na\nb\nc' });
  t.same(origins(bothWays(t, repo)), { f: ['z: 3', 'a: 1', 'b: 2', 'c: 2'] });
});

t.test('swaps, copies, and a name that is used again', async (t) => {
  const [one, two] = [numbered('one', 60), numbered('a rather different', 60)];
  const repo = new GitRepository();
  repo.commit('one', { a: lines(...one), gone: 'old\n' });
  repo.commit('two', { b: lines(...two), gone: null });
  repo.commit('swap', { a: lines(...two, 'swap'), b: lines(...one) });
  repo.commit('copy', {
    a: lines('copy', ...two, 'swap'),
    c: lines(...two, 'swap', 'copy'),
    gone: 'again\n',
  });
  repo.commit('copy unchanged', { d: lines(...one) });
  const from = (summary, texts) => texts.map((text) => `${text}: ${summary}`);
  t.same(origins(bothWays(t, repo, '-B', '-C', '-C')), {
    a: ['copy: copy', ...from('two', two), 'swap: swap'],
    b: from('one', one),
    c: [...from('two', two), 'swap: swap', 'copy: copy'],
    d: from('one', one),
    gone: ['again: copy'],
  });
});

t.test('type changes, modes and submodules', async (t) => {
  const repo = new GitRepository();
  const id = repo.commit('1', { link: 'target', script: 'run\n' });
  rmSync(join(repo.path, 'link'));
  symlinkSync('target', join(repo.path, 'link'));
  repo.commit('2');
  repo.git('update-index', '--chmod=+x', 'script');
  repo.git('update-index', '--add', '--cacheinfo', `160000,${id},module`);
  repo.git('commit', '-qm', '3');
  t.same(origins(bothWays(t, repo)), { link: ['target: 2'], script: ['run: 1'] });
});

t.test('binary files', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { picture: '\0a', once: '\0\na\n', now: 'text\n' });
  repo.commit('2', { once: 'a\nb\n', now: '\0' });
  repo.commit('3', { once: 'a\nb\nc\n', picture: null, moved: '\0a' });
  for (const flags of [[], ['--binary']]) {
    const events = bothWays(t, repo, ...flags);
    t.same(origins(events), { once: ['a: unknown', 'b: unknown', 'c: 3'] });
    t.same(
      ofType(events, 'notice').map(({ code, path }) => [code, path]),
      [
        ['BINARY_SKIPPED', 'moved'],
        ['BINARY_SKIPPED', 'now'],
        ['HISTORY_CUT', undefined],
      ],
    );
  }
});

t.test('a log that starts midway gives null, and one notice', async (t) => {
  const repo = commitToGit(new GitRepository(), planHistory({ seed: 2, revisions: 40 }));
  const whole = byPath(annotateLog(repo), (event) => event);
  const events = bothWays(t, repo, '-n', '15');
  const annotations = ofType(events, 'annotation');
  t.ok(
    annotations.some(({ revision }) => revision) && annotations.some(({ revision }) => !revision),
  );
  t.strictSame(
    annotations,
    annotations
      .map(({ path, line }) => whole[path][line - 1])
      .map((event) => (/ r(2[5-9]|3\d)$/.test(event.text) ? event : { ...event, revision: null })),
  );
  t.same(
    ofType(events, 'notice').map(({ code }) => code),
    ['HISTORY_CUT'],
  );
});

t.test("a shallow clone's decorated log gives null", async (t) => {
  const repo = new GitRepository();
  for (const count of [1, 2, 3]) repo.commit(`${count}`, { f: lines(...'abc'.slice(0, count)) });
  const clone = scratch();
  repo.git('clone', '-q', '--depth=2', `file://${repo.path}`, clone);
  t.same(origins(bothWays(t, new GitRepository(clone), '--decorate')), {
    f: ['a: unknown', 'b: unknown', 'c: 3'],
  });
});

t.test('a log that is not linear is refused', async (t) => {
  const repo = new GitRepository();
  const text = numbered('some');
  repo.commit('start', { f: lines(...text) });
  repo.git('checkout', '-qb', 'side');
  repo.commit('side', { f: lines('side', ...text) });
  repo.git('checkout', '-q', 'main');
  repo.commit('main', { f: lines(...text, 'main') });
  repo.git('merge', '-q', '--no-commit', 'side');
  repo.commit('merge', { f: lines('side', ...text, 'main', 'merge') });
  const refusal = { code: 'BAD_HISTORY', message: /--first-parent/ };
  for (const order of ORDERS) {
    for (const flags of [[], ['--no-merges'], ['--oneline'], ['-m'], ['--cc'], ['--format=raw']]) {
      const events = parseGitLogSync(repo.git('log', '-p', ...order, ...flags));
      t.throws(() => annotateSync(events), refusal, [...order, ...flags].join(' '));
    }
  }
  t.strictSame(
    byPath(bothWays(t, repo), ({ revision }) => revision.id),
    blame(repo, 'HEAD', ['--first-parent']),
  );
});

t.test('a revision that is missing from the middle is noticed', async (t) => {
  const repo = new GitRepository();
  for (const count of [1, 2, 3, 4]) repo.commit(`${count}`, { f: lines(...'abcd'.slice(-count)) });
  for (const order of ORDERS) {
    const events = parseGitLogSync(logOf(repo, '--invert-grep', '--grep=3', ...order));
    t.throws(() => annotateSync(events), { code: 'BAD_HISTORY', path: 'f' }, 'by its hashes');
    const unhashed = events.map((event) => ({ ...event, oldHash: undefined, newHash: undefined }));
    t.throws(() => annotateSync(unhashed), { code: 'BAD_HISTORY', path: 'f' }, 'by its lines');
  }
});

t.test('diffs that fit both ways', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { f: 'a\n' });
  repo.commit('2', { f: 'b\n' });
  repo.commit('3', { f: 'a\n' });
  t.same(origins(bothWays(t, repo, '-2')), { f: ['a: 3'] }, 'the dates decide');
  t.same(origins(bothWays(t, repo, '--oneline')), { f: ['a: 3'] }, 'the first revision decides');
  const undated = parseGitLogSync(logOf(repo, '-2', '--oneline'));
  t.throws(() => annotateSync(undated), { code: 'BAD_HISTORY', message: /order option/ });
  t.same(origins(annotateSync(undated, { order: 'newest-first' })), { f: ['a: 3'] });
  t.throws(() => annotate({ order: 'sideways' }), { code: 'BAD_OPTION' });
});

t.test("Arch's revisions, whose logs list what their patches do not show", async (t) => {
  const revision = (level, lists, patch = '') => [
    ...parseArchLogSync(
      `Revision: a--b--1--${level}\nArchive: a@b\nCreator: A <a@b>\nStandard-date: 2005-01-01 00:00:00 GMT\n${lists}\nSummary: ${level}\n\n`,
    ),
    ...parseDiffSync(patch),
  ];
  const added = (path, text) => `--- /dev/null\n+++ mod/${path}\n@@ -0,0 +1 @@\n+${text}\n`;
  const history = [
    revision(
      'base-0',
      'New-files: d/a d/b c e',
      added('d/a', 'a') + added('d/b', 'b') + added('c', 'c') + added('e', 'e'),
    ),
    revision(
      'patch-1',
      'Renamed-directories: d x\nModified-files: x/a',
      '--- orig/d/a\n+++ mod/x/a\n@@ -1 +1,2 @@\n a\n+more\n',
    ),
    revision('patch-2', 'Renamed-files: c x/a\n    x/a c\nRemoved-files: e'),
  ];
  for (const revisions of [history, history.toReversed()]) {
    const events = annotateSync(revisions.flat());
    t.same(origins(events), {
      c: ['a: base-0', 'more: patch-1'],
      'x/a': ['c: base-0'],
      'x/b': ['b: base-0'],
    });
    t.same(ofType(events, 'notice'), []);
  }
});

t.test('input that cannot be annotated says what it lacks', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { f: 'a\nb\n' });
  const log = logOf(repo);
  const cases = [
    [parseGitLogSync(repo.git('log')), /git log -p/],
    [parseGitLogSync(log, { lines: false }), /lines: false/],
    [parseGitLogSync(log, { hunks: false }), /hunks: false/],
    [parseGitLogSync(log).slice(1), /without a revision/],
    [parseGitLogSync(log).slice(0, -1), /file-end/],
    [[log], /parseGitLog/],
  ];
  for (const [events, message] of cases) {
    t.match((await attempt(events, annotate())).error, { code: 'BAD_EVENT', message });
  }
  const damaged = await attempt(
    [log.subarray(0, -3)],
    parseGitLog({ onError: 'emit' }),
    annotate(),
  );
  t.match(damaged.error, { code: 'TRUNCATED' });
  t.same(damaged.output, []);
});

t.test('countAuthors', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { f: 'a\n', g: 'g\n' });
  repo.commit('2', { f: 'a\nb\nc\n' }, '--author', 'Other <other@example.org>');
  const [author, other] = [
    { creator: 'Test Author', email: 'author@example.org' },
    { creator: 'Other', email: 'other@example.org' },
  ];
  const event = (path, lines, ...authors) => ({
    type: 'authors',
    path,
    lines,
    authors,
    uncommitted: 0,
    unknown: 0,
  });
  t.strictSame(await through([logOf(repo)], parseGitLog(), annotate(), countAuthors()), [
    event('f', 3, { ...other, lines: 2 }, { ...author, lines: 1 }),
    event('g', 1, { ...author, lines: 1 }),
    event(null, 4, { ...other, lines: 2 }, { ...author, lines: 2 }),
  ]);
});

long.test('a long history of a small tree fits a small heap', async (t) => {
  const program = join(ROOT, 'test/streams/history/fixtures/long-history.js');
  for (const order of ['newest-first', 'oldest-first']) {
    const { stdout, stderr } = runNode(['--max-old-space-size=40', program, order]);
    t.equal(stdout, '3000 lines, all right\n', `${order} ${stderr}`);
  }
});

long.test('a large tree takes little more memory than its text', async (t) => {
  const program = join(ROOT, 'test/streams/history/fixtures/large-tree.js');
  for (const order of ['newest-first', 'oldest-first']) {
    const { stdout, stderr } = runNode(['--max-old-space-size=40', program, order]);
    t.equal(stdout, '500000 lines are right\n', `${order} ${stderr}`);
  }
});

long.test('many hunks in a huge file, and many revisions of it', async (t) => {
  const COUNT = 60_000;
  const revision = (id) => ({
    type: 'revision',
    system: 'git',
    id,
    summary: id,
    creator: '',
    email: '',
    date: null,
    paths: [],
  });
  const diff = (oldPath, hunks) => [
    { type: 'file', oldPath, newPath: 'f', status: oldPath ? 'modified' : 'added', binary: false },
    ...hunks,
    { type: 'file-end', added: 0, deleted: 0 },
  ];
  const insertion = (oldStart, newStart, texts) => ({
    type: 'hunk',
    oldStart,
    oldLines: 0,
    newStart,
    newLines: texts.length,
    lines: texts.map((text) => ({ kind: 'add', text })),
  });
  const indexes = [...Array(COUNT).keys()];
  const history = [
    [
      revision('start'),
      ...diff(null, [
        insertion(
          0,
          1,
          indexes.map(() => 'start'),
        ),
      ]),
    ],
    [
      revision('between'),
      ...diff(
        'f',
        indexes.map((index) => insertion(index + 1, 2 * index + 2, ['between'])),
      ),
    ],
    ...indexes.map((index) => [
      revision(`top${index}`),
      ...diff('f', [insertion(0, 1, [`top${index}`])]),
    ]),
  ];
  for (const revisions of [history, history.toReversed()]) {
    const events = annotateSync(revisions.flat());
    t.equal(events.filter(({ text, revision }) => text === revision.id).length, 3 * COUNT);
  }
});
