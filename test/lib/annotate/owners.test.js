import { join } from 'node:path';
import { annotatePath, countAuthorsSync, readOwners } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { commitWithMerges } from '../../helpers/merge-history.js';
import { commitByEach, lines } from '../../helpers/owners.js';
import { ofType } from '../../helpers/streams.js';
import { revstream, ROOT, scratch } from '../../helpers/tools.js';

const read = (paths, options) => readOwners(paths, options).toArray();
const messages = (events) => ofType(events, 'notice').map(({ message }) => message);
const sizes = (events) => ofType(events, 'authors').map(({ path, lines }) => `${path} ${lines}`);
const owners = (events) =>
  events.at(-1).authors.map(({ creator, email, lines }) => `${creator} <${email}> ${lines}`);

t.test('one address is one person, unless it is shared', async (t) => {
  const authors = [
    ...['alee <Ann@Example.org>', 'Ann Lee <ann@example.org>', 'Ann Lee <ann@example.org>'],
    ...['Bo <>', 'Cy <>', 'Di <root@localhost>', 'Ed <root@localhost>'],
    ...['Fe One <dev@x.org>', 'Gil Two <dev@x.org>', 'Hal Three <dev@x.org>'],
    ...['Jan Bot <jan@x.org>', 'mender[bot] <ann@example.org>', 'Renovate Bot <bot@x.org>'],
  ];
  const repo = commitByEach(authors.map((author, index) => [author, { [index]: 'a\n' }]));
  const events = await read(repo.path);
  t.same(owners(events), [
    'Ann Lee <ann@example.org> 3',
    ...authors.slice(3, -2).map((author) => `${author} 1`),
  ]);
  t.same(messages(events), ['left out: 2 lines by bots (mender[bot], Renovate Bot)']);

  const others = await read(repo.path, {
    includeBots: true,
    excludeAuthor: ['ALEE', '*@x.org', 'Zed'],
  });
  t.same(
    owners(others),
    [...authors.slice(3, 7), authors.at(-2)].map((author) => `${author} 1`),
  );
  t.match(messages(others), [/Zed matched no author/, /8 lines by excluded authors \(Ann Lee, /]);
});

t.test('what nobody wrote, in a working tree and in a bare repository', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', {
    '.gitattributes':
      '*.eps binary\nmade.js linguist-generated=true\nkept.min.js -linguist-generated\n',
    'lib/.gitattributes': 'theirs/** linguist-vendored\n',
    'lib/theirs/a': lines(1),
    'lib/yarn.lock': lines(2),
    'kept.min.js': lines(4),
    'logo.eps': lines(8),
    'made.js': lines(16),
    'icon.png': `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 9\n`,
    picture: '\0',
  });
  const bare = scratch();
  repo.git('clone', '-q', '--bare', '.', bare);
  const events = await read(repo.path, { by: 'file' });
  t.same(sizes(events), ['.gitattributes 3', 'kept.min.js 4', 'lib/.gitattributes 1', 'null 8']);
  t.same(messages(events), [
    'left out: 1 lock file, 1 generated file, 1 vendored file, 1 LFS pointer, 2 binary files',
  ]);
  t.strictSame(await read(bare, { by: 'file' }), events);
  t.same(sizes(await read(bare, { by: 'total', includeGenerated: true })), ['null 38']);
});

t.test('folders, dates and uncommitted lines', async (t) => {
  const repo = commitByEach([
    ['Ann <ann@x.org>', { top: lines(1), 'lib/a': lines(2), 'lib/x/y/b': lines(4) }],
    ['Ann <ann@x.org>', { 'docs/c': lines(8) }],
  ]);
  repo.write({ 'lib/a': `new\n${lines(2)}` });
  const events = await read(repo.path);
  t.same(sizes(events), ['docs/ 8', 'lib/ 7', 'null 16']);
  t.strictSame(events[1], {
    type: 'authors',
    path: 'lib/',
    lines: 7,
    authors: [
      {
        creator: 'Ann',
        email: 'ann@x.org',
        lines: 6,
        date: '2024-01-02T01:00:00Z',
        timezone: '-08:00',
      },
    ],
    uncommitted: 1,
    unknown: 0,
  });
  t.equal(events[2].authors[0].date, '2024-01-03T01:00:00Z');
  t.same(sizes(await read(repo.path, { depth: 2 })), ['docs/ 8', 'lib/ 7', 'lib/x/ 4', 'null 16']);
  const paths = ['lib', 'top'].map((path) => join(repo.path, path));
  t.same(sizes(await read(paths)), ['lib/ 7', 'lib/x/ 4', 'null 8'], 'depth counts from each path');
  for (const options of [{ by: 'person' }, { depth: -1 }, { excludeAuthor: '' }]) {
    t.throws(() => readOwners(repo.path, options), { code: 'BAD_OPTION' });
  }
});

t.test("the root's list of commits to ignore", async (t) => {
  const repo = commitByEach([
    ['Ann <ann@x.org>', { f: 'some text\n' }],
    ['Bo <bo@x.org>', { f: '  some text\n' }],
  ]);
  repo.commit('list', { '.git-blame-ignore-revs': `abc123\n${repo.git('rev-parse', 'HEAD')}` });
  const file = join(repo.path, 'f');
  const events = await read(file);
  t.same(owners(events), ['Ann <ann@x.org> 1']);
  t.match(messages(events), [/line 1: "abc123" is not the whole hash/]);
  t.same(owners(await read(file, { revision: 'HEAD' })), ['Ann <ann@x.org> 1']);
  t.same(owners(await read(file, { ignoreRevsFile: '' })), ['Bo <bo@x.org> 1']);
});

t.test("each file has annotate's counts, in git and in Arch", async (t) => {
  const archives = [join(ROOT, 'examples/sample/archive')];
  for (const [path, options, said] of [
    [commitWithMerges(new GitRepository(), 1, 25).path, {}, /^$/],
    [join(ROOT, 'examples/sample/tree'), { archives }, /whoever merged them.*revstream export/],
  ]) {
    const events = await read(path, { ...options, by: 'file' });
    const counted = countAuthorsSync(await annotatePath(path, options).toArray());
    t.same(sizes(events), sizes(counted));
    t.has(ofType(events, 'authors'), ofType(counted, 'authors'));
    t.match(messages(events).join(), said);
  }
});

long.test('a file of six million lines, in a small heap', async (t) => {
  const repo = commitByEach([['Ann <ann@x.org>', { f: lines(6_000_000) }]]);
  const options = { cwd: repo.path, env: { NODE_OPTIONS: '--max-old-space-size=64' } };
  t.match(revstream(['owners'], options).stdout, '6,000,000 lines by 1 person');
  t.match(revstream(['annotate', 'f', '-L6000000'], options).stdout, / 6000000 +5999999\n$/);
});
