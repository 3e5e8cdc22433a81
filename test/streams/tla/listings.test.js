// The fixtures are the saved output of real tla, so that these tests run without it.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import * as tla from 'revstream/tla';
import { SAVED_FORMS, withoutOffsets } from '../../helpers/saved.js';
import { assertChunkingChangesNothing, attempt, cut, ofType } from '../../helpers/streams.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}.txt`, import.meta.url), 'utf8');
const pluck = (events, ...keys) => events.map((event) => keys.map((key) => event[key]));

const ARCHIVE = 'dev@example.org--test';
const SUMMARIES = ['Import', 'two\nlines\nthree', '', '* bullet\n* b2', 'merge'];

const PARSERS = {
  inventory: 'parseInventory',
  changes: 'parseChanges',
  logs: 'parseRevisions',
  revisions: 'parseRevisions',
  abrowse: 'parseBrowse',
  rbrowse: 'parseBrowse',
  'log-for-merge': 'parseMergeLog',
};

const OTHER_FORMATS = [
  'Dear all,\n\nthis is a letter.\n',
  '* a list\n* of bullets\n',
  '{"type": "entry", "path": "a"}\n',
  '<!doctype html>\n<p>Not found</p>\n',
  'diff --git a/x b/x\n--- a/x\n+++ b/x\n@@ -1 +1 @@\n',
  Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0xff]),
];

for (const [name, parser] of Object.entries(PARSERS)) {
  const [stage, parse, text] = [tla[parser], tla[`${parser}Sync`], fixture(name)];
  const clean = parse(text);

  t.test(`${name}: any saved form gives the same events`, async (t) => {
    t.ok(clean.length >= 5);
    for (const [form, save] of Object.entries(SAVED_FORMS)) {
      t.strictSame(withoutOffsets(parse(save(text))), withoutOffsets(clean), form);
    }
    const padded = text.replace(/.$/gm, '$&   ');
    t.strictSame(withoutOffsets(parse(padded)), withoutOffsets(clean), 'padded by a terminal');
    t.strictSame(parse(`${text}dev@host:~/app$ `), clean, 'a prompt below');
    t.strictSame(parse(''), [], 'no output');
    t.strictSame(parse('$ tla some-command\n$ \n'), [], 'no output between two prompts');
  });

  t.test(`${name}: other input is refused`, async (t) => {
    for (const input of OTHER_FORMATS)
      t.throws(() => parse(input), { code: 'WRONG_FORMAT', line: 1 });
    const prose = 'some more words\n'.repeat(50);
    t.match(parse(prose, { onError: 'emit' }), { length: 1, 0: { code: 'WRONG_FORMAT' } });
  });

  t.test(`${name}: a stray line is named, and can be stepped over`, async (t) => {
    const input = `${text}what is this?\n${text}`;
    const place = { code: 'BAD_RECORD', line: text.split('\n').length, offset: text.length };
    const { output, error } = await attempt(cut(input), stage());
    t.strictSame(output, clean, 'all before the fault is delivered');
    t.match(error, place);
    const events = parse(input, { onError: 'emit' });
    t.match(events[clean.length], { type: 'problem', ...place });
    t.strictSame(withoutOffsets(events.slice(clean.length + 1)), withoutOffsets(clean));
  });

  t.test(`${name}: chunking`, async (t) => {
    const inputs = fc
      .tuple(
        fc.shuffledSubarray(text.split(/(?<=\n)/)),
        fc.boolean(),
        fc.constantFrom(String, ...Object.values(SAVED_FORMS)),
      )
      .map(([lines, isWhole, save]) => save(isWhole ? text : lines.join('')));
    await assertChunkingChangesNothing(t, inputs, () => stage(), 15);
    await assertChunkingChangesNothing(t, inputs, () => stage({ onError: 'emit' }), 15);
  });
}

t.test('inventory', async (t) => {
  const parse = tla.parseInventorySync;
  const entries = parse(fixture('inventory'));
  t.equal(entries.map((entry) => `${tla.formatEntry(entry)}\n`).join(''), fixture('inventory'));
  t.strictSame(pluck(entries.slice(-6, -4), 'path', 'category', 'kind', 'untagged'), [
    ['n', 'source', 'file', false],
    ['nest', 'tree', 'directory', true],
  ]);
  for (const [line, expected] of [
    ['P? u', ['u', 'precious', null, true, null]],
    ['> a\\(sp)b', ['a b', null, 'symlink', false, null]],
    ['S', ['S', null, null, false, null]],
    ['d\tx_1', ['d', 'source', null, false, 'x_1']],
    ['S  r a\\(tab)b\t?./a\tb', ['a\tb', 'source', 'file', false, '?./a\tb']],
    ['S  r a\\(nl)b\t?./a\nb', ['a\nb', 'source', 'file', false, '?./a\nb']],
    ['S  r d/a\\(nl)b\ta_1a\nb', ['d/a\nb', 'source', 'file', false, 'a_1a\nb']],
  ]) {
    t.strictSame(pluck(parse(`${line}\n`), 'path', 'category', 'kind', 'untagged', 'id'), [
      expected,
    ]);
  }
  t.match(parse('a\nb\n', { category: 'junk' }), [{ category: 'junk' }, { path: 'b' }]);
  t.match(parse('a\\\\b c\n', { unescaped: true }), [{ path: 'a\\b c' }]);
  const latin = 'U  r caf\\(U+E9)\t???';
  t.match(parse(latin), [{ path: 'café', encoding: 'windows-1252' }]);
  t.equal(tla.formatEntry(parse(latin)[0]), latin);
  t.throws(() => parse('S  a\nS  b\\(x)\n'), { code: 'BAD_ESCAPE', line: 2, offset: 5 });
  t.throws(() => parse('X  r a\t???\nS  r b\tx_1\n'), { code: 'BAD_RECORD', line: 1 });
  t.throws(() => tla.parseInventory({ category: 'other' }), { code: 'BAD_OPTION' });
});

