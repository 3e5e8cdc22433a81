import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { parseArchLog, parseArchLogSync } from 'revstream/log';
import { parseAll } from '../../../../dist/streams/core/run.js';
import { openArchLogParser, readSingleArchLog } from '../../../../dist/streams/log/arch/parser.js';
import { SAVED_FORMS, withoutOffsets } from '../../../helpers/saved.js';
import { assertChunkingChangesNothing, attempt, cut, seeded } from '../../../helpers/streams.js';

/** What real tla printed for `cat-log` of an import, commits, a merge, a tag and a seal. */
const REAL = readFileSync(new URL('../fixtures/arch/logs.txt', import.meta.url), 'utf8');

const idOf = (number) => `a@b.org/app--1--patch-${number}`;
const opening = (number) => `Revision: app--1--patch-${number}
Archive: a@b.org
Creator: Test Author <author@example.org>
Date: Sun May  8 20:38:02 +0545 2005
Standard-date: 2005-05-08 14:53:02 GMT
`;
const log = (number, { lists = '', headers = 'Summary: s\nKeywords: \n', body = '' } = {}) =>
  `${opening(number)}${lists}New-patches: ${idOf(number)}\n${headers}\n${body}`;
const one = (parts, options) => parseArchLogSync(log(1, parts), options)[0];
const labels = (events) => events.map((event) => event.code ?? event.id);

t.test('every field', async (t) => {
  const lists = String.raw`New-files: a\(sp)b
    caf\(U+C3)\(U+A9)
Removed-directories: old
Renamed-files: x y
	p q
Modified-directories: d
`;
  const input = log(2, { lists, body: '\n  indented\n\nlast  \n\n' }).replace(
    'New-patches:',
    `$& ${idOf(9)}\n   `,
  );
  t.strictSame(parseArchLogSync(input), [
    {
      type: 'revision',
      system: 'arch',
      id: idOf(2),
      summary: 's',
      body: '  indented\n\nlast  ',
      creator: 'Test Author',
      email: 'author@example.org',
      date: '2005-05-08T14:53:02Z',
      timezone: '+05:45',
      offset: 0,
      headers: [
        { name: 'Date', value: 'Sun May  8 20:38:02 +0545 2005' },
        { name: 'Keywords', value: '' },
      ],
      paths: [
        { path: 'a b', status: 'added' },
        { path: 'café', status: 'added' },
        { path: 'old', status: 'deleted', directory: true },
        { path: 'y', oldPath: 'x', status: 'renamed' },
        { path: 'q', oldPath: 'p', status: 'renamed' },
        { path: 'd', status: 'modified', directory: true },
      ],
      kind: 'changeset',
      merged: [idOf(9)],
    },
  ]);
});

t.test('the logs of real tla, in any saved form', async (t) => {
  const clean = parseArchLogSync(REAL);
  t.strictSame(
    clean.map(({ kind }) => kind),
    ['import', 'changeset', 'changeset', 'changeset', 'changeset', 'tag', 'changeset'],
  );
  t.equal(clean[5].continuationOf, 'dev@example.org--test/app--dev--1.0--patch-2');
  for (const [form, save] of Object.entries(SAVED_FORMS)) {
    t.strictSame(withoutOffsets(parseArchLogSync(save(REAL))), withoutOffsets(clean), form);
  }
});

t.test('the oddities of real trees', async (t) => {
  t.equal(one({ headers: 'Summary:\n * one\n * two  \n' }).summary, '* one\n* two');
  t.equal(one({ headers: 'summary: lower\n' }).summary, 'lower');
  t.equal(one({ headers: '' }).summary, '');
  t.equal(one({ headers: 'Summary: s\n', body: 'Keywords: \n\nx' }).body, 'Keywords: \n\nx');
  t.equal(one({ body: ' \n\t\n' }).body, '');
  t.equal(one({ lists: `Continuation-of: ${idOf(7)}\n` }).kind, 'tag', 'a tag past base-0');
  const latin = Buffer.from(log(1, { headers: 'Summary: caf\xe9\n' }), 'latin1');
  t.equal(parseArchLogSync(latin)[0].summary, 'café');
  t.equal(parseArchLogSync(latin, { encoding: 'windows-1251' })[0].summary, 'cafй');
});

t.test('repeated headers, which kill arch-perl, are all kept', async (t) => {
  const headers = `Summary: s\nX: 1\nX: 2\nCreator: Other <o@x>\nRevision: b--2--patch-5\nArchive: c@d\n`;
  const revisions = parseArchLogSync(log(1, { headers }) + log(2, { headers }));
  t.strictSame(labels(revisions), [idOf(1), idOf(2)]);
  t.match(revisions[1], { creator: 'Other', email: 'o@x' });
  t.strictSame(
    revisions[1].headers.map(({ name }) => name),
    ['Creator', 'Date', 'X', 'X', 'Revision', 'Archive'],
  );
});

