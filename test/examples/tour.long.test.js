import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import t from 'tap';
import { ArchFolderStorage } from 'revstream';
import { snapshot } from '../helpers/arch-history.js';
import { SAMPLE, STABLE } from '../helpers/sample.js';
import { needs, revstream, ROOT, runNode, scratch } from '../helpers/tools.js';

const withoutTools = { PATH: '', HOME: scratch() };
const tour = (env) =>
  runNode([join(ROOT, 'examples/tour.js')], { cwd: scratch(), env: { ...withoutTools, ...env } });

/** Files and their contents. Git keeps no other permissions than the executable bit. */
const contentsOf = (folder) =>
  Object.entries(snapshot(folder)).map(([path, text]) => [path, text.slice('644'.length)]);

await t.test('the tour runs with no other program', async (t) => {
  const { status, stdout, stderr } = tour({ NO_COLOR: '1' });
  t.strictSame([status, stderr], [0, '']);
  t.match(stdout, /^source +file +lib\/Text\/Tally.pm +i_the_word_counter$/m);
  t.match(stdout, /^precious +file +\+ideas$/m);
  t.match(stdout, /base-0 +Maintainer +2005-03-07 +4 +use strict;$/m, 'from before the rename');
  t.match(stdout, /patch-1 +Contributor +2005-06-20 +17 +for my \$word/, 'from after the tag');
  t.ok(stdout.endsWith(readFileSync(join(SAMPLE, 'tree/bin/tally'), 'utf8')));
  const coloured = tour().stdout;
  t.not(coloured, stdout);
  t.equal(stripVTControlCharacters(coloured), stdout);

  const commands = [...stdout.matchAll(/npx revstream ([^|\n]*)$/gm)].map(([, line]) =>
    line.split(' '),
  );
  const results = commands.map((args) => revstream(args, { cwd: ROOT, env: withoutTools }));
  t.strictSame(
    results.map((result) => [result.status, result.stderr]),
    Array(3).fill([0, '']),
    'the commands that it shows work',
  );
});

await t.test("the sample's tree is the newest revision of its archive", async (t) => {
  const checkout = join(scratch(), 'tree');
  const storage = new ArchFolderStorage({ folder: join(SAMPLE, 'archive') });
  await storage.getRevisionTree(`${STABLE}--LATEST`, checkout);
  const committed = contentsOf(join(SAMPLE, 'tree')).filter(([path]) => path !== '+ideas');
  t.strictSame(committed, contentsOf(checkout));
});

await t.test('the script makes the same sample again', needs('tla', 'faketime'), async (t) => {
  const folder = join(scratch(), 'sample');
  t.hasStrict(runNode([join(ROOT, 'examples/make-sample.js'), folder]), { status: 0, stderr: '' });
  t.strictSame(contentsOf(join(folder, 'tree')), contentsOf(join(SAMPLE, 'tree')));
  const namesIn = (sample) => Object.keys(snapshot(join(sample, 'archive')));
  t.strictSame(namesIn(folder), namesIn(SAMPLE));
});

await t.test(
  'with git, the tour shows the repository that the archive becomes',
  needs('git'),
  async (t) => {
    const { stdout } = tour({ PATH: process.env.PATH });
    t.match(stdout, /^\* \w+ 2005-08-01 Maintainer +Order ties.*tally--stable--1\.0\)$/m);
  },
);
