import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { applyHunks, parseDiffSync } from 'revstream';
import t from 'tap';
import { runs } from '../../../helpers/patches.js';
import { ofType, seeded } from '../../../helpers/streams.js';
import { needs, scratch } from '../../../helpers/tools.js';

const RUNS = runs(60);
const folder = scratch();
const hunksOf = (diff, options) => ofType(parseDiffSync(diff, options), 'hunk');
const hunks = (text) => hunksOf(`--- f\n+++ f\n${text}`);
const run = (tool, args, input) => spawnSync(tool, args, { cwd: folder, input });

function diffOf(before, after, context) {
  writeFileSync(join(folder, 'old'), before);
  writeFileSync(join(folder, 'new'), after);
  return run('diff', ['--text', `-U${context}`, 'old', 'new']).stdout;
}

const line = fc.constantFrom(...'abcdefg', '', 'r\r', 'th\xe9', 'th\xc3\xa9', '\0\x81');
const lines = fc.array(line, { minLength: 1, maxLength: 40, size: 'max' });
const edits = fc.array(fc.tuple(fc.nat(40), fc.nat(2), fc.array(line, { maxLength: 3 })), {
  minLength: 1,
  maxLength: 4,
});
const edited = (original, steps) =>
  steps.reduce((all, [at, removed, added]) => all.toSpliced(at, removed, ...added), original);
const bytesOf = (all, end = '\n') => Buffer.from(all.join('\n') + end, 'latin1');
const end = fc.constantFrom('\n', '\n', '');

t.test('a diff gives the new file, byte for byte', needs('diff'), async (t) => {
  const property = fc.property(lines, edits, end, end, fc.nat(3), (all, steps, a, b, context) => {
    const [before, after] = [bytesOf(all, a), bytesOf(edited(all, steps), b)];
    const pieces = hunksOf(diffOf(before, after, context), { maxHunkLines: 5 });
    return [{}, { maxOffset: 0 }].every((how) => applyHunks(before, pieces, how).equals(after));
  });
  t.doesNotThrow(() => fc.assert(property, seeded(RUNS)));
});

t.test('a changed file is patched as GNU patch does it', needs('diff', 'patch'), async (t) => {
  let applied = 0;
  const property = fc.property(lines, edits, edits, fc.nat(3), (all, steps, drift, fuzz) => {
    const diff = diffOf(bytesOf(all), bytesOf(edited(all, steps)), 3);
    const target = bytesOf(edited(all, drift));
    writeFileSync(join(folder, 'target'), target);
    const flags = ['--binary', '-f', `-F${fuzz}`, '-r-', '--no-backup-if-mismatch', 'target'];
    if (run('patch', flags, diff).status !== 0) return true;
    applied++;
    return applyHunks(target, hunksOf(diff), { fuzz }).equals(readFileSync(join(folder, 'target')));
  });
  t.doesNotThrow(() => fc.assert(property, seeded(RUNS)));
  t.ok(applied > seeded(RUNS).numRuns / 4);
});

const CHANGE = hunks('@@ -2,3 +2,3 @@\n b\n-é\n+É\n d\n');

t.test('the result has the type of the content', async (t) => {
  t.equal(applyHunks('a\nb\né\nd\n', CHANGE), 'a\nb\nÉ\nd\n');
  t.strictSame(applyHunks(Buffer.from('a\nb\né\nd\n'), CHANGE), Buffer.from('a\nb\nÉ\nd\n'));
  const encode = (text) => new TextEncoder().encode(text);
  t.strictSame(applyHunks(encode('-a\nb\né\nd\n').subarray(1), CHANGE), encode('a\nb\nÉ\nd\n'));
});

t.test('a hunk that does not fit is named, with the line', async (t) => {
  for (const [content, options, line, message] of [
    ['a\nb\nx\nd\n', {}, 3, /hunk 1 \(@@ -2,3 \+2,3 @@\).*expects "é\\n", and the line is "x\\n"/],
    ['a\nb\né\nx\n', {}, 4, /expects "d/],
    ['a\nb\n', { fuzz: 2 }, 3, /only 2 lines/],
    ['a\nb\nÉ\nd\n', {}, 3, /applied already/],
    ['a\r\nb\r\né\r\nd\r\n', {}, 2, /only their ends differ/],
    ['b\né\nd\n', { maxOffset: 0 }, 2, /expects "b/],
    ['\n\n\nb\né\nd\n', { maxOffset: 1 }, 2, /expects "b/],
  ]) {
    t.throws(() => applyHunks(content, CHANGE, options), { code: 'DOES_NOT_APPLY', line, message });
  }
  t.throws(() => applyHunks('a\n', hunks('@@ -5,0 +6 @@\n+x\n')), { code: 'DOES_NOT_APPLY' });
});

t.test('uneven context', async (t) => {
  const append = hunks('@@ -1 +1,2 @@\n a\n+b\n');
  t.equal(applyHunks('a\nx\na\n', append), 'a\nx\na\nb\n', 'points to the end of the file');
  t.equal(applyHunks('a\nx\n', append), 'a\nb\nx\n', 'or else was written by hand');
  t.throws(() => applyHunks('a\nb\n', append), /applied already/);
  t.equal(applyHunks('x\na\nb\nc\n', hunks('@@ -1,2 +1 @@\n a\n-b\n')), 'x\na\nc\n');
});

t.test('a diff that was saved with CRLF fits either kind of file', async (t) => {
  const saved = hunksOf('--- f\r\n+++ f\r\n@@ -1,2 +1,2 @@\r\n a\r\n-b\r\n+c\r\n');
  t.equal(applyHunks('a\nb\n', saved), 'a\nc\n');
  t.equal(applyHunks('a\r\nb\r\n', saved), 'a\r\nc\r\n');
  const atEnd = hunksOf('--- f\r\n+++ f\r\n@@ -1 +1 @@\r\n-a\r\n+b\r\n@@ -1,0 +2 @@\r\n+c\r\n');
  t.equal(applyHunks('a\r\n', atEnd), 'b\r\nc\r\n');
});

t.test('hunks may come in any order', async (t) => {
  t.equal(applyHunks('a\nb\n', hunks('@@ -2 +2 @@\n-b\n+B\n@@ -1 +1 @@\n-a\n+A\n')), 'A\nB\n');
});

t.test('what cannot be applied is refused', async (t) => {
  const diff = '--- f\n+++ f\n@@ -1 +1 @@\n-a\n+b\n';
  const combined = hunksOf('diff --cc f\n--- a/f\n+++ b/f\n@@@ -1,1 -1,1 +1,1 @@@\n--a\n++b\n');
  for (const wrong of [
    parseDiffSync(diff),
    hunksOf(diff, { lines: false }),
    combined,
    diff,
    null,
  ]) {
    t.throws(() => applyHunks('a\n', wrong), { code: 'BAD_EVENT' });
  }
  t.throws(() => applyHunks('a\n', [], { fuzz: -1 }), { code: 'BAD_OPTION' });
  t.throws(() => applyHunks(undefined, []), { code: 'BAD_OPTION' });
});
