import { parseGitLogSync, readGitLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { ofType } from '../../helpers/streams.js';
import { revstream } from '../../helpers/tools.js';

const BO = 'Bo <bo@example.org> 1600000000 +0100';
const COMMITTER = `committer ${BO}\n`;
const by = (author) => `author ${author}\n${COMMITTER}\nsubject\n`;
const withHeader = (header) => `author ${BO}\n${COMMITTER}${header}\n\nsubject\n\nbody\n`;
const withMessage = (message) => `author ${BO}\n${COMMITTER}\n${message}`;

const HEADERS = {
  'HG:rename-source': 'hg',
  'HG:extra': 'branch:default',
  'jj:trees': 'aaa bbb ccc',
  'change-id': 'zzzzkkkk',
  gpgsig: '-----BEGIN SSH SIGNATURE-----\n\nabc\n-----END SSH SIGNATURE-----',
  mergetag: `object ${'a'.repeat(40)}\ntype commit\ntag v1\ntagger ${BO}\n\nv1`,
  Date: 'yesterday',
  Author: 'Not <not@example.org>',
  parent: 'b'.repeat(40),
  tree: 'c'.repeat(40),
  flag: '',
};
const COMMITS = [
  ...Object.entries(HEADERS).map(([name, value]) =>
    withHeader(`${name} ${value.replaceAll('\n', '\n ')}`.trimEnd()),
  ),
  ...[`commit ${'d'.repeat(40)}`, '---', '\r', ' ', 'diff --git a/a b/a', 'tag v1\nTagger: x'].map(
    withHeader,
  ),
  `author ${BO}\n${COMMITTER}nul a\0\n`,
  withHeader('encoding no-such-encoding'),
  withHeader('encoding UTF-16'),
  `author J\xf8rn <j@example.org> 1600000000 +0100\n${COMMITTER}encoding ISO-8859-1\n\ncaf\xe9\n`,
  ...[
    'Bo <bo@example.org> <bo@host.example> 1600000000 +0100',
    'Bo <a <b> 1600000000 +0100',
    'B>o <bo@example.org> 1600000000 +0100',
    'Bo<bo@example.org>1600000000 +0100',
    '<bo@example.org> 1600000000 +0100',
    'Bo <> 1600000000 +0100',
    'Bo 1600000000 +0100',
    'Bo <bo@example.org 1600000000 +0100',
    'Bo <bo@example.org> 1600000000 +01',
    'Bo <bo@example.org> 1600000000 -051800',
    'Bo <bo@example.org> 1600000000 +99999999999999',
    'Bo <bo@example.org> 1600000000  +0100 and more',
    'Bo <bo@example.org> 0001600000000 +0100',
    'Bo <bo@example.org> 1600000000000 +0100',
    'Bo <bo@example.org> 0 +0000',
    `${BO}\nauthor Cy <cy@example.org> 1500000000 +0000`,
  ].map(by),
  `${COMMITTER}\nno author\n`,
  `author ${BO}\n\nno committer\n`,
  '\nnobody\n',
  `author ${BO}\n${COMMITTER}`,
  ...[
    '',
    'no line feed',
    'a\0b\n\nc\n',
    '\0',
    '\n\n\nlate\n',
    'cr\r\n\r\nlf\r\n',
    '\x1b[31mred\n',
  ].map(withMessage),
];
/** In a saved log git prints 1970 for these, or the year of a number that no Date holds. */
const UNDATED = ['', ' soon +0100', ' 9000000000000000 +0100', ` ${'9'.repeat(30)} +0100`];

const repo = new GitRepository();
repo.commit('First', { a: '0\n' });
const ids = COMMITS.map((text, index) => repo.commitLiterally(text, { a: `${index + 1}\n` }));
repo.commit('Last', { a: 'last\n' });

const truth = repo
  .git('log', '--format=%H%x01%an%x01%ae%x01%at%x01%s%x02')
  .toString()
  .split('\x02\n')
  .slice(0, -1)
  .map((record) => record.split('\x01'));
const essenceOf = ({ id, creator, email, date, summary }) => [
  id,
  creator,
  email,
  date === null ? '' : String(Date.parse(date) / 1000),
  summary,
];
const expected = truth.map((fields) => fields.with(3, fields[3].replace(/^0+(?=.)/, '')));
const read = async (folder, options) =>
  ofType(await readGitLog(folder, options).toArray(), 'revision');

t.test('each commit has the name, address, date and summary that git gives', async (t) => {
  for (const options of [{}, { changedPaths: true }, { diffs: true, oldestFirst: true }]) {
    const revisions = await read(repo.path, options);
    t.strictSame(revisions.map(essenceOf), options.oldestFirst ? expected.toReversed() : expected);
    if (options.changedPaths) t.ok(revisions.every(({ paths }) => paths[0].path === 'a'));
  }
  for (const flags of [[], ['--format=fuller', '--date=iso', '-p'], ['--date=raw', '--stat']]) {
    const revisions = ofType(parseGitLogSync(repo.git('log', ...flags)), 'revision');
    t.strictSame(revisions.map(essenceOf), expected, `saved ${flags.join(' ')}`);
  }
});

t.test("other tools' headers are kept", async (t) => {
  const range = ids[Object.keys(HEADERS).length - 1];
  const saved = parseGitLogSync(repo.git('log', '--format=raw', range));
  for (const revisions of [await read(repo.path, { revision: range }), saved]) {
    const odd = revisions.toReversed().slice(1);
    t.strictSame(
      odd.map(({ headers }) => headers.slice(1)),
      Object.entries(HEADERS).map(([name, value]) => [{ name, value }]),
    );
    t.ok(odd.every(({ parents }) => parents.length === 1));
  }
});

long.test('no command stops', async (t) => {
  for (const args of [
    ['log', '.', '-f', 'text'],
    ['history', 'a'],
    ['history'],
    ['bunches', '.'],
  ]) {
    t.has(revstream(args, { cwd: repo.path }), { status: 0, stderr: '' }, args.join(' '));
  }
  const { stdout } = revstream(['history', 'a'], { cwd: repo.path });
  t.equal(stdout.trimEnd().split('\n').length, expected.length);
});

t.test('dates that are none, and a huge message', async (t) => {
  const odd = new GitRepository();
  odd.commit('First');
  for (const date of UNDATED) odd.commitLiterally(by(`Bo <bo@example.org>${date}`));
  const body = 'x\n'.repeat(600_000);
  odd.commitLiterally(withMessage(`huge\n\n${body}`));
  const [huge, ...rest] = await read(odd.path);
  t.ok(huge.body === body.trimEnd());
  t.same(
    rest.slice(0, -1).map(({ creator, date }) => [creator, date]),
    UNDATED.map(() => ['Bo', null]),
  );
});

t.test('a fault names its commit', async (t) => {
  const long = new GitRepository();
  const id = long.commit('Long', { a: `${'x'.repeat(300)}\n` });
  long.commit('Short', { b: 'b\n' });
  const options = { diffs: true, maxLineLength: 200 };
  const message = new RegExp(`commit ${id}: the line is longer`);
  const error = await read(long.path, options).catch((error) => error);
  t.match(error, { code: 'LIMIT_EXCEEDED', message, path: long.path });
  t.equal(error.line, undefined);
  const events = await readGitLog(long.path, { ...options, onError: 'emit' }).toArray();
  t.match(ofType(events, 'problem'), [{ message }]);
});
