import { formatDiffSync, groupFilesSync, parseDiffSync } from 'revstream';
import t from 'tap';
import { ofType } from '../../../helpers/streams.js';

const read = (input) => parseDiffSync(input, { lenient: true });
const filesOf = (input) => ofType(groupFilesSync(read(input)), 'file-diff');
const F = '--- a/f\n+++ b/f\n';
const NEW = '--- /dev/null\n+++ b/n\n';
const HUNK = '@@ -1,3 +1,3 @@\n a\n-b\n+B\n c\n';

t.test('lines below a fence or another boundary stay in their hunk', async (t) => {
  for (const header of ['@@ -1,5 +1,5 @@', '@@ -1,9 +1,9 @@', '@@']) {
    for (const inner of ['```sh', '```', '~~~~', 'Subject: x']) {
      const [{ hunks }] = filesOf(`${F}${header}\n-a\n+b\n${inner}\n-c\n+d\n\`\`\`\n end\n`);
      const texts = hunks[0].lines.map(({ text }) => text);
      t.strictSame(texts, ['a', 'b', inner, 'c', 'd', '```', 'end']);
    }
  }
  const explained = `\`\`\`diff\n${F}@@\n-a\n+b\n\`\`\`\n\nRun:\n\`\`\`\n--flag\n\`\`\`\n`;
  t.match(filesOf(explained), [{ added: 1, deleted: 1 }]);
});

t.test('deletions that look like a list or a label stay in their hunk', async (t) => {
  t.match(filesOf(`\`\`\`diff\n${F}@@\n-a\n\n- Item\n\`\`\`\n`), [{ deleted: 2 }]);
  t.match(filesOf('*** Update File: f\n--- a comment\n b\n'), [{ newPath: 'f', deleted: 1 }]);
});

t.test('changes that have lost their markers are refused', async (t) => {
  for (const input of [
    `${NEW}@@ -0,0 +1,4 @@\n+import os\n+\nimport sys\nstart()\n`,
    `${NEW}@@ -0,0 +1,9 @@\n+import os\n\nimport sys\n`,
    `${NEW}@@ -0,0 +1,3 @@\n+# Title\n\nSome words.\n`,
    `${NEW}@@\n+def f():\n    return 1\n`,
    `${F}@@ -1,3 +1,1 @@\n a\n-b\nc\n`,
    `${F}@@ -1,2 +1,3 @@\n a\n    new\n c\n`,
    `${F}@@\n a\nnew\n c\n`,
    '*** Begin Patch\n*** Add File: n\n+a\n\nSome words.\n*** End Patch\n',
  ]) {
    t.throws(() => read(input), { code: 'BAD_HUNK' }, input);
  }
  t.match(filesOf(`${NEW}@@ -0,0 +1,9 @@\n+a\n\nThat is all.\n`), [{ added: 1 }]);
  const lostMode = `diff --git a/f b/f\n${F}${HUNK}iff --git a/g b/g\nold mode 100644\n`;
  t.throws(() => read(lostMode), { code: 'BAD_HEADER' });
});

t.test('a patch that is cut off is refused', async (t) => {
  for (const input of [
    `${F}@@ -1,4 +1,40 @@\n start\n-old\n+new on`,
    `\`\`\`diff\n${F}@@\n start\n-old\n+new on`,
    '*** Begin Patch\n*** Update File: f\n@@\n start\n-old\n',
    '*** Begin Patch\n*** Update File: f\n@@\n-old\n*** End of File\n',
  ]) {
    t.throws(() => read(input), { code: 'TRUNCATED' }, input);
  }
  t.match(filesOf(`${F}@@ -1 +1,3 @@\n start\n-old\n+new`), [{ added: 1, deleted: 1 }]);
});

t.test('a sound hunk does not swallow a damaged header', async (t) => {
  const summary = (input) => filesOf(input).map((f) => [f.newPath.at(-1), f.added, f.deleted]);
  for (const labels of ['-- a/g\n+++ b/g', ' --- a/g\n+++ b/g', '--- a/g\n++ b/g', '--- a/g']) {
    const both = [
      ['f', 1, 1],
      ['g', 1, 1],
    ];
    t.strictSame(summary(`${F}${HUNK}${labels}\n${HUNK}`), both, labels);
  }
  t.strictSame(summary(`${F}@@\n a\n+src/g\n+++ b/g\n${HUNK}`)[0], ['f', 1, 0]);
  t.strictSame(summary(`${F}${HUNK}${HUNK.slice('@@ '.length)}`), [['f', 2, 2]]);
});

t.test('a tab in a name, and blank context that ends in CR', async (t) => {
  const label = 'my\tnotes\t2020-01-02 03:04:05.000000000 +0000';
  t.equal(parseDiffSync(`--- ${label}\n+++ ${label}\n${HUNK}`)[0].newPath, 'my\tnotes');
  const diff = `${F}@@ -1,3 +1,3 @@\n-a\r\n+b\r\n\r\n c\r\n`;
  t.equal(formatDiffSync(parseDiffSync(diff)).toString(), diff);
});
