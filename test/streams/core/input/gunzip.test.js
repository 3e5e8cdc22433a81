import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import { fromNdjson, fromNdjsonSync, readLog } from 'revstream';
import t from 'tap';
import { madeCommit } from '../../../helpers/made-log.js';
import { attempt, cut } from '../../../helpers/streams.js';
import { needs, scratch } from '../../../helpers/tools.js';

const TEXT = '{"type":"one"}\n{"type":"two"}\n';
const PACKED = gzipSync(TEXT);
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

function withEveryField() {
  const header = joined(PACKED.subarray(0, 10), '\x04\0AB\0\0', 'name\0', 'comment\0');
  header[3] = 0x1e;
  const checksum = Buffer.alloc(2);
  checksum.writeUInt16LE(crc32(header) & 0xffff);
  return joined(header, checksum, PACKED.subarray(10));
}

t.test('the events are those of what gzip -d gives', needs('gzip'), async (t) => {
  const large = gzipSync(TEXT.repeat(9000));
  const inputs = {
    'members in a row': joined(PACKED, gzipSync(''), PACKED),
    'every optional field': joined(withEveryField(), withEveryField()),
    'text after the end': joined(PACKED, 'junk after the end\n'),
    'one byte after the end': joined(PACKED, '\n'),
    'zeros after the end': joined(PACKED, '\0'.repeat(600), 'x'),
    'junk after large members': joined(large, large, '\x1fjunk'),
  };
  for (const [name, input] of Object.entries(inputs)) {
    const wanted = fromNdjsonSync(spawnSync('gzip', ['-d'], { input }).stdout);
    t.ok(wanted.length >= 2);
    const outcomes = [{ output: fromNdjsonSync(input) }];
    for (const size of [1, 7, PACKED.length - 8, 65536]) {
      outcomes.push(await attempt(cut(input, [size]), fromNdjson()));
    }
    const isRight = (outcome) => JSON.stringify(outcome) === JSON.stringify({ output: wanted });
    t.ok(outcomes.every(isRight), name);
  }
});

t.test('damage after the data is an error after all its events', async (t) => {
  const changed = (at) => Buffer.from(PACKED).fill(0xee, at, at + 1);
  const inputs = [
    ['TRUNCATED', PACKED.subarray(0, -4)],
    ['TRUNCATED', PACKED.subarray(0, -8)],
    ['TRUNCATED', joined(PACKED, PACKED.subarray(0, 5))],
    ['BAD_COMPRESSION', changed(PACKED.length - 6)],
    ['BAD_COMPRESSION', changed(PACKED.length - 2)],
    ['BAD_COMPRESSION', joined(PACKED, changed(2))],
    ['BAD_COMPRESSION', joined(PACKED, Buffer.from(PACKED).fill(0xff, 10, 14))],
    ['BAD_COMPRESSION', joined(PACKED, '\x1f\x8b\x08\x08', 'x'.repeat(300000))],
  ];
  for (const [code, input] of inputs) {
    const wanted = [{ type: 'one' }, { type: 'two' }, { code, line: 3, offset: TEXT.length }];
    t.match(fromNdjsonSync(input, { onError: 'emit' }), wanted);
    for (const size of input.length < 1000 ? [1, 65536] : [65536]) {
      const { output, error } = await attempt(cut(input, [size]), fromNdjson());
      t.match([...output, error], wanted);
    }
  }
});

t.test('a saved log with junk after its end', async (t) => {
  const path = join(scratch(), 'log.gz');
  writeFileSync(path, joined(gzipSync(madeCommit(0) + madeCommit(1)), 'junk'));
  t.equal(
    (
      await readLog(path)
        .filter(({ type }) => type === 'revision')
        .toArray()
    ).length,
    2,
  );
});
