import { once } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { LineReader } from '../../../dist/streams/core/line-reader.js';
import { createReport } from '../../../dist/streams/core/problem.js';
import { collect, eventSource } from '../../../dist/streams/core/source.js';
import { eventStage, parserStage, textStage } from '../../../dist/streams/core/stage.js';
import { attempt, cut, through } from '../../helpers/streams.js';

/** A format of one event a line, in which the line "bad" is a fault. */
function lines(options = {}) {
  return parserStage((emit) => {
    const report = createReport(emit, options);
    const line = (at) => (at.text() === 'bad' ? report('BAD_RECORD', 'bad', at) : emit(at.text()));
    return new LineReader({ line, end() {} }, report, options);
  }, options);
}
const asText = () => textStage((emit) => ({ write: (text) => emit(`${text}\n`), end() {} }), {});
const numbered = (count) => Array.from({ length: count }, (_, index) => `${index}\n`).join('');

t.test('every event before a fault passes through all later stages first', async (t) => {
  const good = numbered(30000);
  let received = '';
  const slow = new Writable({
    highWaterMark: 1,
    write: (chunk, _, done) => setTimeout(() => done(void (received += chunk)), 2),
  });
  const run = pipeline(Readable.from(cut(`${good}bad\nlater\n`, [5000])), lines(), asText(), slow);
  await t.rejects(run, { code: 'BAD_RECORD', line: 30001, offset: good.length });
  t.equal(received, good);
});

t.test('a slow loop gets every event before the error', async (t) => {
  const stage = lines().end(`${numbered(40)}bad\n`);
  const seen = [];
  await t.rejects(
    async () => {
      for await (const event of stage) seen.push(await sleep(1, event));
    },
    { code: 'BAD_RECORD' },
  );
  t.equal(seen.length, 40);
});

t.test('a consumer that does not read holds back the source', async (t) => {
  for (const stages of [[lines()], [lines(), asText()]]) {
    let produced = 0;
    const source = Readable.from(
      (async function* () {
        for (; produced < 1e5; produced++) yield await sleep(0, `${'x'.repeat(999)}\n`.repeat(8));
      })(),
      { objectMode: false },
    );
    stages.reduce((from, to) => from.pipe(to), source);
    await sleep(400);
    t.ok(produced < 40, `${produced} chunks were read`);
    source.destroy();
  }
});

t.test('one huge chunk, plain or gzip, is parsed only as fast as it is read', async (t) => {
  const input = Buffer.from(`${'x'.repeat(99)}\n`.repeat(100000));
  for (const bytes of [input, gzipSync(input)]) {
    const stage = lines().end(bytes);
    await sleep(100);
    t.ok(stage.readableLength < 2000, `${stage.readableLength} events are waiting`);
    t.equal((await collect(stage)).length, 100000);
  }
});

t.test('gzip', async (t) => {
  const packed = gzipSync('one\ntwo\n');
  t.same(await through(cut(packed, [1]), lines()), ['one', 'two']);
  t.same(
    await through([packed, packed], lines()),
    ['one', 'two', 'one', 'two'],
    'members in a row',
  );
  t.match(await attempt([packed.subarray(0, -4)], lines()), {
    output: ['one', 'two'],
    error: { code: 'TRUNCATED', line: 3, offset: 8 },
  });
  const damaged = Buffer.from(packed).fill(0xff, 10, 14);
  t.match((await attempt([damaged], lines())).error, { code: 'BAD_COMPRESSION', line: 1 });
});

t.test('a signal destroys the stage', async (t) => {
  const controller = new AbortController();
  const reading = collect(lines({ signal: controller.signal }));
  controller.abort();
  await t.rejects(reading, { name: 'AbortError' });
});

t.test('output left at the end is pulled as it is read', async (t) => {
  let made = 0;
  function* rest() {
    while (made < 1000) yield ++made;
  }
  const stage = eventStage(() => ({ write() {}, end() {}, rest }), {}).end();
  await sleep(20);
  t.ok(made < 50);
  t.equal((await collect(stage)).length, 1000);
});

t.test('a source', async (t) => {
  let wasAborted;
  const endless = eventSource(async function* (signal) {
    try {
      for (;;) yield [1, 2, 3];
    } finally {
      wasAborted = signal.aborted;
    }
  });
  await once(endless, 'readable');
  await once(endless.destroy(), 'close');
  t.equal(wasAborted, true, 'cleans up before it closes');

  const failing = eventSource(async function* () {
    yield [1, 2, 3];
    throw new Error('broken');
  });
  const seen = [];
  await t.rejects(async () => {
    for await (const event of failing) seen.push(await sleep(1, event));
  }, /broken/);
  t.same(seen, [1, 2, 3], 'delivers its events before its error');
});
