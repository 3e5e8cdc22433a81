import { fileChangesSync, parseLog, parseLogSync } from 'revstream';
import t from 'tap';
import { awkwardHistory } from '../../../helpers/awkward-history.js';
import { GitRepository } from '../../../helpers/git.js';
import { cut, ofType, through } from '../../../helpers/streams.js';

const repository = awkwardHistory();
const log = (flags) => repository.git('log', '--topo-order', ...flags.split(' '));
const withoutPlace = (events) => events.map((event) => ({ ...event, offset: 0 }));

const FORMS = [
  '--format=medium',
  '--oneline --decorate',
  '--oneline --name-only',
  '--oneline --numstat -p',
  '--format=fuller --notes --raw --numstat',
  '--format=raw --name-status',
  '--name-only --all',
  '--stat=200 --summary -p',
  '--shortstat',
  '-m --numstat',
  '-c --raw --numstat --parents',
];

t.test('--graph and -z change nothing', async (t) => {
  for (const form of FORMS) {
    const plain = withoutPlace(parseLogSync(log(form)));
    for (const flag of ['--graph', '--graph --color', '-z']) {
      const saved = log(`${form} ${flag}`);
      const events = parseLogSync(saved);
      t.strictSame(withoutPlace(events), plain, `${form} ${flag}`);
      if (form.includes('-p')) t.strictSame(await through(cut(saved, [3, 50]), parseLog()), events);
    }
  }
});

t.test('-z spells any path', async (t) => {
  const odd = new GitRepository();
  const paths = ['"quoted"', 'Icon\r', 'a => b', 'line\nfeed', 'tab\tbed'];
  odd.commit('Odd', Object.fromEntries(paths.map((path) => [path, 'x\n'])));
  for (const flag of ['--numstat', '--name-status', '--raw', '--name-only']) {
    const [revision] = parseLogSync(odd.git('log', '-z', flag));
    t.strictSame(
      revision.paths.map(({ path }) => path),
      paths,
      flag,
    );
  }
  const cutOff = odd.git('log', '-z', '--name-status').toString().replace(/tab.*/s, '');
  t.throws(() => parseLogSync(cutOff), { code: 'TRUNCATED' });
});

t.test('a NUL in a hunk is part of its line', async (t) => {
  const late = new GitRepository();
  late.commit('Text', { f: 'a\0commit 1234567\n' });
  for (const flags of [[], ['-z']]) {
    const [hunk] = ofType(parseLogSync(late.git('log', '-p', '--text', ...flags)), 'hunk');
    t.equal(hunk.lines[0].text, 'a\0commit 1234567');
  }
});

t.test('a line that has lost its graph is reported', async (t) => {
  const damaged = log('--graph').toString().replace('| Author', 'Author');
  t.throws(() => parseLogSync(damaged), { code: 'BAD_RECORD', line: 2, message: /graph/ });
});

t.test('newer gits indent the graph of a root', async (t) => {
  const indented = '* aaaaaa1 One\n  1\t0\tf\n  * bbbbbb2 Two\n    2\t0\tg\n* cccccc3 Three\n';
  t.strictSame(
    parseLogSync(indented).map(({ id, paths }) => [id, paths.length]),
    [
      ['aaaaaa1', 1],
      ['bbbbbb2', 1],
      ['cccccc3', 0],
    ],
  );
});

t.test('totals', async (t) => {
  const sum = (rows, side) => rows.reduce((total, row) => total + (row[side] ?? 0), 0);
  const expected = parseLogSync(log('--numstat')).map((revision) => {
    const rows = fileChangesSync([revision]);
    const totals = { files: rows.length, added: sum(rows, 'added'), deleted: sum(rows, 'deleted') };
    return rows.length > 0 ? totals : undefined;
  });
  for (const flag of ['--shortstat', '--stat', '--oneline --shortstat']) {
    t.strictSame(
      parseLogSync(log(flag)).map(({ totals }) => totals),
      expected,
      flag,
    );
  }
});
