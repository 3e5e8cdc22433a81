import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readGitLog, readLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { SAMPLE } from '../../helpers/sample.js';
import { ofType } from '../../helpers/streams.js';
import { TangledHistory } from '../../helpers/tangled-history.js';
import { parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const history = new TangledHistory().grow(150);
const archive = join(SAMPLE, 'archive');
const idsIn = (events) => ofType(events, 'revision').map(({ id }) => id);
const idsOf = async (path, options) => idsIn(await readLog(path, options).toArray());
function save(...flags) {
  const path = join(scratch(), 'log');
  writeFileSync(path, history.git('log', ...flags));
  return path;
}

t.test('a repository gives the commits of git log with the same flags', async (t) => {
  for (const flags of [
    ['--all'],
    ['--first-parent', '--no-merges', '--max-count=20'],
    ['--until=2024-01-06 10:00 +0200', '--all'],
  ]) {
    const given = idsIn(parseNdjson(revstream(['log', history.path, ...flags]).stdout));
    t.ok(given.length > 0);
    t.same(given, history.ids(...flags), flags.join(' '));
  }
  for (const [options, ...flags] of [
    [{ revision: 'side~9..main', noMerges: true }, 'side~9..main', '--no-merges'],
    [{ all: true, sinceRevision: 'main~5' }, '--all', '^main~5'],
    [{ maxCount: 3, oldestFirst: true }, '-3', '--reverse', '--date-order'],
    [{ maxCount: 0 }, '-0'],
    [{ since: '1960-01-01', until: '1 second ago' }],
    [{ until: '1960-01-01' }, '-0'],
    [{ since: 'yesterday' }, '-0'],
    [{ until: new Date('2024-01-02T00:00:00.5Z') }, '--until=2024-01-02T00:00:00Z'],
    [{ until: 'Jan 2, 2024', timezone: '+09:00' }, '--until=2024-01-02T23:59:59+09:00'],
    [{ until: '2024-01-02 08:00', timezone: 'Europe/Oslo' }, '--until=2024-01-02T07:00:00Z'],
  ]) {
    t.same(await idsOf(history.path, options), history.ids(...flags), JSON.stringify(options));
  }
});

t.test('a commit with a wrong clock hides none behind it from since', async (t) => {
  const since = '2024-01-03T05:00:00Z';
  const inPeriod = (...flags) =>
    String(history.git('log', '--format=%ct %H', ...flags))
      .split('\n')
      .filter((line) => parseInt(line) >= Date.parse(since) / 1000)
      .map((line) => line.split(' ')[1]);
  t.ok(inPeriod().length > history.ids(`--since=${since}`).length, "git's own loses some");
  const file = 'lib/file 1';
  for (const [options, expected] of [
    [{}, inPeriod()],
    [{ all: true, changedPaths: false, maxCount: 70 }, inPeriod('--all').slice(0, 70)],
    [{ oldestFirst: true, maxCount: 40 }, inPeriod('--date-order').slice(0, 40).reverse()],
    [{ paths: ['lib'] }, inPeriod('--', 'lib')],
    [
      { paths: [file], followRenames: true, maxCount: 3 },
      inPeriod('--follow', '--', file).slice(0, 3),
    ],
  ]) {
    t.same(await idsOf(history.path, { since, ...options }), expected, JSON.stringify(options));
  }
  t.same(idsIn(await readGitLog(history.path, { since }).toArray()), inPeriod());
  const rowsOf = (path) => readLog(path, { since, rows: 'files' }).toArray();
  t.same(await rowsOf(history.path), await rowsOf(save('--raw', '--numstat', '--format=fuller')));
  t.same(await idsOf(new GitRepository().path, { since }), [], 'no commits yet');
});

t.test("a bare date is the whole of that day, in the machine's zone", async (t) => {
  const day = ['log', save('--format=fuller'), '--since', '2024-01-04', '--until', '2024-01-04'];
  const [from, to] = ['00:00:00', '23:59:59'].map((time) => Date.parse(`2024-01-04T${time}+09:00`));
  const expected = (await readLog(history.path).toArray()).filter(
    ({ committer }) => Date.parse(committer.date) >= from && Date.parse(committer.date) <= to,
  );
  t.ok(expected.length > 0);
  t.same(idsIn(parseNdjson(revstream(day, { env: { TZ: 'Asia/Tokyo' } }).stdout)), idsIn(expected));
});

t.test('dates and counts on a saved log', async (t) => {
  const options = { until: '2024-01-05T00:00:00Z', maxCount: 9 };
  t.same(
    await readLog(save('-p', '-m', '--format=raw'), { ...options, rows: 'files' }).toArray(),
    await readLog(save('-p', '-m', '-9', `--until=${options.until}`), { rows: 'files' }).toArray(),
  );
  const byAuthor = await idsOf(save(), { until: '2023-12-06T00:00:00Z' });
  t.same(byAuthor, history.ids(`--until=${options.until}`), 'without a committer');
  await t.rejects(idsOf(save('--oneline'), options), { code: 'BAD_OPTION', message: /no dates/ });
});

t.test('dates, counts and names in an Arch archive', async (t) => {
  const all = await readLog(archive).toArray();
  const newest = all.toSorted((a, b) => a.date.localeCompare(b.date)).slice(-3);
  const expected = idsIn(all.filter((revision) => newest.includes(revision)));
  t.same(await idsOf(archive, { maxCount: 3 }), expected);
  t.same(await idsOf(archive, { since: newest[0].date }), expected);
  t.same(await idsOf(archive, { revision: 'tally--stable' }), idsIn(all.slice(4)));
  t.same(await idsOf(archive, { revision: 'tally--devel--0--patch-1' }), idsIn(all.slice(0, 2)));
  await t.rejects(idsOf(archive, { revision: 'tal' }), { code: 'NOT_FOUND' });
});

t.test('the mailmap is off unless asked for, and is then that of git', async (t) => {
  history.write({
    '.mailmap':
      'Zoë <zoe@example.org> <AUTHOR1@example.org>\nBo <author2@example.org>\n' +
      '<cy@example.org> Author 3 <author3@example.org>\n',
  });
  const people = async (mailmap) =>
    (await readLog(history.path, { mailmap }).toArray())
      .map(
        ({ creator, email, committer }) =>
          `${creator} ${email} ${committer.name} ${committer.email}\n`,
      )
      .join('');
  t.equal(await people(true), history.git('log', '--format=%aN %aE %cN %cE').toString());
  t.equal(await people(undefined), history.git('log', '--format=%an %ae %cn %ce').toString());
  t.match(await people(true), 'Zoë');
  t.same(await idsOf(new GitRepository().path, { mailmap: true, all: true }), []);
});

t.test('the mailmap matches the bytes of a name, not its decoded and trimmed form', async (t) => {
  const repo = new GitRepository();
  repo.commit('Start');
  // Each pair reads the same, and only its first is mapped.
  const names = ['Di\xc2\xa0', 'Di', 'Ren\xe9', 'Ren\xc3\xa9'];
  for (const name of names) {
    const person = `${name} <a@example.org> 1700000000 +0000`;
    repo.commitLiterally(`author ${person}\ncommitter ${person}\n\nText\n`, { file: name });
  }
  const lines = [names[0], names[2]].map(
    (name) => `Proper <p@example.org> ${name} <a@example.org>\n`,
  );
  repo.write({ '.mailmap': Buffer.from(lines.join(''), 'latin1') });
  const options = { mailmap: true, maxCount: 4 };
  const expected = ['René', 'Proper', 'Di', 'Proper'];
  const revisions = ofType(
    await readLog(repo.path, { ...options, diffs: true }).toArray(),
    'revision',
  );
  const rows = await readLog(repo.path, { ...options, rows: 'files' }).toArray();
  t.same(
    revisions.map(({ committer }) => committer.name),
    expected,
  );
  for (const each of [revisions, rows])
    t.same(
      each.map(({ creator }) => creator),
      expected,
    );
});

t.test('what cannot apply is refused by name', async (t) => {
  const saved = save();
  for (const [source, options, message] of [
    [saved, { mailmap: true }, /--mailmap .* saved log/],
    [saved, { all: true }, /--all/],
    [saved, { revision: 'main' }, /--revision/],
    [saved, { noMerges: true }, /--no-merges \(noMerges\)/],
    [saved, { jobs: 2 }, /--jobs/],
    [archive, { firstParent: true }, /--first-parent .* Arch archive/],
    [archive, { mailmap: true, checkpoints: true }, /--mailmap/],
    [history.path, { follow: true }, /followRenames/],
    [history.path, { maxCount: 1, checkpoints: true }, /--max-count .* checkpoint/],
    [history.path, { since: '2.weeks', checkpoints: true }, /fixed dates/],
    [history.path, { revision: '--all', checkpoints: true }, /revision may not/],
    [history.path, { checkpoint: 'job.json' }, /exportLog/],
    [history.path, { since: 'soon' }, /since must be like/],
    [history.path, { since: '2024' }, /since must be like/],
    [history.path, { until: '2024-02-30' }, /until must be like/],
    [history.path, { jobs: 0 }, /jobs/],
    [history.path, { rows: 'lines' }, /rows/],
    [history.path, { format: 'xml' }, /format/],
  ]) {
    await t.rejects(idsOf(source, options), { code: 'BAD_OPTION', message });
  }
});

t.test('readLog does all that readGitLog does', async (t) => {
  const shared = { revision: 'side', paths: ['lib/file 1'], diffs: true, context: 0 };
  const expected = await readGitLog(history.path, { ...shared, follow: true }).toArray();
  t.ok(ofType(expected, 'hunk').length > 0);
  const options = { ...shared, followRenames: true, changedPaths: false };
  t.strictSame(await readLog(history.path, options).toArray(), expected);
});

t.test('--since-revision warns of a revision that is no ancestor', async (t) => {
  const repo = new GitRepository();
  const [one, two] = [repo.commit('One'), repo.commit('Two')];
  repo.commit('Two, reworded', {}, '--amend');
  const since = (id) => revstream(['log', repo.path, '--since-revision', id]);
  t.match(since(two), { status: 0, stdout: /reworded/, stderr: `${two} is no ancestor` });
  t.match(since(one), { status: 0, stdout: /reworded/, stderr: /^$/ });
});

t.test("a repository's problem names its commit, and no line", async (t) => {
  const repo = new GitRepository();
  const id = repo.commit('One', { a: `${'x'.repeat(999)}\n` });
  const flags = ['--diffs', '--max-line-length', '500', '--on-error', 'emit'];
  t.match(revstream(['log', repo.path, ...flags]).stderr, `${repo.path}: commit ${id}: `);
});
