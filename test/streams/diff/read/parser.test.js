import { setImmediate } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { formatDiff, formatDiffSync, parseDiff, parseDiffSync } from 'revstream';
import t from 'tap';
import { meaningOf, SAVED_FORMS } from '../../../helpers/saved-forms.js';
import { attempt, cut, ofType, through } from '../../../helpers/streams.js';

const header = (name) =>
  `diff --git a/${name} b/${name}\nindex 1111111..2222222 100644\n--- a/${name}\n+++ b/${name}\n`;
const HUNK = '@@ -4,3 +4,3 @@ sub main {\n a\n-thé\n+café €\n c\n';
const ONE_FILE = header('f') + HUNK;
const pathsOf = (input, options) =>
  ofType(parseDiffSync(input, options), 'file').map(({ oldPath, newPath }) => [oldPath, newPath]);
const typesOf = (events) => events.map(({ type }) => type).join(' ');

t.test('the events of a file', async (t) => {
  t.strictSame(parseDiffSync(`above\n${ONE_FILE}\\ No newline at end of file\nbelow\n`), [
    { type: 'text', text: 'above\n' },
    {
      type: 'file',
      oldPath: 'f',
      newPath: 'f',
      status: 'modified',
      binary: false,
      git: true,
      oldHash: '1111111',
      newHash: '2222222',
      oldMode: '100644',
      newMode: '100644',
      header: header('f'),
    },
    {
      type: 'hunk',
      oldStart: 4,
      oldLines: 3,
      newStart: 4,
      newLines: 3,
      heading: 'sub main {',
      lines: [
        { kind: 'context', text: 'a', oldLine: 4, newLine: 4 },
        { kind: 'delete', text: 'thé', oldLine: 5, newLine: null },
        { kind: 'add', text: 'café €', oldLine: null, newLine: 5 },
        { kind: 'context', text: 'c', oldLine: 6, newLine: 6, noNewline: true },
      ],
    },
    { type: 'file-end', added: 1, deleted: 1 },
    { type: 'text', text: 'below\n' },
  ]);
  t.strictSame(parseDiffSync(''), []);
  t.equal(typesOf(parseDiffSync('Only in new: m.txt\n')), 'text', 'a diff may have no file');
});

t.test('input as it is saved', async (t) => {
  const filesOf = (events) => meaningOf(events.filter(({ type }) => type !== 'text'));
  const clean = filesOf(parseDiffSync(ONE_FILE + header('g') + HUNK));
  for (const [name, save] of Object.entries(SAVED_FORMS)) {
    const bytes = save(ONE_FILE + header('g') + HUNK);
    t.strictSame(filesOf(await through(cut(bytes, [1, 2]), parseDiff())), clean, name);
    t.strictSame(filesOf(parseDiffSync(bytes)), clean, `${name}, whole`);
  }
  const joined = Buffer.from(`\uFEFF${ONE_FILE}\uFEFF${header('g')}${HUNK}`);
  t.strictSame(filesOf(parseDiffSync(joined)), clean, 'two files with a BOM each, joined');
  t.ok(formatDiffSync(parseDiffSync(joined)).equals(joined));
});

t.test('offsets count bytes, however the lines before were decoded', async (t) => {
  const good = `\uFEFF${ONE_FILE}naïve 😀\n\uFEFF${ONE_FILE}`;
  for (const options of [{}, { hunks: false }]) {
    t.throws(() => parseDiffSync(`${good}+é\n`, options), {
      line: 20,
      offset: Buffer.byteLength(good),
    });
  }
});

