import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  readFileSync,
  renameSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import {
  exportLog,
  fromNdjsonSync,
  loadCheckpoint,
  parseLogSync,
  readLog,
  saveCheckpoint,
  toNdjsonSync,
} from 'revstream';
import t from 'tap';
import { long } from '../../helpers/long.js';
import { madeArchLog, madeCommit, madeLog } from '../../helpers/made-log.js';
import { SAVED_FORMS } from '../../helpers/saved-forms.js';
import { ofType, seeded } from '../../helpers/streams.js';
import { childEnv, parseNdjson, programPath, revstream, scratch } from '../../helpers/tools.js';

function createJob(content) {
  const folder = scratch();
  const [log, output, checkpoint] = ['log', 'output', 'checkpoint'].map((name) =>
    join(folder, name),
  );
  writeFileSync(log, content);
  return {
    log,
    output,
    checkpoint,
    args: ['log', log, '--output', output, '--checkpoint', checkpoint],
    run: (options) => exportLog(log, { output, checkpoint, ...options }),
    isComplete: (options) =>
      readFileSync(output, 'utf8') === toNdjsonSync(parseLogSync(readFileSync(log), options)),
  };
}

const start = (args) =>
  spawn(process.execPath, [programPath('revstream'), ...args], {
    env: childEnv(),
    stdio: 'ignore',
  });
const summariesOf = (events) => ofType(events, 'revision').map(({ summary }) => summary);

async function until(isTrue) {
  while (!isTrue()) await sleep(2);
}

long.test(
  'after kill -9 at any moment, a restart gives the bytes of an unbroken run',
  async (t) => {
    const text = madeLog(0, 40000);
    for (const content of [text, gzipSync(text)]) {
      const job = createJob(content);
      const outputSize = () => statSync(job.output, { throwIfNoEntry: false })?.size ?? -1;
      const resumedAt = [];
      for (const killAt of [0, 1e6, 9e6, 9e6, 2e7, 3e7]) {
        const child = start(job.args);
        const closed = once(child, 'close');
        const before = outputSize();
        await until(
          () => child.exitCode !== null || (outputSize() !== before && outputSize() >= killAt),
        );
        child.kill('SIGKILL');
        await closed;
        resumedAt.push(loadCheckpoint(job.checkpoint)?.offset);
      }
      t.ok(
        resumedAt.some((offset) => offset > 0 && offset < text.length),
        `killed at ${resumedAt}`,
      );
      t.equal(revstream(job.args).status, 0);
      t.ok(job.isComplete());
    }
  },
);

t.test('a log that grows between runs, cut anywhere', async (t) => {
  const { clean, 'UTF-16 from PowerShell': wide } = SAVED_FORMS;
  const arch = [0, 1, 2].map(madeArchLog).join('');
  for (const bytes of [clean(madeLog(0, 4)), wide(madeLog(0, 3)), clean(arch)]) {
    const cuts = fc.array(
      fc.nat(bytes.length).map((at) => (at * 7919) % bytes.length),
      { minLength: 1, maxLength: 5 },
    );
    const property = fc.asyncProperty(
      cuts,
      fc.constantFrom('throw', 'emit'),
      async (sizes, onError) => {
        const job = createJob('');
        for (const size of sizes.sort((a, b) => a - b)) {
          writeFileSync(job.log, bytes.subarray(0, size));
          // Half a record may well be an error. The next run must recover from it.
          await job.run({ onError }).catch((error) => error.line ?? Promise.reject(error));
        }
        writeFileSync(job.log, bytes);
        await job.run({ onError });
        return job.isComplete();
      },
    );
    await t.resolves(fc.assert(property, seeded(80)));
  }
});

long.test('only what was appended is read', async (t) => {
  for (const pack of [(text) => text, gzipSync]) {
    const job = createJob(pack(madeLog(0, 3)));
    const run = () =>
      summariesOf(parseNdjson(revstream(['log', job.log, '--checkpoint', job.checkpoint]).stdout));
    t.same(run(), ['Change 0', 'Change 1', 'Change 2']);
    t.same(run(), []);
    appendFileSync(job.log, pack(`\n${madeLog(3, 5)}`));
    t.same(run(), ['Change 3', 'Change 4']);
    appendFileSync(job.log, pack(madeCommit(5)));
    t.same(run(), ['Change 5']);
  }
});

t.test('a program keeps its own checkpoints', async (t) => {
  const job = createJob(madeLog(0, 1000));
  const events = await readLog(job.log, { checkpoints: true }).toArray();
  const middle = events.indexOf(ofType(events, 'checkpoint')[3]);
  saveCheckpoint(job.checkpoint, events[middle].checkpoint);
  const rest = await readLog(job.log, { resume: loadCheckpoint(job.checkpoint) }).toArray();
  const before = events.slice(0, middle).filter(({ type }) => type !== 'checkpoint');
  t.ok(before.length > 0 && rest.length > 0);
  t.equal(toNdjsonSync([...before, ...rest]), toNdjsonSync(parseLogSync(readFileSync(job.log))));
});

