import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { TangledHistory } from '../../helpers/tangled-history.js';
import { findTool, scratch } from '../../helpers/tools.js';

const history = new TangledHistory().grow(2500);

// The real git, behind a script that notes each run.
const [bin, runs] = [scratch(), scratch()];
const script = `#!/bin/sh\necho "$@" > '${runs}'/$$\nexec '${findTool('git')}' "$@"\n`;
writeFileSync(join(bin, 'git'), script, { mode: 0o755 });
process.env.PATH = bin + delimiter + process.env.PATH;
const runsOf = (flag) =>
  readdirSync(runs).filter((pid) => readFileSync(join(runs, pid), 'utf8').includes(flag));

/** The pause makes the history count as a slow one. */
async function readSlowly(options, meanwhile) {
  const before = runsOf('--no-walk').length;
  let text = '';
  let pauses = 0;
  for await (const event of readLog(history.path, options)) {
    if (text === '' && options.jobs > 1) await sleep(220).then(meanwhile);
    if (options.jobs > 1 && ++pauses % 50 === 0 && runsOf('--no-walk').length === before)
      await sleep(10);
    text += `${JSON.stringify(event)}\n`;
  }
  return { text, shares: runsOf('--no-walk').length - before };
}

t.test('several processes give the bytes of one', async (t) => {
  for (const options of [
    { all: true },
    { all: true, rows: 'files', mailmap: true },
    { diffs: true, firstParent: true, oldestFirst: true },
    { diffs: true, paths: ['lib'], sinceRevision: 'main~300', maxCount: 900 },
  ]) {
    const one = await readSlowly({ ...options, jobs: 1 });
    const several = await readSlowly({ ...options, jobs: 3 });
    t.ok(one.shares === 0 && several.shares > 1, `${several.shares} shares`);
    t.ok(several.text === one.text, JSON.stringify(options));
  }
});

t.test('a branch that moves meanwhile changes nothing', async (t) => {
  const one = await readSlowly({ diffs: true, jobs: 1 });
  const several = await readSlowly({ diffs: true, jobs: 3 }, () => history.grow(20));
  t.ok(several.text === one.text);
});

t.test('a small repository has one git log, and no list', async (t) => {
  const small = new GitRepository();
  small.commit('One', { a: 'a\n' });
  const before = readdirSync(runs).length;
  t.equal((await readLog(small.path, { jobs: 8 }).toArray()).length, 1);
  t.equal(readdirSync(runs).length, before + 1);
});

t.test('leaving the loop ends every process', async (t) => {
  const before = runsOf('--no-walk');
  const options = { diffs: true, all: true, jobs: 4, checkpoints: true };
  for await (const event of readLog(history.path, options)) if (event.type === 'hunk') break;
  await sleep(100);
  const started = runsOf('--no-walk').filter((pid) => !before.includes(pid));
  t.ok(started.length > 0);
  for (const pid of started) t.throws(() => process.kill(Number(pid), 0), { code: 'ESRCH' });
});
