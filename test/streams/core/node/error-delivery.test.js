// Every event before a fault arrives before its error, and the error waits for nothing else.
import { once } from 'node:events';
import { PassThrough, Readable, Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { fromNdjson, toNdjson } from 'revstream';
import t from 'tap';
import { cut } from '../../../helpers/streams.js';
import { ROOT, runNode } from '../../../helpers/tools.js';

const events = (count, type = 'good') =>
  Array.from({ length: count }, (_, n) => `{"type":"${type}","n":${n}}\n`).join('');
const failing = (count) => fromNdjson().end(`${events(count)}bad\n`);

const slowSink = (take, options) =>
  new Writable({
    ...options,
    write: (item, _, done) => setTimeout(() => done(void take(item)), 1),
  });
const slowStage = () =>
  new Transform({ objectMode: true, transform: (item, _, done) => setImmediate(done, null, item) });

t.test('through later stages, ours or not', async (t) => {
  const middles = {
    ours: () => [toNdjson()],
    'theirs first': () => [slowStage(), toNdjson({ bytes: true })],
    'theirs last': () => [toNdjson(), new PassThrough(), new PassThrough()],
    'there and back': () => [toNdjson(), fromNdjson(), slowStage(), toNdjson()],
  };
  for (const [name, middle] of Object.entries(middles)) {
    for (const count of [1, 20, 800]) {
      const good = events(count);
      let received = '';
      const sink = slowSink((chunk) => (received += chunk), { highWaterMark: 1 });
      const source = Readable.from(cut(`${good}bad\nlater\n`, [5000]));
      const run = pipeline(source, fromNdjson(), ...middle(), sink);
      await t.rejects(run, { code: 'BAD_RECORD', line: count + 1, offset: good.length });
      t.ok(received === good, `${name}, ${count} events`);
    }
  }
});

t.test('to a slow loop', async (t) => {
  for (const middle of [[], [slowStage()], [slowStage(), slowStage()]]) {
    const seen = [];
    const run = pipeline(failing(60), ...middle, async (source) => {
      for await (const event of source) await sleep(1, seen.push(event));
    });
    await t.rejects(run, { code: 'BAD_RECORD' });
    t.equal(seen.length, 60);
  }
});

t.test('to a reader that comes and goes', async (t) => {
  const last = new PassThrough({ objectMode: true });
  const stage = failing(10);
  const failed = once(stage, 'error');
  stage.pipe(last);
  const keepReading = () => undefined;
  last.on('readable', keepReading);
  await sleep(20);
  last.off('readable', keepReading);
  await failed;
  await nextTurn();
  t.equal(last.readableLength, 10, 'watching a stream does not make it flow');
});

t.test('a writer that shares the sink does not hold the error back', async (t) => {
  const objects = { objectMode: true };
  const sinks = {
    'a Writable': (take) => slowSink(take, objects),
    'a piped Transform': (take) => {
      const shared = new PassThrough(objects);
      shared.pipe(slowSink(take, objects));
      return shared;
    },
    'a Transform in a loop': (take) => {
      const shared = new PassThrough(objects);
      shared.forEach(async (event) => take(await sleep(1, event))).catch(() => undefined);
      return shared;
    },
  };
  for (const [name, openSink] of Object.entries(sinks)) {
    const seen = { good: 0, stranger: 0 };
    const sink = openSink(({ type }) => seen[type]++);
    const stranger = fromNdjson().end(events(2000, 'stranger'));
    stranger.pipe(sink, { end: false });
    const stage = failing(30);
    stage.pipe(sink, { end: false });
    const [error] = await once(stage, 'error');
    t.match({ code: error.code, good: seen.good }, { code: 'BAD_RECORD', good: 30 }, name);
    t.ok(seen.stranger < 300, `after ${seen.stranger} of the other's events`);
    stranger.unpipe().destroy();
  }
});

t.test('a failed stage that nobody reads lets the process end', async (t) => {
  const program = `import { fromNdjson } from 'revstream'; fromNdjson().end('{"type":"a"}\\nbad\\n');`;
  const result = runNode(['--input-type=module', '-e', program], { cwd: ROOT, timeout: 20000 });
  t.match(result, { status: 0, stderr: /^$/ });
});