t.test('other encodings', async (t) => {
  const japanese = iconv.encode(`${header('表.txt')}@@ -0,0 +1 @@ 見出し\n+日本語\n`, 'shift_jis');
  const events = parseDiffSync(japanese, { encoding: 'Shift_JIS' });
  t.match(events, [{ newPath: '表.txt' }, { heading: '見出し', lines: [{ text: '日本語' }] }]);
  t.ok(formatDiffSync(events).equals(japanese));

  const everyByte = Buffer.from(
    Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => byte !== 10),
  );
  const bytes = Buffer.concat([
    Buffer.from(`${header('f')}@@ -0,0 +1 @@\n+`),
    everyByte,
    Buffer.from('\n'),
  ]);
  for (const encoding of [undefined, 'shift_jis', 'koi8-r']) {
    const read = parseDiffSync(bytes, { encoding });
    t.notMatch(read[1].lines[0].text, /\uFFFD/);
    t.ok(formatDiffSync(read).equals(bytes), `any bytes write back under ${encoding}`);
  }
  const mixed = Buffer.concat([
    Buffer.from('--- é\n'),
    Buffer.from('+++ é\n@@ -1 +0,0 @@\n-x\n', 'latin1'),
  ]);
  t.same(pathsOf(mixed), [['é', 'é']]);
  t.ok(formatDiffSync(parseDiffSync(mixed)).equals(mixed), 'a header in two encodings');
  t.throws(() => parseDiffSync(Buffer.from(`\uFEFF${ONE_FILE}\uD800\n`, 'utf16le')), {
    code: 'BAD_ENCODING',
    line: 10,
  });
});

t.test("colour codes in a plain diff are the file's own", async (t) => {
  const input = `\x1b[32m$\x1b[m git diff\n${header('f')}@@ -0,0 +1 @@\n+\x1b[31mred\x1b[m\n`;
  t.equal(ofType(parseDiffSync(input), 'hunk')[0].lines[0].text, '\x1b[31mred\x1b[m');
  t.equal(formatDiffSync(parseDiffSync(input)).toString(), input);
});

t.test('paths', async (t) => {
  const modes = 'old mode 100644\nnew mode 100755\n';
  for (const [names, expected] of [
    ['i/x y w/x y', 'x y'],
    ['before/x y after/x y', 'x y'],
    ['a/x a/x', 'a/x'],
    ['x y x y', 'x y'],
    ['b/f a/f', 'f'],
    ['"a/\\351" "b/\\351"', 'é'],
  ]) {
    t.same(pathsOf(`diff --git ${names}\n${modes}`), [[expected, expected]], names);
  }
  for (const [from, source] of [
    ['f', 'f@12'],
    ['f@12', 'f@12'],
  ]) {
    const copy = `diff --git a/${from} b/g\ncopy from ${source}\ncopy to g\n`;
    t.same(pathsOf(copy), [[from, 'g']], "svn's revision is no part of a copy's source");
  }
  const twoFiles = 'diff --git a/x b/y b/z\n--- a/x b/y\t\n+++ b/z\n@@ -1 +0,0 @@\n-x\n';
  t.same(pathsOf(twoFiles), [['x b/y', 'z']], 'git diff --no-index');
  t.same(
    pathsOf('--- my f 2005-02-26\n+++ my f   2005-02-28 10:00:00 +0100\n@@ -1 +0,0 @@\n-x\n'),
    [['my f', 'my f']],
  );
  t.same(pathsOf('Binary files a/x and y and b/x and y differ\n'), [['a/x and y', 'b/x and y']]);
  const epoch = '\t1969-12-31 19:00:00.000000000 -0500\n';
  t.same(
    pathsOf(`--- f${epoch}+++ f${epoch}@@ -1 +1 @@\n-x\n+y\n`),
    [['f', 'f']],
    'really dated 1970',
  );
  t.same(pathsOf(`--- f${epoch}+++ f${epoch}@@ -0,0 +1 @@\n+y\n`), [[null, 'f']]);
});

