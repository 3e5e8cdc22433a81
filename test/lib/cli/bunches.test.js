import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { DEVEL, SAMPLE, STABLE } from '../../helpers/sample.js';
import { parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const bunches = (args, options) => revstream(['bunches', ...args], options);

await t.test('an Arch tree and its archive', async (t) => {
  const stdout = `${DEVEL}
  base-0 .. patch-2  3 revisions  2005-03-07 .. 2005-04-18  Maintainer among 2 creators
  patch-3  1 revision  2005-05-02  Maintainer
${STABLE}
  base-0 .. patch-2  3 revisions  2005-06-13 .. 2005-08-01  Maintainer among 2 creators
`;
  for (const folder of ['tree', 'archive']) {
    t.hasStrict(
      bunches([join(SAMPLE, folder), '-n', '3'], { env: { PATH: '' } }),
      { status: 0, stdout },
      folder,
    );
  }
  t.match(
    bunches([join(SAMPLE, 'tree'), '--revisions', '--max-sumlen', '9']).stdout,
    /\n {4}patch-1 +2005-03-09 +Maintainer +Ignore\.\.\.\n/,
  );
});

await t.test('a git repository, its saved log and standard input', async (t) => {
  const repository = new GitRepository();
  const ids = ['One', 'Two \x1b[2J', 'Three']
    .map((summary) => repository.commit(summary, { summary }))
    .reverse();
  const input = repository.git('log', '-p');
  const file = join(scratch(), 'saved.log');
  writeFileSync(file, input);
  for (const source of [[repository.path], [file], ['-'], []]) {
    const events = parseNdjson(bunches([...source, '-n', '2', '-f', 'ndjson'], { input }).stdout);
    t.strictSame(
      events.map(({ revisionDescs }) => revisionDescs.map(({ id }) => id)),
      [ids.slice(0, 2), ids.slice(2)],
    );
  }
  t.match(
    bunches([file, '-r']).stdout,
    /^\w{12} \.\. \w{12} {2}3 revisions {2}2024-03-05 {2}Test Author\n.*Three\n.*Two \^\[\[2J\n/,
  );

  const damaged = input.toString().replace(/^Date: .*/m, 'Date:   never');
  t.match(bunches([], { input: damaged }), { status: 1, stderr: /standard input: line 3/ });
  t.match(bunches(['--on-error', 'emit'], { input: damaged }), {
    status: 1,
    stdout: /2 revisions/,
    stderr: /1 problem/,
  });
});

await t.test('faults', async (t) => {
  t.match(bunches(['-n', '0'], { input: '' }), { status: 2, stderr: /bunchSize must be/ });
  t.match(bunches([scratch()]), { status: 1, stderr: /not in a git repository/ });
  t.match(bunches([], { input: 'no log\n' }), { status: 1, stdout: /^$/ });
});
