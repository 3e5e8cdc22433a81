import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  cpSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { exportLog, loadCheckpoint, readLog, saveCheckpoint, toNdjsonSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { madeLog } from '../../helpers/made-log.js';
import { SAMPLE } from '../../helpers/sample.js';
import { ofType } from '../../helpers/streams.js';
import { TangledHistory } from '../../helpers/tangled-history.js';
import { childEnv, parseNdjson, programPath, revstream, scratch } from '../../helpers/tools.js';

const KILLS = Number(process.env.KILLS ?? 5);

function createJob(source, options) {
  const folder = scratch();
  const [output, checkpoint] = ['output', 'checkpoint'].map((name) => join(folder, name));
  const text = () => readFileSync(output, 'utf8');
  return {
    output,
    checkpoint,
    text,
    args: ['log', source, '--output', output, '--checkpoint', checkpoint],
    run: (more) => exportLog(source, { output, checkpoint, ...options, ...more }),
    /** What a reader of the output is left with. A repeat or a needless drop throws. */
    kept() {
      const ids = new Set();
      for (const { type, id } of parseNdjson(text())) {
        if (ids.has(id) !== (type === 'revision-dropped')) throw new Error(`${type} ${id}`);
        if (type === 'revision' && id) ids.add(id);
        else ids.delete(id);
      }
      return [...ids].sort();
    },
  };
}

const start = (args) =>
  spawn(process.execPath, [programPath('revstream'), ...args], {
    env: childEnv(),
    stdio: 'ignore',
  });

async function until(isTrue) {
  while (!isTrue()) await sleep(1);
}

long.test('each night, what is kept is what git log gives', async (t) => {
  const history = new TangledHistory().grow(60);
  const jobs = [
    [{}],
    [{ all: true }, '--all'],
    [{ all: true, firstParent: true }, '--all', '--first-parent'],
    [
      { noMerges: true, until: '2024-01-05T00:00:00Z' },
      '--no-merges',
      '--until=2024-01-05T00:00:00Z',
    ],
    [{ revision: 'side..main', paths: ['lib'] }, 'side..main', '--', 'lib'],
  ].map(([options, ...flags]) => ({ ...createJob(history.path, options), flags }));
  for (const night of [
    () => {},
    () => history.grow(40),
    () => history.git('update-ref', 'refs/heads/main', 'main~6'),
    () => history.git('branch', '-D', 'other'),
    () => history.git('update-ref', 'refs/heads/main', 'main@{1}'),
    () => history.grow(40),
  ]) {
    night();
    await Promise.all(jobs.map((job) => job.run()));
    for (const job of jobs)
      t.same(job.kept(), history.ids(...job.flags).sort(), job.flags.join(' '));
  }
  t.match(jobs[0].text(), /^\{"type":"revision-dropped","id":"[\da-f]{40}"\}$/m);
  const before = jobs[1].text();
  t.same([await jobs[1].run(), jobs[1].text()], [{ revisions: 0, problems: 0 }, before]);
});

long.test('every checkpoint resumes to the same events', async (t) => {
  const history = new TangledHistory().grow(40);
  const archive = join(SAMPLE, 'archive');
  const read = (source, options) => readLog(source, { checkpoints: true, ...options }).toArray();
  const plain = (events) => toNdjsonSync(events.filter(({ type }) => type !== 'checkpoint'));
  const { checkpoint: night } = (await read(history.path)).at(-1);
  history.git('update-ref', 'refs/heads/main', 'main~5');
  history.grow(700);
  for (const [source, options, resume] of [
    [history.path, { diffs: true }],
    [history.path, { rows: 'files' }, night],
    [archive, { rows: 'files' }],
  ]) {
    const events = await read(source, { ...options, resume });
    if (!resume) t.ok(plain(events) === plain(await readLog(source, options).toArray()));
    const marks = ofType(events, 'checkpoint');
    t.ok(marks.length > 2);
    for (const mark of new Set([...marks.slice(0, 3), ...marks.slice(-2)])) {
      const rest = await readLog(source, { ...options, resume: mark.checkpoint }).toArray();
      t.ok(toNdjsonSync(rest) === plain(events.slice(events.indexOf(mark))));
    }
  }
});

long.test('kill -9 at any moment loses and repeats nothing', async (t) => {
  const history = new TangledHistory().grow(300);
  const [job, unbroken] = [createJob(history.path), createJob(history.path)];
  const flags = ['--all', '--rows', 'files', '--format', 'csv', '--jobs', '2'];
  for (const each of [job, unbroken]) revstream([...each.args, ...flags]);
  for (const branch of ['main', 'side', 'other'])
    history.git('update-ref', `refs/heads/${branch}`, `${branch}~20`);
  history.grow(3000);
  t.match(revstream([...unbroken.args, ...flags]), { status: 0, stderr: /dropped \d+ revisions/ });
  const [from, to] = [job, unbroken].map(({ output }) => statSync(output).size);
  const places = new Set();
  for (let kill = 0; kill < KILLS; kill++) {
    const child = start([...job.args, ...flags]);
    const closed = once(child, 'close');
    const { mtimeMs } = statSync(job.output);
    const isFar = (now) => now.mtimeMs > mtimeMs && now.size >= from + ((to - from) * kill) / KILLS;
    await until(() => child.exitCode !== null || isFar(statSync(job.output)));
    child.kill('SIGKILL');
    await closed;
    places.add(loadCheckpoint(job.checkpoint).history.run?.done);
  }
  t.ok(
    [...places].some((done) => done !== undefined),
    `killed at ${[...places]}`,
  );
  t.equal(revstream([...job.args, ...flags]).status, 0);
  t.ok(job.text() === unbroken.text());
  t.equal(job.text().match(/^id,date,/gm).length, 1);
});

t.test('a deleted branch, a moved tag and pruned commits', async (t) => {
  const repo = new GitRepository();
  const prune = () => {
    repo.git('reflog', 'expire', '--expire=now', '--all');
    repo.git('gc', '-q', '--prune=now');
  };
  const [all, topic] = [{ all: true }, { revision: 'topic' }].map((each) =>
    createJob(repo.path, each),
  );
  await t.rejects(topic.run(), { code: 'NOT_FOUND' });
  await all.run();
  const one = repo.commit('One');
  repo.git('tag', '-am', 'Tag', 'v1');
  repo.git('branch', 'topic');
  await Promise.all([all.run(), topic.run()]);
  repo.git('tag', '-d', 'v1');
  repo.git('branch', '-D', 'topic');
  const two = repo.commit('Two');
  prune();
  await all.run();
  await t.rejects(topic.run(), { code: 'NOT_FOUND', message: /no revision topic/ });
  t.same([all.kept(), topic.kept()], [[one, two].sort(), [one]]);

  const before = all.text();
  repo.commit('Two, reworded', {}, '--amend');
  prune();
  await t.rejects(all.run(), { code: 'SOURCE_CHANGED', message: new RegExp(`pruned.*${two}`) });
  t.equal(all.text(), before);
});

t.test('a checkpoint of another job or source is refused', async (t) => {
  const history = new TangledHistory().grow(9);
  const job = createJob(history.path);
  await job.run();
  for (const other of [
    { all: true },
    { mailmap: true },
    { rows: 'files' },
    { format: 'csv' },
    { diffs: true },
    { since: '2024-01-01' },
  ]) {
    await t.rejects(job.run(other), { code: 'BAD_CHECKPOINT', message: /other options/ });
  }
  await t.resolves(job.run({ jobs: 1, all: false, rows: 'revisions' }));
  const resume = loadCheckpoint(job.checkpoint);
  for (const source of [join(SAMPLE, 'archive'), job.output]) {
    await t.rejects(readLog(source, { resume }).toArray(), {
      code: 'BAD_CHECKPOINT',
      message: /of git/,
    });
  }
  saveCheckpoint(job.checkpoint, { ...resume, history: { source: 'git', tips: ['--all'] } });
  await t.rejects(job.run(), { code: 'BAD_CHECKPOINT', message: /damaged/ });

  const shallow = join(scratch(), 'shallow');
  history.git('clone', '-q', '--depth=1', `file://${history.path}`, shallow);
  const deepened = createJob(shallow);
  await deepened.run();
  history.grow(9).git('-C', shallow, 'pull', '-q', '--unshallow');
  await t.rejects(deepened.run(), { code: 'SOURCE_CHANGED', message: /shallow/ });
});

t.test('an archive that gains and loses revisions', async (t) => {
  const archive = join(scratch(), 'archive');
  cpSync(join(SAMPLE, 'archive'), archive, { recursive: true });
  const parts = ['tally--devel/tally--devel--0/patch-3', 'tally--stable'].map((part) => [
    join(archive, 'tally', part),
    join(scratch(), 'aside'),
  ]);
  const jobs = [{}, { since: '2005-04-01' }].map((options) => [
    createJob(archive, options),
    options,
  ]);
  for (const [from, to] of [parts[0], parts[1], parts[0].toReversed(), parts[1].toReversed()]) {
    renameSync(from, to);
    for (const [job, options] of jobs) {
      await job.run();
      t.same(job.kept(), (await readLog(archive, options).toArray()).map(({ id }) => id).sort());
    }
  }
});

t.test('a second job is refused at once, and a killed one blocks nobody', async (t) => {
  const log = join(scratch(), 'log');
  writeFileSync(log, madeLog(0, 9));
  const job = createJob(log);
  const child = start([...job.args, '--follow']);
  t.teardown(() => child.kill('SIGKILL'));
  await until(() => existsSync(job.checkpoint) && loadCheckpoint(job.checkpoint).offset > 0);
  const before = job.text();
  child.kill('SIGSTOP');
  t.match(revstream(job.args), { status: 1, stderr: /another job is already running/ });
  await t.rejects(
    job.run({ checkpoint: `${job.checkpoint}2` }),
    { code: 'JOB_RUNNING' },
    'on its output',
  );
  t.equal(job.text(), before);
  child.kill('SIGKILL');
  await once(child, 'close');
  // Within one process, both jobs have the same id.
  const outcomes = await Promise.allSettled([job.run(), job.run()]);
  t.same(outcomes.map(({ status }) => status).sort(), ['fulfilled', 'rejected']);
  t.equal(job.text(), revstream(['log', log]).stdout);
  await t.resolves(job.run());
});

t.test('an output that is cut short under a job gets no NULs', async (t) => {
  const log = join(scratch(), 'log');
  writeFileSync(log, madeLog(0, 3));
  const job = createJob(log);
  const running = job.run({ follow: true });
  await until(() => existsSync(job.checkpoint) && loadCheckpoint(job.checkpoint).offset > 0);
  truncateSync(job.output, 0);
  writeFileSync(log, `\n${madeLog(3, 5)}`, { flag: 'a' });
  await t.rejects(running, { code: 'IO_FAILED', message: /cut this file short/ });
  t.equal(job.text(), '');
});

t.test('a CSV of a saved log that grows in the middle of a record', async (t) => {
  const log = join(scratch(), 'log');
  const text = new TangledHistory().grow(30).git('log', '--numstat').toString();
  const job = createJob(log, { rows: 'files', format: 'csv' });
  const cuts = [...text.matchAll(/\n(?=\d+\t)/g)].map(({ index }) => index + 1);
  for (const size of [0, ...cuts, text.length]) {
    writeFileSync(log, text.slice(0, size));
    await job.run();
  }
  t.equal(job.text(), (await readLog(log, { rows: 'files', format: 'csv' }).toArray()).join(''));
});

t.test("every kind of rotation gives the old file's last record, and then the error", async (t) => {
  const [old, fresh] = [madeLog(0, 3), madeLog(7, 10)];
  const rotations = {
    renamed: (log) => renameSync(log, `${log}.1`),
    removed: (log) => rmSync(log),
    'renamed and made anew': (log) => {
      renameSync(log, `${log}.1`);
      writeFileSync(log, fresh);
    },
    'copied and truncated': (log) => {
      copyFileSync(log, `${log}.1`);
      truncateSync(log, 0);
    },
    'truncated and grown past its size': (log) => writeFileSync(log, fresh + fresh),
    'rewritten at the same size': (log) => writeFileSync(log, old.replace('Change 0', 'Chance 0')),
    'written to after the rename': async (log) => {
      renameSync(log, `${log}.1`);
      writeFileSync(log, '');
      await sleep(150);
      writeFileSync(`${log}.1`, `\n${madeLog(3, 4)}`, { flag: 'a' });
    },
  };
  const follow = async ([name, rotate], options) => {
    const [log, whole] = ['log', 'whole'].map((file) => join(scratch(), file));
    writeFileSync(log, old);
    writeFileSync(whole, madeLog(0, name.startsWith('written') ? 4 : 3));
    const job = createJob(log, { follow: true, ...options });
    const failure = job.run().catch((error) => error);
    await until(() => existsSync(job.checkpoint) && loadCheckpoint(job.checkpoint).offset > 0);
    await rotate(log);
    t.equal((await failure).code, 'SOURCE_CHANGED', name);
    t.equal(job.text(), toNdjsonSync(await readLog(whole, options).toArray()), name);
  };
  await Promise.all(
    Object.entries(rotations).flatMap((rotation) =>
      [{}, { rows: 'files' }, { settleMs: 20 }].map((options) => follow(rotation, options)),
    ),
  );
});