t.test('a large hunk comes in pieces', async (t) => {
  const input = `${header('f')}@@ -0,0 +1,10000 @@\n${'+x\n'.repeat(10000)}\\ Kein Zeilenumbruch\n`;
  const pieces = ofType(parseDiffSync(input), 'hunk');
  t.same(
    pieces.map(({ lines, continued, newLines }) => [
      lines.length,
      lines[0].newLine,
      continued,
      newLines,
    ]),
    [
      [4096, 1, undefined, 10000],
      [4096, 4097, true, 10000],
      [1808, 8193, true, 10000],
    ],
  );
  t.equal(pieces[2].lines.at(-1).noNewline, true);
  t.equal(formatDiffSync(parseDiffSync(input)).toString(), input);
  const wide = `${header('f')}@@ -0,0 +1,9 @@\n${`+${'x'.repeat(200000)}\n`.repeat(9)}`;
  t.equal(ofType(parseDiffSync(wide), 'hunk').length, 3, 'also by its bytes');
});

t.test('a caller can say what it does not need', async (t) => {
  const input = header('lib/a') + HUNK + header('library') + HUNK;
  t.match(parseDiffSync(input, { lines: false })[1], {
    type: 'hunk',
    oldLines: 3,
    lines: { length: 0 },
  });
  t.equal(typesOf(parseDiffSync(input, { hunks: false })), 'file file-end file file-end');
  t.equal(
    formatDiffSync(parseDiffSync(input, { paths: ['./lib/'] })).toString(),
    header('lib/a') + HUNK,
  );
  t.throws(() => formatDiffSync(parseDiffSync(input, { lines: false })), { code: 'BAD_EVENT' });
});

t.test('an event goes out as soon as it is complete', async (t) => {
  const seen = [];
  const stage = parseDiff().on('data', (event) => seen.push(event));
  stage.write(`${ONE_FILE}diff --git a/g b/g\n`);
  await setImmediate();
  t.equal(typesOf(seen), 'file hunk file-end');
  stage.destroy();
});

t.test('bad input', async (t) => {
  const binary = 'diff --git a/f b/f\nindex 1..2\nGIT binary patch\nliteral 99\n';
  for (const [input, code, line, message] of [
    [
      `${header('f')}@@ -1,2 +1,2 @@\n a\n`,
      'TRUNCATED',
      6,
      /@@ -1,2 \+1,2 @@ is cut off: it lacks 1 old/,
    ],
    [`${header('f')}@@ -1,2 +1,2 @@\n a\n${ONE_FILE}`, 'BAD_HUNK', 7, /does not match its counts/],
    [`${header('f')}@@ -1 +1,2 @@\n-a\n-b\n`, 'BAD_HUNK', 7, /does not match its counts/],
    [`${ONE_FILE}+more\n`, 'BAD_HUNK', 10, /more lines than its counts/],
    [`${ONE_FILE} more\n`, 'BAD_HUNK', 10, /more lines than its counts/],
    [`${ONE_FILE}-\n`, 'BAD_HUNK', 10, /more lines than its counts/],
    [`${ONE_FILE}@@ -x +1 @@\n`, 'BAD_HUNK', 10, /not a valid hunk header/],
    [`${header('f')}@@ -1 @@\n`, 'BAD_HUNK', 5, /not a valid hunk header/],
    [`${ONE_FILE}\n${HUNK}`, 'BAD_HUNK', 11, /does not follow a file header/],
    [`Hello\n${HUNK}`, 'BAD_HUNK', 2, /does not follow a file header/],
    [header('f'), 'TRUNCATED', 4, /not followed by its hunks/],
    [header('f') + ONE_FILE, 'BAD_HEADER', 5, /not followed by its hunks/],
    [
      `${ONE_FILE}diff --git a/g b/g\nindex 1111111..2222222 100644\n`,
      'TRUNCATED',
      11,
      /its hunks/,
    ],
    [ONE_FILE.replaceAll('\n', '\r'), 'UNSUPPORTED_FORMAT', 1, /CR alone/],
    ['BZh91AY&SY\nmore\n', 'UNSUPPORTED_FORMAT', 1, /bzip2/],
    ['diff -u a b\n--- a\n+++ b\n', 'TRUNCATED', 3, /not followed by its hunks/],
    [`${binary}z${'0'.repeat(65)}\n`, 'TRUNCATED', 5, /binary patch is cut off/],
    ['*** a\n--- b\n***************\n*** 1 ****\n! x\n', 'UNSUPPORTED_FORMAT', 3, /context diff/],
    ['diff a b\n2c2\n< x\n---\n> y\n', 'UNSUPPORTED_FORMAT', 3, /normal diff/],
    ['Only in a: g\ndiff -re a/f b/f\n2c\ny\n.\n', 'UNSUPPORTED_FORMAT', 3, /ed or RCS script/],
    [`${header('f')}@@ -1 +1 @@\n[-a-]{+b+}\n`, 'BAD_HUNK', 6, /--word-diff/],
    [`${ONE_FILE}--- a\n+++ b\n-x\n+y\n`, 'BAD_HUNK', 12, /no hunk header/],
    [`${ONE_FILE}diff --g`, 'TRUNCATED', 10, /ends in a file header/],
    ['\nDear all,\nthe patch is attached.\n', 'WRONG_FORMAT', 2, /not a unified diff.*Dear all/],
  ]) {
    t.throws(() => parseDiffSync(input), { name: 'RevstreamError', code, line, message });
    t.match(ofType(parseDiffSync(input, { onError: 'emit' }), 'problem'), {
      length: 1,
      0: { code, line },
    });
  }
  const { output, error } = await attempt(
    [`${ONE_FILE}${header('g')}@@ -1 +1 @@\n?\n`],
    parseDiff(),
  );
  t.equal(typesOf(output), 'file hunk file-end file', 'what came before the fault is delivered');
  t.equal(error.offset, Buffer.byteLength(`${ONE_FILE}${header('g')}@@ -1 +1 @@\n`));
  t.match((await attempt([ONE_FILE], formatDiff())).error, { code: 'BAD_EVENT' });
  const [, hunk] = parseDiffSync(ONE_FILE);
  for (const event of [
    { type: 'file' },
    { ...hunk, oldStart: undefined },
    { ...hunk, lines: [null] },
  ]) {
    t.throws(() => formatDiffSync([event]), { code: 'BAD_EVENT' });
  }
});

