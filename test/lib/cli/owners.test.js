import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import t from 'tap';
import { long } from '../../helpers/long.js';
import { commitByEach, lines } from '../../helpers/owners.js';
import { needs, parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const small = commitByEach([
  ['Ann Lee <ann@x.org>', { 'lib/a': lines(6), 'yarn.lock': lines(99), README: lines(1) }],
  ['=Bo\x1b[31m <bo@x.org>', { 'lib/b': lines(3) }],
]);
const large = commitByEach(
  Array.from({ length: 60 }, (_, index) => [
    `Writer "&${index % 50} <w${index}@x.org>`,
    { [`<b>${index % 20}/${index % 3}/f`]: lines(100 - index) },
  ]),
);
const run = (repo, ...args) => revstream(args, { cwd: repo.path });

t.test("the screen has the author's own day, and says what it left out", async (t) => {
  const { stdout, stderr } = run(small, 'owners');
  t.equal(stderr, '');
  t.equal(
    stdout,
    `${basename(small.path)}: 10 lines by 2 people

  Lines  Share  Last wrote  Owner
      7    70%  2024-01-01  Ann Lee <ann@x.org>
      3    30%  2024-01-02  =Bo^[[31m <bo@x.org>

lib/: 9 lines by 2 people
      6    67%  2024-01-01  Ann Lee
      3    33%  2024-01-02  =Bo^[[31m
Files in no folder: 1 line by 1 person
      1   100%  2024-01-01  Ann Lee

Try --by file, --exclude PATTERN.
Left out: 1 lock file.
`,
  );
});

t.test('it fits 50 lines, and accounts for the rest', async (t) => {
  const { stdout } = run(large, 'owners');
  t.ok(stdout.split('\n').length - 1 <= 50);
  const shown = [...stdout.matchAll(/^<b>\d+\/: (\d+) lines/gm)].map(([, size]) => Number(size));
  const [, folders, rest] = /^Not shown: (\d+) more folders, with ([\d,]+) lines/m.exec(stdout);
  t.equal(shown.length + Number(folders), 20);
  t.equal(
    shown.reduce((sum, size) => sum + size, Number(rest.replace(',', ''))),
    4230,
  );
  t.match(stdout, / 52 more people\n/);
});

t.test('--top does not shorten data, and --output saves it', async (t) => {
  const output = join(scratch(), 'owners.csv');
  const { stdout, stderr } = run(small, 'owners', '--top=1', '-f', 'csv', '-o', output);
  t.same([stdout, stderr], ['', 'revstream: left out: 1 lock file\n']);
  t.match(readFileSync(output, 'utf8').split('\n'), [
    /^path,creator,email,lines,share,lastWrote$/,
    /^lib\/,"Ann Lee","ann@x.org",6,0.6667,2024-01-01$/,
    /^lib\/,"?'=Bo/,
    /^,"Ann Lee","ann@x.org",7,0.7,/,
    /^,"?'=Bo/,
  ]);
});

long.test('the other flags', async (t) => {
  t.match(
    run(large, 'owners', '--top=1', '--by=file').stdout,
    /59 more people\n\n.*\/f: 100 lines.*\n.*\n\nNot shown: 59 more files/,
  );
  const events = parseNdjson(run(small, 'owners', 'lib', '-CC', '-L1,2', '-f', 'ndjson').stdout);
  t.match(events, { length: 2, 0: { path: 'lib/', lines: 4 }, 1: { path: null } });
  t.match(run(small, 'owners', '--top=0'), { status: 2 });
  t.match(run(small, 'annotate', 'README', 'lib/a', '-o', 'lib/a'), {
    status: 2,
    stderr: /replace/,
  });
  for (const command of ['annotate', 'history', 'bunches']) {
    const output = join(scratch(), 'out');
    t.equal(run(small, command, '.', '--output', output).stdout, '');
    t.match(readFileSync(output, 'utf8'), '2024-01-01', command);
  }
});

t.test('the page has a part for each folder, and names stay text', async (t) => {
  const { stdout } = run(large, 'owners', '--format=html');
  t.equal(stdout.match(/<details/g).length, 80);
  t.notMatch(stdout, /<script|<b>/);
});

long.test('the page, in a browser', needs('chromium'), async (t) => {
  const { axeViolations, openTab } = await import('../../helpers/browser.js');
  const { stdout } = run(large, 'owners', '--format=html', '--include=*', '--exclude=absent');
  const tab = await openTab(t);
  t.same(await axeViolations(tab, stdout.replace('<details>', '<details open>')), []);
  t.notMatch(stdout, /<script|<b>/);
  t.equal(await tab.locator('details').count(), 80);
  await tab.setViewportSize({ width: 360, height: 800 });
  t.equal(await tab.evaluate('document.documentElement.scrollWidth'), 360);
});
