import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import {
  formatDiff,
  formatDiffSync,
  fromNdjson,
  parseDiff,
  parseDiffSync,
  toNdjson,
} from 'revstream';
import t from 'tap';
import {
  assertChunkingChangesNothing,
  attempt,
  cut,
  ofType,
  seeded,
  through,
} from '../../helpers/streams.js';

const folder = new URL('fixtures/', import.meta.url);
const cases = readdirSync(folder)
  .filter((name) => name.endsWith('.diff'))
  .map((name) => ({
    name,
    bytes: readFileSync(new URL(name, folder)),
    ...JSON.parse(readFileSync(new URL(name.replace(/diff$/, 'json'), folder))),
  }));
const isConverted = (bytes) => bytes[0] === 0xff || bytes.includes('\x1b[');

function summarise(events) {
  const ends = ofType(events, 'file-end');
  return ofType(events, 'file').map(({ oldPath, newPath, status, binary }, index) => {
    const { added, deleted } = ends[index];
    return { oldPath, newPath, status, binary, added, deleted };
  });
}

for (const { name, bytes, about, files, error } of cases) {
  t.test(`${name}: ${about}`, async (t) => {
    const whole = await attempt([bytes], parseDiff());
    if (error) {
      t.match(whole.error, {
        name: 'RevstreamError',
        code: /^(BAD_HUNK|TRUNCATED)$/,
        line: Number,
      });
      return;
    }
    t.error(whole.error);
    t.strictSame(summarise(whole.output), files);
    t.strictSame(await through(cut(bytes, [1]), parseDiff()), whole.output, 'a byte at a time');
    t.strictSame(summarise(parseDiffSync(bytes, { hunks: false })), files, 'without hunks');
    if (isConverted(bytes)) return;
    const stored = await through([bytes], parseDiff(), toNdjson(), fromNdjson(), formatDiff());
    t.ok(Buffer.concat(stored).equals(bytes), 'writes back, even after being stored');
  });
}

const pool = cases
  .filter(({ bytes }) => !isConverted(bytes))
  .map(({ bytes }) => bytes.toString('latin1').split(/(?<=\n)/));
const runOfLines = fc
  .tuple(fc.constantFrom(...pool), fc.nat(8), fc.nat(40))
  .map(([lines, from, length]) => lines.slice(from, from + length).join(''));
const shuffled = fc
  .tuple(fc.array(runOfLines, { maxLength: 6 }), fc.nat(3))
  .map(([runs, trimmed]) =>
    Buffer.from(runs.join('').slice(0, trimmed ? -trimmed : undefined), 'latin1'),
  );

t.test('any chunking of whole or damaged diffs', async (t) => {
  const inputs = fc.oneof(shuffled, fc.constantFrom(...cases.map(({ bytes }) => bytes)));
  await assertChunkingChangesNothing(t, inputs, () => parseDiff());
  await assertChunkingChangesNothing(t, inputs, () =>
    parseDiff({ onError: 'emit', maxLineLength: 45 }),
  );
});

t.test('damaged diffs lose nothing when problems are emitted', async (t) => {
  const property = fc.property(shuffled, fc.integer({ min: 1, max: 5 }), (bytes, maxHunkLines) => {
    const events = parseDiffSync(bytes, { onError: 'emit', maxHunkLines });
    const areFilesEnded = ofType(events, 'file').length === ofType(events, 'file-end').length;
    return areFilesEnded && formatDiffSync(events).equals(bytes);
  });
  t.doesNotThrow(() => fc.assert(property, seeded(5000)));
});

t.test('a header made from the fields means the same as the one that was read', async (t) => {
  for (const { name, bytes, files } of cases.filter(({ files }) => files)) {
    const events = parseDiffSync(bytes).filter(({ type }) => type !== 'text');
    for (const event of events) delete event.header;
    t.strictSame(summarise(parseDiffSync(formatDiffSync(events))), files, name);
  }
});