t.test('changes', async (t) => {
  const parse = tla.parseChangesSync;
  const changes = parse(fixture('changes'));
  t.strictSame(changes.map(tla.formatChange), fixture('changes').match(/^[^*\n].*/gm));
  t.strictSame(
    changes.find(({ status }) => status === 'renamed'),
    { type: 'change', path: 'd 2', oldPath: 'd', status: 'renamed', directory: true },
  );
  t.strictSame(
    parse('fl a\nlf b\n-> c\n-- d\n-/ e\nMb f\n').map((change) => change.modification),
    [
      'file-to-symlink',
      'symlink-to-file',
      'symlink-target',
      'permissions',
      'permissions',
      'binary',
    ],
    'the kinds that arch-perl dies on or mistakes',
  );
  t.match(parse('* applying changeset\nC   a\\(sp)b\n'), [{ path: 'a b', conflict: true }]);
  const withDiffs = 'M  a\n\n* modified files\n\n--- orig/a\n+++ mod/a\n@@ -1 +0,0 @@\n-- x\n';
  t.strictSame(pluck(parse(withDiffs), 'path'), [['a']]);
  t.throws(() => parse('=> only-one-path\n'), { code: 'BAD_RECORD' });
});

t.test('revisions, in both dialects', async (t) => {
  const parse = tla.parseRevisionsSync;
  for (const name of ['logs', 'revisions']) {
    const revisions = parse(fixture(name), { version: `${ARCHIVE}/app--main--1.0` });
    t.strictSame(pluck(revisions, 'summary').flat(), SUMMARIES, name);
    for (const { id, creator, email, date, offset } of revisions) {
      t.strictSame([creator, email], ['Test Author', 'author@example.org']);
      t.match(date, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
      t.equal(id, `${ARCHIVE}/app--main--1.0--${fixture(name).slice(offset).split('\n')[0]}`);
    }
  }
  t.equal(parse(fixture('logs')).at(-1).merged.length, 6);

  const thanks = 'patch-1\n    Thanks to Bob <bob@example.org>\n';
  const expected = { summary: 'Thanks to Bob <bob@example.org>', creator: '' };
  t.match(parse(`base-0\n    Import\n${thanks}`)[1], expected, 'the first revision had no creator');
  t.match(parse(thanks, { details: ['summary'] })[0], expected);
  t.throws(() => parse('base-0\n    2005-02-30 10:00:00 GMT\n'), { code: 'BAD_DATE', line: 2 });
  t.throws(() => parse('patch-x\npatch-2\n'), { code: 'BAD_RECORD', line: 1 });
  const long = `patch-1\n${'    more\n'.repeat(9)}patch-2\n`;
  t.match(parse(long, { maxRecordLength: 100, onError: 'emit' }), {
    length: 2,
    0: { code: 'LIMIT_EXCEEDED' },
    1: { id: 'patch-2' },
  });
});

t.test('browse', async (t) => {
  const [abrowse, rbrowse] = ['abrowse', 'rbrowse'].map((name) =>
    tla.parseBrowseSync(fixture(name)),
  );
  const details = (events) => pluck(ofType(events, 'revision'), 'id', 'summary', 'creator', 'date');
  t.strictSame(details(abrowse), details(rbrowse));
  t.strictSame(pluck(ofType(abrowse, 'revision').slice(4, 9), 'summary').flat(), SUMMARIES);
  t.match(abrowse[1], { kind: 'tag', continuationOf: `${ARCHIVE}/app--main--1.0--patch-3` });
  t.strictSame(
    pluck(
      abrowse.filter(({ cached }) => cached),
      'id',
    ),
    [[`${ARCHIVE}/app--main--1.0--patch-1`]],
  );
  t.strictSame(ofType(rbrowse, 'version').at(-1), {
    type: 'version',
    id: `${ARCHIVE}/solo--2`,
    archive: ARCHIVE,
    category: 'solo',
    branch: null,
    version: '2',
    first: 'base-0',
    last: 'version-0',
  });
});

t.test('log-for-merge keeps summaries of several lines whole', async (t) => {
  const revisions = tla.parseMergeLogSync(fixture('log-for-merge'));
  t.strictSame(pluck(revisions.slice(1, 3), 'id', 'summary'), [
    [`${ARCHIVE}/app--dev--1.0--patch-1`, 'dev one\n* second line'],
    [`${ARCHIVE}/app--dev--1.0--patch-2`, ''],
  ]);
  const quoting = 'Patches applied:\n\n * a@b/c--1--patch-2\n   Undo\n * a@b/c--1--patch-1\n\n';
  t.strictSame(pluck(tla.parseMergeLogSync(quoting), 'summary'), [['Undo\n* a@b/c--1--patch-1']]);
});