t.test('gzip that is cut off gives what it holds, whole or streamed', async (t) => {
  const packed = gzipSync(ONE_FILE.repeat(3)).subarray(0, -8);
  const events = parseDiffSync(packed, { onError: 'emit' });
  t.equal(ofType(events, 'file').length, 3);
  t.strictSame(events, await through([packed], parseDiff({ onError: 'emit' })));
  t.throws(() => parseDiffSync(new ArrayBuffer(3)), { code: 'BAD_OPTION' });
  t.throws(() => parseDiff({ encoding: 5 }), { code: 'BAD_OPTION' });
});

t.test('carrying on', async (t) => {
  const input = `${header('f')}@@ -1,5 +1,5 @@\n a\n${HUNK}${header('g')}${HUNK}`;
  const events = parseDiffSync(input, { onError: 'emit' });
  t.equal(typesOf(events), 'file hunk problem hunk file-end file hunk file-end');
  t.same(
    ofType(events, 'file-end').map(({ damaged }) => damaged),
    [true, undefined],
  );
});

t.test('limits and options', async (t) => {
  const withLine = (length) =>
    `${header('f')}@@ -0,0 +1 @@\n+${'x'.repeat(length - 1)}\n${ONE_FILE}`;
  t.equal(parseDiffSync(withLine(100), { maxLineLength: 100 }).length, 6);
  t.throws(() => parseDiffSync(withLine(101), { maxLineLength: 100 }), {
    code: 'LIMIT_EXCEEDED',
    line: 6,
  });
  const events = parseDiffSync(withLine(101), { maxLineLength: 100, onError: 'emit' });
  t.equal(typesOf(events), 'file problem hunk file-end file hunk file-end');
  for (const options of [
    { maxLineLength: 0 },
    { onError: 'skip' },
    { encoding: 'elvish' },
    { paths: 'lib' },
  ]) {
    t.throws(() => parseDiff(options), { code: 'BAD_OPTION' });
  }
});
