import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readLog } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { TangledHistory } from '../../helpers/tangled-history.js';
import { findTool, scratch } from '../../helpers/tools.js';

const history = new TangledHistory().grow(3000);

// The real git, behind a script that notes each run.
const [bin, runs] = [scratch(), scratch()];
const script = `#!/bin/sh\necho "$@" > '${runs}'/$$\nexec '${findTool('git')}' "$@"\n`;
writeFileSync(join(bin, 'git'), script, { mode: 0o755 });
process.env.PATH = bin + delimiter + process.env.PATH;
const runsOf = (flag) =>
  readdirSync(runs).filter((pid) => readFileSync(join(runs, pid), 'utf8').includes(flag));

/** The first pause makes the history count as a slow one, and the second lets its list arrive. */
async function readSlowly(options, meanwhile) {
  const [shares, lists] = [runsOf('--no-walk').length, runsOf('rev-list').length];
  let text = '';
  let isListed = options.jobs === 1;
  let count = 0;
  for await (const event of readLog(history.path, options)) {
    if (text === '' && !isListed) await sleep(220).then(meanwhile);
    if (!isListed && ++count % 20 === 0) {
      await sleep(5);
      isListed = runsOf('rev-list').length > lists;
      if (isListed) await sleep(300);
    }
    text += `${JSON.stringify(event)}\n`;
  }
  return { text, shares: runsOf('--no-walk').length - shares };
}

t.test('several processes give the bytes of one', async (t) => {
  for (const options of [
    { all: true, rows: 'files', mailmap: true },
    { diffs: true, firstParent: true, oldestFirst: true },
  ]) {
    const one = await readSlowly({ ...options, jobs: 1 });
    const several = await readSlowly({ ...options, jobs: 3 });
    t.ok(one.shares === 0 && several.shares > 0, `${several.shares} shares`);
    t.ok(several.text === one.text, JSON.stringify(options));
  }
});

t.test('so do the shares of a job, where paths and a range simplify the history', async (t) => {
  const options = { diffs: true, paths: ['lib'], revision: 'side~400..main', format: 'ndjson' };
  const textOf = async (more) =>
    (await readLog(history.path, { ...options, ...more }).toArray()).join('');
  const before = runsOf('--no-walk').length;
  const shared = await textOf({ jobs: 3, checkpoints: true });
  t.ok(runsOf('--no-walk').length > before + 1);
  t.ok(shared.replace(/^\{"type":"checkpoint".*\n/gm, '') === (await textOf({ jobs: 1 })));
});

long.test('a branch that moves meanwhile changes nothing', async (t) => {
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