const bodyLines = fc.constantFrom(
  'text é\n',
  '\n',
  'Revision: app--1--patch-99\n',
  'Revision: 1.4\n',
  'see Revision: app--1--patch-98\n',
  'Revision: app--1--patch-97\nArchive: a@b.org\nCreator: Some One <x@y>\n',
  `${opening(96)}\n`,
  'Author: someone\nDate: 2004-01-01\n',
  log(95).replace(/^/gm, '> ') + '\n',
);
const bodies = fc.array(
  fc
    .tuple(fc.array(bodyLines, { maxLength: 4 }), fc.boolean())
    .map(([lines, isEnded]) => (isEnded ? lines.join('') : lines.join('').trimEnd()))
    // At the very end, all five of tla's first headers are taken for a log that was cut off.
    .filter((body) => !body.endsWith('GMT')),
  { minLength: 1, maxLength: 5 },
);
const logsOf = (texts) => texts.map((body, index) => log(index + 1, { body }));

t.test('logs in a row split right, whatever their bodies imitate', async (t) => {
  const property = fc.property(bodies, fc.constantFrom('utf8', 'utf16le'), (texts, encoding) => {
    const logs = logsOf(texts);
    const input = Buffer.from(logs.join(''), encoding);
    const expected = logs.map((text, index) => ({
      ...readSingleArchLog(text),
      offset: Buffer.byteLength(logs.slice(0, index).join(''), encoding),
    }));
    const layout = encoding === 'utf8' ? 'bytes' : 'utf-16le';
    return expected.every(({ offset }, index) => {
      const open = (emit) => openArchLogParser(emit, {}, { offset, line: 0, layout });
      const rest = parseAll(open, input.subarray(offset));
      return JSON.stringify(rest) === JSON.stringify(expected.slice(index));
    });
  });
  t.doesNotThrow(() => fc.assert(property, seeded(500)), "and from any revision's offset");
  t.equal(
    readSingleArchLog(log(1, { body: log(2) })).body,
    log(2).slice(0, -2),
    'a stored log is never split',
  );
  const plain = (number) => `${opening(number)}Summary: s\n\n`;
  t.strictSame(labels(parseArchLogSync(plain(1) + plain(2))), [idOf(1), idOf(2)], 'no New-patches');
});

t.test('chunking', async (t) => {
  const inputs = fc
    .tuple(bodies, fc.nat(3000), fc.constantFrom(String, ...Object.values(SAVED_FORMS)))
    .map(([texts, length, save]) => save(logsOf(texts).join('').slice(0, length)));
  await assertChunkingChangesNothing(t, inputs, () => parseArchLog(), 30);
  await assertChunkingChangesNothing(t, inputs, () => parseArchLog({ onError: 'emit' }), 30);
});

t.test('a damaged log is named, and costs no other', async (t) => {
  const before = log(1, { body: 'text\n' });
  for (const [code, line, damaged, options] of [
    ['BAD_DATE', 5, log(2).replace('2005-05-08', '2005-02-30')],
    ['BAD_NAME', 1, log(2).replace('patch-2', 'patch-x')],
    ['BAD_HEADER', 6, log(2, { lists: 'no header\n' })],
    ['BAD_HEADER', 6, log(2, { lists: 'Renamed-files: a b c\n' })],
    ['BAD_ESCAPE', 6, log(2, { lists: 'New-files: a\\(b)\n' })],
    ['TRUNCATED', 1, opening(2)],
    ['TRUNCATED', 1, `${opening(2)}Modified-fi`],
    ['LIMIT_EXCEEDED', 6, log(2, { lists: `X: ${'x'.repeat(99)}\n` }), { maxLineLength: 90 }],
    [
      'LIMIT_EXCEEDED',
      6,
      log(2, { lists: `New-files: ${'x '.repeat(99)}\n` }),
      { maxRecordLength: 999 },
    ],
    ['LIMIT_EXCEEDED', 13, log(2, { body: 'x\n'.repeat(50) }), { maxRecordLength: 400 }],
  ]) {
    const input = before + damaged + log(3);
    const { output, error } = await attempt(cut(input), parseArchLog(options));
    t.strictSame(labels(output), [idOf(1)], code);
    t.match(error, { code, line: before.split('\n').length - 1 + line });
    const events = parseArchLogSync(input, { ...options, onError: 'emit' });
    t.strictSame(labels(events), [idOf(1), code, idOf(3)]);
  }
  t.throws(() => parseArchLogSync(before + log(2).slice(0, 60)), { code: 'TRUNCATED' });
});

t.test('other input is refused', async (t) => {
  for (const input of [
    'commit 0123abc\nAuthor: x\n',
    'Summary: a draft\n\n',
    'x\n'.repeat(200) + log(1),
  ]) {
    t.throws(() => parseArchLogSync(input), { code: 'WRONG_FORMAT', line: 1 });
  }
  t.strictSame(parseArchLogSync(''), []);
  t.throws(() => readSingleArchLog(''), { code: 'TRUNCATED' });
  t.throws(() => parseArchLog({ maxRecordLength: 0 }), { code: 'BAD_OPTION' });
});
