import fc from 'fast-check';
import { fromNdjson, fromNdjsonSync, parseDiffSync, toNdjson, toNdjsonSync } from 'revstream';
import t from 'tap';
import { NdjsonEncoder } from '../../../dist/streams/render/ndjson-encoder.js';
import { SAVED_FORMS } from '../../helpers/saved-forms.js';
import { assertChunkingChangesNothing, attempt, seeded, through } from '../../helpers/streams.js';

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

t.test("the commands' encoder writes the same bytes as the stage", async (t) => {
  const encoder = new NdjsonEncoder();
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
      return Buffer.from(toNdjsonSync(parsed)).equals(encoder.encode(parsed));
    },
  );
  t.doesNotThrow(() => fc.assert(property, seeded(500)));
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
