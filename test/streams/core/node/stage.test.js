import { once } from 'node:events';
import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Transform } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import * as revstream from 'revstream';
import t from 'tap';
import { eventSource } from '../../../../dist/streams/core/node/source.js';
import { GitRepository } from '../../../helpers/git.js';
import { through } from '../../../helpers/streams.js';
import { needs, scratch } from '../../../helpers/tools.js';

const { annotate, fromNdjson, parseDiff, parseGitLogSync, toNdjson } = revstream;

const DIFF = '--- a\n+++ b\n@@ -1 +1 @@\n-a\n+thé 😀\n';
const lineOf = (length) => `{"type":"${'x'.repeat(length - 12)}"}\n`;

t.test("every stage is Node's own Transform", async (t) => {
  const names = Object.keys(revstream).filter((name) => `${name}Sync` in revstream);
  t.ok(names.length > 15);
  for (const name of [...names, 'bunch', 'countAuthors', 'renderAnnotatedPage']) {
    t.ok(revstream[name]() instanceof Transform, name);
  }
});

t.test('with bytes, a text stage is the body of a Response', async (t) => {
  for (const name of ['toNdjson', 'renderHtml', 'renderAnsi', 'renderXml', 'renderAnnotatedPage']) {
    const output = (options) => parseDiff().end(DIFF).pipe(revstream[name](options));
    const wanted = await text(output());
    t.match(wanted, 'thé 😀');
    t.equal(await new Response(Readable.toWeb(output({ bytes: true }))).text(), wanted, name);
    t.equal(await new Response(output({ bytes: true })).text(), wanted);
  }
  t.type((await through([{ type: 'a' }], toNdjson({ bytes: false })))[0], 'string');
  t.throws(() => toNdjson({ bytes: 'yes' }), { code: 'BAD_OPTION' });
});

t.test('a consumer that does not read holds back the source', async (t) => {
  for (const stages of [[fromNdjson()], [fromNdjson(), toNdjson()]]) {
    let produced = 0;
    const source = Readable.from(
      (async function* () {
        for (; produced < 1e5; produced++) yield await sleep(0, lineOf(1000).repeat(8));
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
  const input = Buffer.from(lineOf(100).repeat(100000));
  for (const bytes of [input, gzipSync(input)]) {
    const stage = fromNdjson().end(bytes);
    await sleep(100);
    t.ok(stage.readableLength < 2000, `${stage.readableLength} events are waiting`);
    t.equal((await stage.toArray()).length, 100000);
  }
});

t.test('a large file is read in larger pieces, unless its stream says otherwise', async (t) => {
  const path = join(scratch(), 'events');
  const content = Array.from({ length: 3000 }, (_, n) => lineOf(500 + (n % 700))).join('');
  writeFileSync(path, content);
  for (const [highWaterMark, largest] of [
    [undefined, 262144],
    [8192, 8192],
  ]) {
    const sizes = [];
    const file = createReadStream(path, { highWaterMark }).on('data', ({ length }) =>
      sizes.push(length),
    );
    t.ok((await pipeline(file, fromNdjson(), toNdjson(), text)) === content);
    t.equal(Math.max(...sizes), largest);
  }
});

t.test('a signal destroys the stage', async (t) => {
  const controller = new AbortController();
  const reading = fromNdjson({ signal: controller.signal }).toArray();
  controller.abort();
  await t.rejects(reading, { name: 'AbortError' });
});

t.test('output left at the end is pulled as it is read', needs('git'), async (t) => {
  const repository = new GitRepository();
  repository.commit('First', { file: 'line\n'.repeat(1000) });
  const stage = Readable.from(parseGitLogSync(repository.git('log', '-p'))).pipe(annotate());
  await once(stage, 'readable');
  await sleep(20);
  t.ok(stage.readableLength < 50);
  t.equal((await stage.toArray()).length, 1000);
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
