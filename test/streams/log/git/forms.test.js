import fc from 'fast-check';
import { parseGitLogSync, parseLog, parseLogSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { cut, ofType, seeded, through } from '../../../helpers/streams.js';

const revisionsOf = (input, options) => ofType(parseLogSync(input, options), 'revision');
const linesOf = (output) => output.toString().split('\n').slice(0, -1);

const repo = new GitRepository();
const git = (...args) => repo.git(...args);
const NAMES = ['commit 2024', 'commit added', 'commit defaced', 'd/f', 'tag v1'];
repo.commit('20240101 nightly build', Object.fromEntries(NAMES.map((name) => [name, `${name}\n`])));
git('checkout', '-qb', 'side');
repo.commit('7654321 on the side', { side: '1\n' });
git('checkout', '-q', 'main');
repo.commit('[core] fix\n\nFrom here on it works\n>From a quotation', { 'd/f': '2\n' });
git('merge', '-q', 'side', '-m', 'Merge side');
repo.commit('7777777 was wrong', { 'tag v1': '3\n' });
repo.commit('1234567 fix the ticket', { 'd/f': '4\n' });

t.test('renames with braces', async (t) => {
  const name = fc.constantFrom('a', 'b', '{a}', '{{n}}', '{{s}}', 'B{T}.cs', 'x{}', 'é{a}');
  const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/'));
  const pairs = fc.sample(fc.tuple(path, path), seeded(400)).filter(([from, to]) => from !== to);
  const moves = new GitRepository();
  const commit = (name) =>
    `commit refs/heads/main\ncommitter A <a@example.org> 1 +0000\ndata 1\nm\ndeleteall\n${name ? `M 644 inline ${name}\ndata 2\nx\n` : ''}\n`;
  moves.feed(pairs.flatMap((pair) => [...pair, ''].map(commit)).join(''), 'fast-import', '--quiet');
  for (const flags of ['--numstat', '--stat', '--summary', '--raw --numstat --stat --summary']) {
    const log = moves.git('log', '--reverse', '--diff-filter=R', ...flags.split(' '));
    t.strictSame(
      revisionsOf(log).map(({ paths }) => paths.flatMap(({ oldPath, path }) => [oldPath, path])),
      pairs,
      flags,
    );
  }
});

t.test('a --oneline subject may open with a number or a hash', async (t) => {
  for (const range of [['HEAD'], ['HEAD~'], ['--reverse'], ['--no-merges']]) {
    for (const flags of [[], ['--parents'], ['--parents', '--no-abbrev'], ['--stat']]) {
      const format = `--format=${flags.includes('--parents') ? '%p' : ''}|%s`;
      t.same(
        revisionsOf(git('log', '--oneline', ...flags, ...range)).map(
          ({ parents = [], summary }) => `${parents.join(' ')}|${summary}`,
        ),
        linesOf(git('log', format, ...flags.slice(1), ...range)),
        [...flags, ...range].join(' '),
      );
    }
  }
  t.match(revisionsOf('abcdef1 a1b2c3d was wrong\n1234567 first\n')[0], {
    summary: /^a1b2c3d was/,
  });
  t.match(revisionsOf('abcdef1 1234567 second\n1234567 first\n')[0], {
    parents: ['1234567'],
    summary: /^second$/,
  });
});

t.test('rev-list and diff-tree', async (t) => {
  const listed = git('rev-list', '--parents', 'HEAD');
  t.same(
    revisionsOf(listed).map(
      ({ id, parents = [], summary }) => [id, ...parents].join(' ') + summary,
    ),
    linesOf(listed),
  );
  const ids = git('rev-list', 'HEAD');
  const essenceOf = (events) =>
    events.map((event) => (event.type === 'revision' ? [event.id, event.paths] : event));
  for (const flag of ['--raw', '-p', '--stat', '--numstat', '--name-status']) {
    t.strictSame(
      essenceOf(parseLogSync(repo.feed(ids, 'diff-tree', '--stdin', '--root', '-r', flag))),
      essenceOf(parseLogSync(git('log', '--no-merges', flag))),
      flag,
    );
  }
  t.same(revisionsOf(git('diff-tree', 'HEAD'))[0].paths, [
    { path: 'd', status: 'modified', directory: true },
  ]);
  for (const output of [
    ids,
    git('rev-list', '--children', 'HEAD'),
    git('log', '--format=%H%n%an'),
  ]) {
    t.match(parseLogSync(output, { onError: 'emit' }), {
      length: 1,
      0: { code: 'UNSUPPORTED_FORMAT', message: /rev-list.*custom --format/ },
    });
  }
  t.equal(revisionsOf(ids, { oneline: true }).length, linesOf(ids).length);
  t.throws(() => parseLogSync(git('rev-list', '--format=%s', 'HEAD')), {
    message: /custom --format/,
  });
  t.strictSame(revisionsOf(git('diff-tree', '-z', 'HEAD')), revisionsOf(git('diff-tree', 'HEAD')));
  for (const flag of ['--raw', '-p', '--stat']) {
    t.throws(() => parseLogSync(git('diff-tree', flag, 'HEAD~', 'HEAD')), {
      message: /changes without a commit/,
    });
  }
});

t.test('git show of tags', async (t) => {
  git('tag', '-a', 'v1', 'HEAD~', '-m', `One\n\nabcdef1 a change\n${'Date:   x\n'.repeat(120)}`);
  git('tag', '-a', 'v2', '-m', 'Two');
  git('tag', '-a', 'nested', 'v2', '-m', 'Of a tag');
  const withoutPlace = (events) => events.map((event) => ({ ...event, offset: 0 }));
  for (const flags of [[], ['-s'], ['--name-only'], ['--format=fuller', '--stat'], ['--color']]) {
    const shown = git('show', ...flags, 'v1', 'nested');
    const events = await through(cut(shown, [5]), parseLog());
    t.strictSame(
      withoutPlace(events.filter(({ type }) => type !== 'text')),
      withoutPlace(parseLogSync(git('show', ...flags, 'HEAD~', 'HEAD'))),
      flags.join(' '),
    );
    t.match(
      ofType(events, 'text').map(({ text }) => text),
      [
        /^tag v1\nTagger: .*\n\nOne\n\nabcdef1/s,
        /^tag nested\n.*Of a tag\n$/s,
        /^tag v2\n.*Two\n$/s,
      ],
    );
  }
  git('tag', '-a', 'file', 'HEAD:side', '-m', 'Of a file');
  t.throws(() => parseLogSync(git('show', 'file')), { code: 'WRONG_FORMAT' });
});

t.test('listed names that look like the start of a record', async (t) => {
  const names = revisionsOf(git('log', '--name-only')).map(({ paths }) =>
    paths.map(({ path }) => path),
  );
  t.same([names[1], names.at(-1)], [['tag v1'], NAMES]);
});

t.test('mail', async (t) => {
  const mail = (...flags) => git('format-patch', '--stdout', '-1', 'HEAD~3', ...flags).toString();
  const read = (text) => parseGitLogSync(text)[0];
  for (const flags of [[], ['--pretty=mboxrd'], ['--subject-prefix=net-next']]) {
    t.has(read(mail(...flags)), {
      summary: '[core] fix',
      body: 'From here on it works\n>From a quotation',
    });
  }
  const withBody = (lines) => read(mail().replace('\n\n', `\n\n${lines}\n\n`));
  const forwarded = withBody(
    'Date: Mon, 1 Jan 2024 10:00:00 +0000\nFrom: Cy Other <cy@example.org>\nSubject: [PATCH] a\n b',
  );
  t.has(forwarded, {
    creator: 'Cy Other',
    date: '2024-01-01T10:00:00Z',
    timezone: '+00:00',
    summary: 'a b',
  });
  t.match(forwarded.body, /^From here/);
  t.same(
    forwarded.headers.map(({ name }) => name),
    ['Subject', 'Date', 'From'],
  );
  for (const prose of ['Date: next week', 'From: the manual', 'Subject: a\nand more']) {
    t.match(withBody(prose), { creator: 'Test Author', body: new RegExp(`^${prose}`) });
  }
});
