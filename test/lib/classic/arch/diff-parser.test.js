import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { ArchDiffParser, ArchFolderStorage } from 'revstream';
import { DEVEL, SAMPLE } from '../../../helpers/sample.js';
import { seeded } from '../../../helpers/streams.js';
import { needs, scratch } from '../../../helpers/tools.js';

const DIFF = [
  '--- orig/<a> b.c\t2005-02-26',
  '+++ mod/<a> b.c\t2005-02-28',
  '@@ -1,3 +1,3 @@ int <main>',
  ' a & b',
  '--- orig/looks like a header',
  ' c',
  '+</pre><script>',
  '@@ -9 +9,2 @@',
  '-old',
  '\\ No newline at end of file',
  '+new',
  '+end',
  '',
].join('\n');

const parse = (content, options) => new ArchDiffParser(options).parse(content);

await t.test('the data of a diff', async (t) => {
  const parser = parse(DIFF);
  const expected = {
    lines: DIFF.split(/(?<=\n)/),
    filename1: 'orig/<a> b.c',
    filename2: 'mod/<a> b.c',
    mtime1: '2005-02-26',
    mtime2: '2005-02-28',
    hunks: [
      [1, 3, 1, 3, 2],
      [9, 1, 9, 2, 7],
    ],
    changes: [
      [2, 1, 2, 0, 4],
      [4, 0, 3, 1, 6],
      [9, 1, 9, 2, 8],
    ],
  };
  t.strictSame(parser.diffData, expected);
  for (const [key, value] of Object.entries(expected)) t.strictSame(parser[key], value, key);
  t.equal(parser.content(), DIFF);
});

await t.test('a diff that tla made, from a file', async (t) => {
  const folder = join(scratch(), 'changeset');
  const storage = new ArchFolderStorage({ folder: join(SAMPLE, 'archive') });
  await storage.getRevisionChangeset(`${DEVEL}--patch-3`, folder);
  const parser = await parse(DIFF).parseFile(join(folder, 'patches/lib/Text/Tally.pm.patch'));
  t.hasStrict(parser.diffData, {
    filename1: 'orig/lib/WordCount.pm',
    filename2: 'mod/lib/Text/Tally.pm',
    mtime1: null,
  });
  t.strictSame(parser.changes, [[1, 1, 1, 1, 3]], 'it replaces the diff before it');
  const path = join(folder, 'mod-files-index');
  await t.rejects(parser.parseFile(path), { code: 'WRONG_FORMAT', path });
  await t.rejects(parser.parseFile(join(folder, 'none')), { code: 'NOT_FOUND' });
  t.throws(
    () => parser.lines,
    { message: /no diff has been parsed/ },
    'a failed parse leaves nothing stale',
  );
});

await t.test('fileroot1 and fileroot2', async (t) => {
  const parser = parse(DIFF);
  t.equal(
    parser.content({ fileroot1: 'v1-$&', fileroot2: 'v2/' }),
    DIFF.replace('orig/', () => 'v1-$&/').replace('mod/', 'v2/'),
  );
  t.equal(parser.content({ fileroot2: '' }), DIFF.replace('mod/', ''));
  t.throws(() => parser.content({ fileroot1: 'a\nb' }), { code: 'BAD_OPTION' });
  const other = DIFF.replace('orig/', 'origin/orig/');
  t.equal(parse(other).content({ fileroot1: 'v1' }), other);
});

await t.test('markupContent', async (t) => {
  t.strictSame(parse(DIFF).markupContent({ fileroot1: '<v1>' }).split('\n'), [
    '<span class="patch_orig">--- &lt;v1&gt;/&lt;a&gt; b.c\t2005-02-26</span>',
    '<span class="patch_mod">+++ mod/&lt;a&gt; b.c\t2005-02-28</span>',
    '<span class="patch_line">@@ -1,3 +1,3 @@ int &lt;main&gt;</span>',
    ' a &amp; b',
    '<span class="patch_del">--- orig/looks like a header</span>',
    ' c',
    '<span class="patch_add">+&lt;/pre&gt;&lt;script&gt;</span>',
    '<span class="patch_line">@@ -9 +9,2 @@</span>',
    '<span class="patch_del">-old</span>',
    '\\ No newline at end of file',
    '<span class="patch_add">+new</span>',
    '<span class="patch_add">+end</span>',
    '',
  ]);
});

