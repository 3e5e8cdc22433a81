import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { fromNdjson, fromNdjsonSync, parseDiffSync, toNdjson, toNdjsonSync } from 'revstream';
import t from 'tap';
import { SAVED_FORMS } from '../../../helpers/saved-forms.js';
import {
  assertChunkingChangesNothing,
  attempt,
  seeded,
  through,
} from '../../../helpers/streams.js';
import { scratch } from '../../../helpers/tools.js';

const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }));
const events = fc.array(
  fc.record({ type: fc.constant('text'), text: anyText }, { noNullPrototype: true }),
);

t.test('events come back as they were', async (t) => {
  const property = fc.asyncProperty(events, async (list) => {
    return JSON.stringify(await through(list, toNdjson(), fromNdjson())) === JSON.stringify(list);
  });
  await t.resolves(fc.assert(property, seeded()));
  await assertChunkingChangesNothing(t, events.map(toNdjsonSync), fromNdjson);
  const list = [{ type: 'text', text: 'thé\n' }, { type: 'from-a-later-release' }];
  for (const [name, save] of Object.entries(SAVED_FORMS).filter(
    ([name]) => !name.includes('prompt'),
  )) {
    t.strictSame(fromNdjsonSync(save(`${toNdjsonSync(list)}\n`)), list, name);
  }
});

const stringified = (list) => list.map((event) => `${JSON.stringify(event)}\n`).join('');

t.test("a parser's events are written as JSON.stringify writes them", async (t) => {
  const line = fc.tuple(
    fc.constantFrom(' ', '+', '-'),
    anyText,
    fc.constantFrom('\n', '\n', '\r\n', '\n\\ x\n'),
  );
  const property = fc.property(
    fc.array(line, { minLength: 1 }),
    fc.nat(1e12),
    fc.nat(3),
    (lines, start, variant) => {
      const count = (absent) => lines.filter(([marker]) => marker !== absent).length;
      const body = lines
        .map(([marker, text, end]) => marker + text.replaceAll('\n', '').repeat(variant ** 8) + end)
        .join('');
      const diff = `--- a\n+++ b\n@@ -${start},${count('+')} +1,${count('-')} @@ "x"${variant === 1 ? '\r' : ''}\n${body}`;
      const parsed = parseDiffSync(Buffer.from(diff, variant === 2 ? 'latin1' : 'utf8'), {
        onError: 'emit',
        maxHunkLines: 4,
      });
      return toNdjsonSync(parsed) === stringified(parsed);
    },
  );
  t.doesNotThrow(() => fc.assert(property, seeded(500)));
});

t.test('so is a hunk that a program has changed in any way', async (t) => {
  const odd = [undefined, NaN, -0, -1, 1.5, 2 ** 31 - 1, 2 ** 31, '\ud800', new Date(0), () => 'f'];
  const value = fc.oneof(fc.constantFrom(...odd, { lines: [] }, [undefined]), fc.jsonValue());
  const keys = 'type oldStart newLines heading lines kind text oldLine newLine later 0 toJSON';
  const edits = {
    set: (object, key, to) => ({ ...object, [key]: to }),
    first: (object, key, to) => ({ [key]: to, ...object }),
    remove: (object, key) => Object.fromEntries(Object.entries(object).filter(([k]) => k !== key)),
    inherit: (object) => Object.create(object),
    replace: (object, key, to) => (typeof to === 'object' && to ? to : object),
  };
  const property = fc.property(
    fc.constantFrom(...Object.values(edits)),
    fc.constantFrom(...keys.split(' ')),
    value,
    (edit, key, to) => {
      const [, hunk] = parseDiffSync('--- a\n+++ b\n@@ -1,2 +1,2 @@\n a\n-b\n+c\n');
      const lines = hunk.lines.with(1, edit(hunk.lines[1], key, to));
      const list = [edit(hunk, key, to), { ...hunk, lines }, { ...hunk, lines: [to] }];
      return toNdjsonSync(list) === stringified(list);
    },
  );
  t.doesNotThrow(() => fc.assert(property, seeded(3000)));
});

t.test('whoever listens gets strings, also beside a file', async (t) => {
  const list = Array.from({ length: 3000 }, (_, n) => ({
    type: 'text',
    text: `thé ${n}`.repeat(9),
  }));
  for (const when of ['never', 'at once', 'later']) {
    const path = join(scratch(), 'events');
    const [stage, file, kinds] = [toNdjson(), createWriteStream(path), new Set()];
    const listen = () => stage.on('data', (text) => kinds.add(typeof text));
    const saved = pipeline(Readable.from(list), stage, file);
    if (when === 'at once') listen();
    if (when === 'later') file.once('drain', listen);
    await saved;
    t.same([...kinds], when === 'never' ? [] : ['string'], when);
    t.ok(readFileSync(path, 'utf8') === stringified(list));
  }
});

t.test('an event that JSON cannot hold leaves no half line', async (t) => {
  const [file, hunk] = parseDiffSync('--- a\n+++ b\n@@ -1 +1 @@\n-b\n+c\n');
  const { output, error } = await attempt([file, { ...hunk, size: 1n }], toNdjson());
  t.same(output, [stringified([file])]);
  t.match(error.message, /BigInt/);
});

t.test('bad input', async (t) => {
  t.throws(() => fromNdjsonSync('a,b\n'), { code: 'WRONG_FORMAT', line: 1 });
  t.throws(() => fromNdjsonSync('{"type":"a"}\n{"ty'), { code: 'TRUNCATED', line: 2, offset: 13 });
  t.match(fromNdjsonSync('null\n{]\n{"type":"a"}', { onError: 'emit' }), [
    { code: 'BAD_EVENT' },
    { code: 'BAD_RECORD' },
    { type: 'a' },
  ]);
  t.match((await attempt([Buffer.from('x')], toNdjson())).error, { code: 'BAD_EVENT' });
});
