import fc from 'fast-check';
import { applyHunks, parseDiffSync } from 'revstream';
import t from 'tap';
import { gitDiff, sampleChanges } from '../../../helpers/patches.js';
import { ofType } from '../../../helpers/streams.js';
import { needs } from '../../../helpers/tools.js';

const hunksOf = (diff, options) =>
  ofType(parseDiffSync(diff, { lenient: true, ...options }), 'hunk');
const patched = (content, hunks, options) =>
  applyHunks(content, hunksOf(`--- f\n+++ f\n${hunks}`), options);
const ordered = (content, hunks) =>
  applyHunks(content, hunksOf(`*** Begin Patch\n*** Update File: f\n${hunks}*** End Patch\n`));

const door = (name, result = 1) => `def ${name}():\n    check()\n    return ${result}\n`;
const doors = (first, second) => `${door('open', first)}\n${door('open_wide', second)}`;
const DOORS = doors(1, 1);
const CHANGE = '     check()\n-    return 1\n+    return 2\n';
const BOTH = { code: 'DOES_NOT_APPLY', message: /both at line 2 and at line 6/ };

t.test('events show that numbers are guesses', async (t) => {
  const [guessed, recounted] = hunksOf(
    `--- f\n+++ f\n@@ ... @@ h\n${CHANGE}@@ -9 +9 @@\n${CHANGE}`,
  );
  t.hasStrict(guessed, { guessed: true, repaired: true, heading: 'h' });
  t.hasStrict(recounted, { guessed: undefined, repaired: true });
  t.equal(hunksOf(`--- f\n+++ f\n@@\n${CHANGE}`, { reverse: true })[0].guessed, true);
});

t.test('a hunk that fits twice is refused, unless something tells', async (t) => {
  t.throws(() => patched(DOORS, `@@ ... @@\n${CHANGE}`), BOTH);
  t.throws(() => patched(DOORS, `@@ ... @@ def made_up():\n${CHANGE}`), BOTH);
  t.throws(() => patched(DOORS, `@@ -5,9 +5,9 @@\n${CHANGE}`), BOTH, 'wrong counts and line');
  t.equal(patched(DOORS, `@@ -6,9 +6,9 @@\n${CHANGE}`), doors(1, 2), 'its own line');
  t.equal(patched(DOORS, `@@ ... @@ def open():\n${CHANGE}`), doors(2, 1), 'its heading');
  t.equal(patched(DOORS, `@@\n${CHANGE}@@\n${CHANGE}`), doors(2, 2), 'their order');
  const rename = '@@\n-def open_wide():\n+def wide():\n';
  t.match(patched(DOORS, `@@\n${CHANGE}${rename}`), /2\n\ndef wide.*1\n$/s, 'the hunk below');
});

t.test('a scope, a hunk of context and the end of the file tell the place', async (t) => {
  for (const hunks of [
    `@@ def open_wide():\n${CHANGE}`,
    `@@ def open_wide @@\n${CHANGE}`,
    `@@\n def open_wide():\n@@\n${CHANGE}`,
    `@@\n${CHANGE}*** End of File\n`,
  ]) {
    t.equal(ordered(DOORS, hunks), doors(1, 2), hunks);
  }
  t.equal(ordered(DOORS, `@@ def open\n${CHANGE}`), doors(2, 1));
  t.equal(ordered('a', '@@\n+b\n*** End of File\n'), 'a\nb');
  const classOf = (name, result) =>
    `class ${name}:\n${door('f', result).replace(/^(?=.)/gm, '  ')}`;
  const nested = '@@ class A:\n@@   def f():\n-      return 1\n+      return 2\n';
  t.equal(ordered(classOf('A') + classOf('B'), nested), classOf('A', 2) + classOf('B'));
  t.throws(() => ordered(doors(1, 3), `@@ def shut():\n${CHANGE}`), /no such line/);
  t.throws(() => ordered(doors(1, 3), `@@ def open_wide():\n${CHANGE}`), /fits only above/);
  t.throws(() => ordered(doors(2, 1), `@@ def open():\n${CHANGE}`), /applied already/);
});

t.test('a repaired hunk that only adds at one end applies once', async (t) => {
  for (const hunk of ['@@ -1,6 +1,7 @@\n a\n b\n+n\n', '@@\n+n\n b\n c\n']) {
    t.throws(() => patched(patched('a\nb\nc\n', hunk), hunk), /applied already/);
  }
});

t.test('a refusal names the line where the best match differs', async (t) => {
  const hunk = '@@\n b\n c\n-x\n+y\n';
  t.throws(() => patched('b\nz\nb\nc\nd\n', hunk), { line: 5, message: /"x\\n".*"d\\n"/ });
  t.equal(patched('z\nc\nx\n', hunk, { fuzz: 1 }), 'z\nc\ny\n');
});

t.test('ignoreWhitespace leaves the file its own', async (t) => {
  const hunk = '@@ -1,3 +1,4 @@\n+top\n a\n b\n-c\n+C\n';
  for (const [content, expected, diff = hunk] of [
    ['a\r\nb \t\r\nc\r\n', 'top\r\na\r\nb \t\r\nC\r\n'],
    ['\uFEFFa\nb\nc', '\uFEFFtop\na\nb\nC'],
    ['a\n', 'b\n', '@@ -1 +1 @@\n-\uFEFFa\r\n+\uFEFFb\r\n'],
    ['a\r\n', 'a\n', '@@ -1 +1 @@\n-a\r\n+a\n'],
    ['a\r\n', 'a\r\nb\r\n', '@@ -1,0 +2 @@\n+b\n'],
  ]) {
    t.equal(patched(content, diff, { ignoreWhitespace: true }), expected);
    t.equal(patched(Buffer.from(content), diff, { ignoreWhitespace: true }).toString(), expected);
  }
  t.throws(() => patched(' a\nb\nc\n', hunk, { ignoreWhitespace: true }), /does not apply/);
});

t.test(
  'without numbers, a repetitive file comes out right or not at all',
  needs('git'),
  async (t) => {
    const outcomes = { right: 0, refused: 0, wrong: 0 };
    const line = fc.constantFrom('  a', '  a', '  a', '  a', '  a', '}', 'f() {');
    for (const { before, after } of sampleChanges(200, line)) {
      const diff = gitDiff({ g: before.g }, { g: after.g }, '-U2');
      try {
        const result = applyHunks(before.g, hunksOf(diff.replace(/^@@ .*? @@/gm, '@@ ... @@')));
        outcomes[result === after.g ? 'right' : 'wrong']++;
      } catch (error) {
        if (error.code !== 'DOES_NOT_APPLY') throw error;
        outcomes.refused++;
      }
    }
    t.equal(outcomes.wrong, 0);
    t.ok(outcomes.right > 0 && outcomes.refused > 0, JSON.stringify(outcomes));
  },
);