await t.test('a diff as it is saved', async (t) => {
  const { lines, ...plain } = parse(DIFF).diffData;
  for (const saved of [
    DIFF.replaceAll('\n', '\r\n'),
    `\uFEFF${DIFF}`,
    DIFF.trimEnd(),
    `${DIFF}-- \n2.39\n`,
  ]) {
    t.hasStrict(parse(saved).diffData, plain);
    t.equal(parse(saved).content(), saved);
  }
  t.strictSame(parse(Buffer.from(`\uFEFF${DIFF}`, 'utf16le')).lines, lines);
  const latin = Buffer.from(DIFF.replace('old', '\xe4'), 'latin1');
  t.strictSame(
    [parse(latin).lines[8], parse(latin, { encoding: 'koi8-r' }).lines[8]],
    ['-ä\n', '-Д\n'],
  );
  t.hasStrict(parse(`$ tla file-diff\n${DIFF}`).hunks, [[1, 3, 1, 3, 3]]);
  t.equal(parse('--- "a\\nb"\n+++ /dev/null\n@@ -1 +0,0 @@\n-x\n').filename1, 'a\nb');
  const long = parse(`--- a\n+++ b\n@@ -0,0 +1,5000 @@\n${'+x\n'.repeat(5000)}`);
  t.strictSame([long.hunks, long.changes], [[[0, 0, 1, 5000, 2]], [[1, 0, 1, 5000, 3]]]);
});

await t.test('what is not one whole diff', async (t) => {
  t.throws(() => new ArchDiffParser().diffData, { code: 'NOT_FOUND' });
  t.throws(() => parse(''), { code: 'WRONG_FORMAT' });
  t.throws(() => parse(DIFF + DIFF), { code: 'WRONG_FORMAT', message: /2 files/ });
  t.throws(() => parse(DIFF.replace('+end\n', '')), { code: 'TRUNCATED' });
  const combined = 'diff --cc f\n--- a/f\n+++ b/f\n@@@ -1 -1 +1 @@@\n- a\n -b\n++c\n';
  t.throws(() => parse(combined), { code: 'UNSUPPORTED_FORMAT' });
});

await t.test(
  "the changes of GNU diff's output turn one file into the other",
  needs('diff'),
  async (t) => {
    const cwd = scratch();
    for (const side of ['orig', 'mod']) mkdirSync(join(cwd, side));
    const file = fc.array(fc.constantFrom('a\n', 'b\n', '-- c\n', '++ d\n', '\n'), {
      maxLength: 20,
    });
    const property = fc.property(file, file, fc.nat(3), (before, after, context) => {
      fc.pre(before.join('') !== after.join(''));
      writeFileSync(join(cwd, 'orig/f'), before.join(''));
      writeFileSync(join(cwd, 'mod/f'), after.join(''));
      const { changes, lines } = parse(
        spawnSync('diff', [`-U${context}`, 'orig/f', 'mod/f'], { cwd }).stdout,
      );
      const result = [...before];
      for (const [, size1, line2, size2, index] of changes) {
        const added = lines
          .slice(index + size1, index + size1 + size2)
          .map((line) => line.slice(1));
        result.splice(line2 - 1, size1, ...added);
      }
      const undone = [...after];
      for (const [line1, size1, , size2, index] of changes) {
        undone.splice(
          line1 - 1,
          size2,
          ...lines.slice(index, index + size1).map((line) => line.slice(1)),
        );
      }
      return result.join('') === after.join('') && undone.join('') === before.join('');
    });
    t.doesNotThrow(() => fc.assert(property, seeded()));
  },
);
