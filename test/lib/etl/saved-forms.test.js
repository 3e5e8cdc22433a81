// Ranges, checkpoints and rows of logs that are not in git's default format.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readLog } from 'revstream';
import t from 'tap';
import { awkwardHistory } from '../../helpers/awkward-history.js';
import { ofType } from '../../helpers/streams.js';
import { revstream, ROOT, scratch } from '../../helpers/tools.js';

const repository = awkwardHistory();
const log = (...flags) => repository.git('log', ...flags);
const folder = scratch();
let files = 0;
function save(bytes) {
  const path = join(folder, `${files++}.log`);
  writeFileSync(path, bytes);
  return path;
}
const read = (path, options) => readLog(path, options).toArray();
const custom = (pretty, ...flags) => [log(`--pretty=${pretty}`, ...flags), { pretty }];

const LOGS = {
  'one line': custom('%H|%an|%aI|%s', '--numstat', '-p'),
  'a message at the end': custom('=== %H%n%an%n%B', '--raw'),
  'a message in the middle': custom('%B%x00%h%x00', '--numstat'),
  'no id and no sure start': custom('%an', '--numstat'),
  Gource: [log('--pretty=format:user:%aN%n%ct', '--raw'), {}],
  '--graph': [log('--graph', '--stat=200'), {}],
  '-z': [log('-z', '--oneline', '--name-status'), {}],
  mail: [readFileSync(join(ROOT, 'test/fuzz/fixtures/list-mailbox.log')), {}],
};

for (const [name, [bytes, options]] of Object.entries(LOGS)) {
  t.test(name, async (t) => {
    const path = save(bytes);
    const whole = await read(path, options);
    const starts = ofType(whole, 'revision').map(({ offset }) => offset);
    const cuts = [0, starts[1], starts[2] + 1, starts[4] - 1, starts[5] + 30, bytes.length];
    const parts = cuts.slice(1).map((end, at) => read(path, { ...options, start: cuts[at], end }));
    t.strictSame((await Promise.all(parts)).flat(), whole, 'ranges add up');

    const growing = save(bytes.subarray(0, starts[3]));
    const first = await read(growing, { ...options, checkpoints: true });
    appendFileSync(growing, bytes.subarray(starts[3]));
    const rest = await read(growing, { ...options, resume: first.at(-1).checkpoint });
    t.strictSame([...first.filter(({ type }) => type !== 'checkpoint'), ...rest], whole, 'resumed');

    // Only a line feed lets a follower know that a record has begun.
    const awaited = starts.at(name === '-z' ? -3 : -2);
    for await (const { offset } of readLog(path, { ...options, follow: true })) {
      if (offset === awaited) return t.pass('a follower holds back no more than it must');
    }
  });
}

t.test('a merge has rows only where the log lacks what it merged', async (t) => {
  const rowsOf = (path, options) => read(path, { rows: 'files', ...options });
  const plain = await rowsOf(save(log('--numstat')));
  for (const flags of [['-c'], ['--cc'], ['-c', '--reverse']]) {
    const rows = await rowsOf(save(log('--numstat', ...flags)));
    t.equal(rows.length, plain.length, flags.join(' '));
  }
  const combined = log('--numstat', '-c');
  const path = save(combined);
  const end = ofType(await read(path), 'revision')[2].offset;
  t.strictSame([...(await rowsOf(path, { end })), ...(await rowsOf(path, { start: end }))], plain);
  const { stdout } = revstream(['log', '--rows', 'files'], { input: combined });
  t.equal(stdout.trim().split('\n').length, plain.length, 'from a pipe');

  const added = (rows) => rows.reduce((sum, row) => sum + row.added, 0);
  t.equal(added(await rowsOf(save(log('--numstat', '-m', '--first-parent')))), added(plain));
  const each = await rowsOf(save(log('--numstat', '-m')));
  const [bytes, options] = custom('%H|%P', '--numstat', '-m');
  t.equal((await rowsOf(save(bytes), options)).length, each.length);
  t.ok(each.length > plain.length);
});

t.test('the end of a shallow clone has no rows', async (t) => {
  const text = log('--numstat', '-1').toString().replace('\n', ' (grafted)\n');
  t.match(await read(save(text), { rows: 'files' }), { length: 1, 0: { code: 'HISTORY_CUT' } });
});
