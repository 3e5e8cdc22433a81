import { createPatch, createTwoFilesPatch } from 'diff';
import { formatDiffSync, groupFilesSync, parseDiffSync } from 'revstream';
import t from 'tap';
import { gitApplied, patchedBy } from '../../../helpers/patches.js';
import { needs } from '../../../helpers/tools.js';

const HUNK = '@@ -1,3 +1,3 @@\n one\n-two\n+TWO\n three\n';
const [OLD, NEW] = ['one\ntwo\nthree\n', 'one\nTWO\nthree\n'];
const labels = (from, to = from) => `--- ${from}\n+++ ${to}\n`;
const git = (names, from, to) =>
  `diff --git ${names}\nindex 1111111..2222222 100644\n${labels(from, to)}${HUNK}`;
const summary = (input, options) =>
  groupFilesSync(parseDiffSync(input, options)).map(
    ({ oldPath, newPath, added, deleted }) => `${oldPath} ${newPath} +${added} -${deleted}`,
  );

t.test('where the lines of a header disagree, the file is the one that git changes', async (t) => {
  for (const names of [
    'a/f b/f',
    'a/lib/f b/top/lib/f',
    'a/top/lib/f b/lib/f',
    'a/lib/f.in b/lib/f.in',
    'f f',
  ]) {
    const input = git(names, 'a/lib/f', 'b/lib/f');
    t.same(gitApplied({ 'lib/f': OLD }, input), { 'lib/f': NEW });
    t.same(summary(input), ['lib/f lib/f +1 -1'], names);
  }
});

t.test('what other tools and services write', async (t) => {
  const emptyFile = `diff --git a/e b/e\nnew file mode 100644\nindex 0000000..e69de29\n${labels('/dev/null', 'b/e')}`;
  for (const [input, ...expected] of [
    [git('src://lib/f dst://lib/f', 'src://lib/f', 'dst://lib/f'), 'lib/f lib/f +1 -1'],
    [HUNK.trim(), '  +1 -1'],
    [`\n${HUNK}${HUNK.replaceAll('1,', '9,')}`, '  +2 -2'],
    [createPatch('f', OLD, OLD), 'f f +0 -0'],
    [createTwoFilesPatch('f', 'g', OLD, OLD), 'f g +0 -0'],
    [emptyFile, 'null e +0 -0'],
    [
      `==== //d/f#2 (text) ====\n\n${HUNK}\n==== //d/b#1 (binary) ====\n\n==== //d/g#3 - /w/g ====\n${HUNK}`,
      '//d/f //d/f +1 -1',
      '//d/b //d/b +0 -0',
      '//d/g /w/g +1 -1',
    ],
  ]) {
    t.same(summary(input), expected);
    t.equal(formatDiffSync(parseDiffSync(input)).toString(), input);
  }
});

t.test('a filter matches with or without a prefix', async (t) => {
  const plain = labels('old/lib/f', 'new/lib/f') + HUNK;
  const count = (input, path, strip) => summary(input, { paths: [path], strip }).length;
  t.same(summary(plain, { paths: ['lib'] }), ['old/lib/f new/lib/f +1 -1']);
  t.same(
    [count(plain, 'new/lib'), count(plain, 'f'), count(plain, 'lib', 1), count(plain, 'f', 1)],
    [1, 0, 1, 0],
  );
  t.equal(count(git('a/src/lib/f b/src/lib/f', 'a/src/lib/f', 'b/src/lib/f'), 'lib'), 0);
  t.equal(count(labels('src/lib/f\t(revision 1)', 'src/lib/f\t(working copy)') + HUNK, 'lib'), 0);
});

t.test('strip counts folders as patch -p does', needs('patch'), async (t) => {
  for (const input of [
    labels('a/x/y/f', 'b/x/y/f') + HUNK,
    labels('/x//y/f') + HUNK,
    labels('a/x/y/f.orig', 'b/x/y/f') + HUNK,
    git('a/x/y/f b/x/y/f', 'a/x/y/f', 'b/x/y/f'),
    git('w/x/y/f w/x/y/f', 'w/x/y/f'),
  ]) {
    for (const strip of [1, 2, 3]) {
      const events = parseDiffSync(input, { strip });
      const path = events[0].newPath;
      const patched = { [path.replace('//', '/')]: NEW };
      t.same(patchedBy(['patch', '-f', `-p${strip}`], { [path]: OLD }, input), patched);
      t.same(gitApplied({ [path]: OLD }, formatDiffSync(events)), patched);
    }
  }
  t.same(summary(labels('a/f', 'b/f') + HUNK, { strip: 5 }), ['f f +1 -1']);
  t.throws(() => parseDiffSync('', { strip: -1 }), { code: 'BAD_OPTION' });
});