t.test('a job that cannot go on says why, and leaves its output alone', async (t) => {
  const text = madeLog(0, 9);
  for (const [spoil, expected, options] of [
    [({ log }) => truncateSync(log, 500), { code: 'SOURCE_CHANGED', message: /truncated/ }],
    [
      ({ log }) => writeFileSync(log, madeLog(1, 20)),
      { code: 'SOURCE_CHANGED', message: /replaced/ },
    ],
    [
      ({ log }) => writeFileSync(log, text.replace('Change 4', 'Chance 4')),
      { code: 'SOURCE_CHANGED' },
    ],
    [({ log }) => renameSync(log, `${log}.1`), { code: 'NOT_FOUND' }],
    [
      ({ output }) => truncateSync(output, 9),
      { code: 'BAD_CHECKPOINT', message: /not the output/ },
    ],
    [
      ({ checkpoint }) => truncateSync(checkpoint, 9),
      { code: 'BAD_CHECKPOINT', message: /not a checkpoint/ },
    ],
    [
      ({ checkpoint }) => saveCheckpoint(checkpoint, { ...loadCheckpoint(checkpoint), version: 2 }),
      { message: /newer revstream/ },
    ],
    [
      ({ checkpoint }) => saveCheckpoint(checkpoint, { ...loadCheckpoint(checkpoint), offset: -1 }),
      { message: /damaged/ },
    ],
    [() => {}, { code: 'BAD_CHECKPOINT', message: /other options/ }, { diffs: false }],
  ]) {
    const job = createJob(text);
    await job.run();
    spoil(job);
    const before = readFileSync(job.output);
    await t.rejects(job.run(options), expected);
    t.ok(readFileSync(job.output).equals(before));
  }
  const job = createJob(text);
  await t.rejects(job.run({ output: job.log }), { code: 'BAD_OPTION' });
  t.equal(readFileSync(job.log, 'utf8'), text);
});

t.test('a job that stopped at damage can be helped past it', async (t) => {
  const job = createJob(
    `${madeLog(0, 500)}\n${madeCommit(500).replace(' first\n', '')}\n${madeLog(501, 600)}`,
  );
  t.match(revstream(job.args), { status: 1, stderr: /log: line \d+: the hunk/ });
  t.match(revstream([...job.args, '--on-error', 'emit']), { status: 1, stderr: /1 problem in/ });
  t.ok(job.isComplete({ onError: 'emit' }));
  t.match(revstream([...job.args, '--on-error', 'emit']), { status: 0, stderr: /^$/ });
});

t.test('a checkpoint and events in format version 1 still open', async (t) => {
  const job = createJob('');
  for (const name of ['log', 'output', 'checkpoint'])
    copyFileSync(new URL(`fixtures/version-1/${name}`, import.meta.url), job[name]);
  const stored = readFileSync(job.output, 'utf8');
  t.equal(toNdjsonSync(fromNdjsonSync(stored)), stored);
  appendFileSync(job.log, `\n${madeCommit(2)}`);
  t.same(await job.run(), { revisions: 1, problems: 0 });
  t.same(summariesOf(fromNdjsonSync(readFileSync(job.output))), [
    'Change 0',
    'Change 1',
    'Change 2',
  ]);
});

t.test('following never gives half a record', async (t) => {
  const big = madeCommit(1, 20000);
  for (const save of [SAVED_FORMS.clean, (text) => Buffer.from(text, 'utf16le')]) {
    const job = createJob('');
    const events = [];
    const stream = readLog(job.log, { follow: true }).on('data', (event) => events.push(event));
    appendFileSync(job.log, save(`${madeCommit(0)}\n${big.slice(0, -99)}`));
    await until(() => events.length > 0);
    await sleep(300);
    t.same(
      events.map(({ type }) => type),
      ['revision', 'file', 'hunk', 'file-end'],
    );
    appendFileSync(job.log, save(`${big.slice(-99)}\n${madeCommit(2).slice(0, 60)}`));
    await until(() => ofType(events, 'file-end').length === 2);
    t.equal(toNdjsonSync(events), toNdjsonSync(parseLogSync(save(`${madeCommit(0)}\n${big}`))));
    truncateSync(job.log, 10);
    t.match(await once(stream, 'error'), [{ code: 'SOURCE_CHANGED' }]);
  }
});

long.test('following an Arch log, until it is rotated', async (t) => {
  const job = createJob(madeArchLog(0) + madeArchLog(1).slice(0, -9));
  const events = [];
  const stream = readLog(job.log, { follow: true }).on('data', (event) => events.push(event));
  await until(() => events.length === 1);
  appendFileSync(job.log, madeArchLog(1).slice(-9) + madeArchLog(2));
  await until(() => events.length === 2);
  t.strictSame(events, parseLogSync(madeArchLog(0) + madeArchLog(1)));
  writeFileSync(job.output, readFileSync(job.log));
  renameSync(job.output, job.log);
  t.match(await once(stream, 'error'), [{ code: 'SOURCE_CHANGED', message: /replaced/ }]);
});

long.test('a follower that settles, is killed and is started again', async (t) => {
  const job = createJob(madeLog(0, 2));
  const caughtUp = () =>
    until(
      () =>
        existsSync(job.checkpoint) &&
        loadCheckpoint(job.checkpoint).offset === statSync(job.log).size,
    );
  for (const next of [2, 3]) {
    const child = start([...job.args, '--follow', '--settle', '50']);
    await caughtUp();
    appendFileSync(job.log, `\n${madeCommit(next).split('diff')[0]}`);
    await caughtUp();
    appendFileSync(job.log, `diff${madeCommit(next).split('diff')[1]}`);
    await caughtUp();
    child.kill('SIGKILL');
    await once(child, 'close');
    t.ok(job.isComplete());
  }
});

t.test('a follower stops with its consumer', async (t) => {
  const job = createJob(madeLog(0, 2));
  const controller = new AbortController();
  const stream = readLog(job.log, { follow: true, signal: controller.signal });
  stream.once('data', () => controller.abort());
  t.match(await once(stream, 'error'), [{ name: 'AbortError' }]);
});
