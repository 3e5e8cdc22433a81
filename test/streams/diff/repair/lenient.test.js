import fc from 'fast-check';
import {
  annotateSync,
  applyHunks,
  formatDiffSync,
  fromNdjsonSync,
  groupFilesSync,
  parseDiff,
  parseDiffSync,
  parseGitLogSync,
  renderAnsiSync,
  renderHtmlSync,
  renderXmlSync,
  reverseDiffSync,
  toNdjsonSync,
} from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { gitApplied, gitDiff, runs, sampleChanges } from '../../../helpers/patches.js';
import { assertChunkingChangesNothing, ofType } from '../../../helpers/streams.js';
import { revstream } from '../../../helpers/tools.js';

const read = (input, options) => parseDiffSync(input, { lenient: true, ...options });
const filesOf = (events) => ofType(groupFilesSync(events), 'file-diff');

const TEXT = 'one\ntwo\nthree\n\nfive\n\tsix\nseven\neight\nnine\n';
const FILES = { f: TEXT, g: TEXT };
const upper = (words) => TEXT.replace(words, (word) => word.toUpperCase());
const F = '--- a/f\n+++ b/f\n';
const G = '--- a/g\n+++ b/g\n';
const GIT = 'diff --git a/f b/f\n';
const INDEX = 'index 1111111..2222222 100644\n';
const TWO = ' one\n-two\n+TWO\n three\n';
const EIGHT = ' seven\n-eight\n+EIGHT\n nine\n';
const FIRST = `@@ -1,3 +1,3 @@\n${TWO}`;
const SECOND = `@@ -7,3 +7,3 @@\n${EIGHT}`;
const [two, both] = [{ f: upper(/two/) }, { f: upper(/two|eight/g) }];
const fenced = (text) => `\`\`\`diff\n${text}\`\`\`\n`;
const twoFiles = { ...two, g: two.f };

/** The input, the line of its first repair, and the files that it changes. */
const DAMAGED = {
  'counts too large': [`${F}@@ -1,9 +1,12 @@\n${TWO}`, 3, two],
  'counts too small': [`${F}@@ -1,2 +1,2 @@\n${TWO}`, 3, two],
  'a change below a blank line': [
    `${F}${FIRST} \n-five\n+FIVE\n \tsix\n`,
    3,
    { f: upper(/two|five/g) },
  ],
  'a change below an empty line': [
    `${F}${FIRST}\n-five\n+FIVE\n \tsix\n`,
    3,
    { f: upper(/two|five/g) },
  ],
  'a change below a lost space': [
    `${F}@@ -4,2 +4,2 @@\n \n-five\n+FIVE\n\tsix\n-seven\n+SEVEN\n eight\n`,
    7,
    { f: upper(/five|seven/g) },
  ],
  'counts that run into the next file': [`${F}@@ -1,7 +1,7 @@\n${TWO}${G}${FIRST}`, 3, twoFiles],
  'counts that run into a signature': [`${F}@@ -1,5 +1,4 @@\n${TWO}-- \n2.43.0\n\n`, 3, two],
  'counts that run into prose': [`${F}@@ -1,5 +1,5 @@\n${TWO}\nThat is all.\n`, 3, two],
  trimmed: [`${F}@@ -1,4 +1,4 @@\n${TWO}`, 3, two],
  'trimmed of all context below': [
    `${F}@@ -2,3 +2,3 @@\n two\n-three\n+THREE`,
    6,
    { f: upper(/three/) },
  ],
  'a tab for a space': [
    `${F}@@ -6,3 +6,3 @@\n\tsix\n-seven\n+SEVEN\n eight\n`,
    4,
    { f: upper(/seven/) },
  ],
  'no spaces at all': [`${F}@@ -1,3 +1,3 @@\none\n-two\n+TWO\nthree\n`, 4, two],
  'a blank line between hunks': [`${F}${FIRST}\n${SECOND}`, 8, both],
  'prose between hunks': [`${F}${FIRST}\nAnd then:\n\n${SECOND}`, 11, both],
  'a blank line below the labels': [`${F}\n${FIRST}`, 3, two],
  'a stray index line': [`${GIT}${INDEX}${F}${FIRST}${INDEX}${G}${FIRST}`, 10, twoFiles],
  'an invented index line': [`${GIT}index 1234567..abcdefg 100644\n${F}${FIRST}`, 2, two],
  'a warning in a header': [`${GIT}${INDEX}warning: x\n${F}${FIRST}`, 3, two],
  'no line numbers': [`${F}@@ ... @@\n${TWO}@@\n${EIGHT}`, 3, both],
  'a lost @': [`${F}${FIRST}${SECOND.slice(1)}`, 8, both],
  'no --- lines': [`+++ b/f\n${FIRST}+++ b/g\n${FIRST}`, 1, twoFiles],
  'no hunk headers in two files': [F + TWO + G + TWO, 3, twoFiles],
  'a wrapped first line': [`diff --git a/f\nb/f\n${INDEX}${F}${FIRST}`, 2, two],
  'a file whose hunk changes nothing': [
    `${GIT}${INDEX}${F}@@ -1,3 +1,3 @@\n one\n${G}${FIRST}`,
    5,
    { g: two.f },
  ],
  'neither labels nor a hunk header': [`${GIT}-one\n+ONE\n two\n`, 2, { f: upper(/one/) }],
  'no hunk header': [F + TWO, 3, two],
  'a new file without its mode': [
    'diff --git a/n b/n\n--- /dev/null\n+++ b/n\n@@ -0,0 +1,5 @@\n+n\n',
    1,
    { n: 'n\n' },
  ],
  'a fenced answer': [
    `Here:\n\n\`\`\`diff\n${F}@@ -1,6 +1,7 @@\n${TWO}\n@@ -7,2 +7,2 @@\n${EIGHT}\`\`\`\n\n- two is TWO\n`,
    6,
    both,
  ],
  'hunks in the wrong order': [`${F}@@\n${EIGHT}@@\n${TWO}`, 3, both],
  'dots for the lines between changes': [`${F}@@ -1,9 +1,9 @@\n${TWO}...\n${EIGHT}`, 3, both],
  'a second fence with no header': [
    `${fenced(F + FIRST.replace('3', '4'))}Also:\n${fenced(EIGHT)}`,
    4,
    both,
  ],
  'counts that run into a closing tag': [`<patch>\n${F}@@ -1,4 +1,4 @@\n${TWO}</patch>\n`, 4, two],
  'an index line in a hunk': [
    `${GIT}${F}@@ -1,3 +1,3 @@\n one\n-two\n+TWO\n${INDEX} three\n`,
    8,
    two,
  ],
  'no +++ line': [`--- a/f\n${FIRST}`, 2, two],
  'prose in a new file': [
    `--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\n+a\nThen:\n@@ -1 +1,2 @@\n a\n+b\n`,
    6,
    { n: 'a\nb\n' },
  ],
  'an answer with a list': [
    `${F}@@ -1,6 +1,7 @@\n${TWO}\nChanges:\n- two is TWO\n- no more\n`,
    3,
    two,
  ],
};

for (const [name, [input, line, changed]] of Object.entries(DAMAGED)) {
  t.test(name, async (t) => {
    t.throws(() => parseDiffSync(input), /lenient/);
    const events = read(input);
    t.match(ofType(events, 'notice')[0], { code: 'REPAIRED', line });
    const patch = formatDiffSync(events);
    t.same(gitApplied(FILES, patch), { ...FILES, ...changed });
    t.doesNotThrow(() => parseDiffSync(patch));
    const files = { ...FILES };
    for (const { newPath, hunks } of filesOf(read(input, { strip: 1 }))) {
      files[newPath] = applyHunks(files[newPath] ?? '', hunks);
    }
    t.same(files, { ...FILES, ...changed });
    t.same(ofType(read(input, { hunks: false }), 'file-end'), ofType(events, 'file-end'));
    t.same(formatDiffSync(read(input, { maxHunkLines: 1 })), patch);
  });
}

t.test('a fence in a list, and files that are named by *** lines', async (t) => {
  const item = (diff) => `1. Apply:\n\n${fenced(diff).replace(/^(?=.)/gm, '   ')}\n`;
  const inList = formatDiffSync(read(item(F + FIRST) + item(`${G}@@\n${TWO}`)));
  t.same(gitApplied(FILES, inList), twoFiles);
  const orders = `*** Update File: f\n@@\n${TWO}*** Add File: n\n+é\n*** Update File: g\n${TWO}`;
  const wrapped = (text) => read(`*** Begin Patch\n${text}*** End Patch\n`);
  t.same(gitApplied(FILES, formatDiffSync(wrapped(orders))), { ...twoFiles, n: 'é\n' });
  t.same(gitApplied(FILES, formatDiffSync(wrapped(`*** Update File: f\n${F}${FIRST}`))), {
    ...FILES,
    ...two,
  });
  t.match(filesOf(wrapped('*** Delete File: h\n*** Update File: f\n*** Move to: d/f\n')), [
    { status: 'deleted', oldPath: 'h', anyContent: true },
    { status: 'renamed', oldPath: 'f', newPath: 'd/f' },
  ]);
});

t.test('changes in a fence that have no place are told of', async (t) => {
  const events = read(`${fenced(F + FIRST)}That is:\n${fenced('-two\n+TWO\n')}`);
  t.match(ofType(events, 'notice'), { length: 1, 0: { line: 12 } });
  t.same(gitApplied(FILES, formatDiffSync(events)), { ...FILES, ...two });
});

t.test('a hunk with no file name can be read again below text', async (t) => {
  const [{ newPath, hunks }] = filesOf(parseDiffSync(formatDiffSync(read(fenced(FIRST)))));
  t.same([newPath, applyHunks(TEXT, hunks)], ['', two.f]);
});

t.test('a removal or a rename without its --- line', async (t) => {
  const removal = `${GIT}deleted file mode 100644\n+++ /dev/null\n@@ -1 +0,0 @@\n-a\n`;
  t.same(gitApplied({ f: 'a\n' }, formatDiffSync(read(removal))), {});
  const rename = `diff --git a/f b/h\nrename from f\nrename to h\n+++ b/h\n${FIRST}`;
  t.same(gitApplied({ f: TEXT }, formatDiffSync(read(rename))), { h: two.f });
});

t.test('a git header whose only hunk is left out', async (t) => {
  const empty = `${GIT}new file mode 100644\n--- /dev/null\n+++ b/f\n@@ -0,0 +0,0 @@\n`;
  t.same(gitApplied({}, formatDiffSync(read(empty))), { f: '' });
  t.equal(formatDiffSync(read(`${GIT}@@ -1 +1 @@\n a\n`)).length, 0);
});

t.test('a repaired hunk that comes twice does not apply', async (t) => {
  const [{ hunks }] = filesOf(read(`${F}@@\n${TWO}@@\n${TWO}`));
  t.throws(() => applyHunks(TEXT, hunks), { code: 'DOES_NOT_APPLY', message: /overlaps/ });
});

t.test('the error names the likely cause', async (t) => {
  t.throws(() => parseDiffSync(DAMAGED.trimmed[0]), /trimming/);
  t.throws(() => parseDiffSync(DAMAGED['a tab for a space'][0]), /lost its leading space/);
  t.throws(() => parseDiffSync(DAMAGED['a change below a blank line'][0]), {
    code: 'BAD_HUNK',
    line: 9,
  });
  t.throws(() => parseDiffSync(`${F}@@ -1 +1 @@\n-a\n+b\n--- an SQL comment\n`), {
    code: 'BAD_HUNK',
    line: 6,
  });
});

t.test('what only looks damaged is left alone', async (t) => {
  for (const below of [
    '-- \n+----+\n',
    '\nNotes:\n- a\n+ b\n',
    '\n- Renamed two\n',
    '---\n f | 2 +-\n',
    '\n',
  ]) {
    t.strictSame(read(F + FIRST + below), parseDiffSync(F + FIRST + below), below);
  }
  const patchOfPatch = `${F}@@ -1 +1 @@\n--- a/x\n+++ b/x\n@@ -5 +5 @@\n-a\n+b\n`;
  t.strictSame(read(patchOfPatch), parseDiffSync(patchOfPatch));
});

t.test('counts that take in just the labels of the next file', async (t) => {
  t.equal(filesOf(read(`${F}@@ -1,4 +1,4 @@\n${TWO}${G}${FIRST}`)).length, 2);
});

t.test('indented context that has lost its spaces', async (t) => {
  const [{ hunks }] = filesOf(read(`${F}@@\ndef f():\n    a\n-    b\n+    c\n    d\n`));
  t.equal(applyHunks('def f():\n    a\n    b\n    d\n', hunks), 'def f():\n    a\n    c\n    d\n');
});

t.test('what cannot be repaired is still an error', async (t) => {
  t.throws(() => read(`${F}@@\n+where?\n`), { code: 'BAD_HUNK', line: 3 });
  t.throws(() => read(`${F}@@ -1,7 +1,7 @@\n one\n`), { code: 'TRUNCATED' });
  t.throws(() => read(`${F}${FIRST}\`\`\`\n-five\n+FIVE\n`), { code: 'BAD_HUNK', line: 9 });
  t.throws(() => read(`${F}@@ -1 +1 @@\n[-a-]{+b+}\n`), /--word-diff/);
  t.throws(() => read('--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\nn\n'), { code: 'BAD_HUNK', line: 3 });
  t.throws(() => read(`Binary files a and b differ\n${FIRST}`), { code: 'BAD_HUNK', line: 2 });
  t.throws(() => read('', { lenient: 'yes' }), { code: 'BAD_OPTION' });
});

t.test('a hunk that is too large to hold is read by its counts', async (t) => {
  const added = '+x\n'.repeat(200_000);
  t.match(read(`${F}@@ -0,0 +1,200000 @@\n${added}`).at(-1), { added: 200_000 });
  t.throws(() => read(`${F}@@ -0,0 +1,199999 @@\n${added}`), { code: 'BAD_HUNK' });
});

const DAMAGES = {
  counts: (diff, n) =>
    diff.replace(
      /^(@@ -\d+),(\d+) (\+\d+),(\d+)/gm,
      (_, from, a, to, b) =>
        `${from},${Math.max(Number(a) + (n % 9) - 4, 1)} ${to},${Math.max(Number(b) + (n % 7) - 3, 1)}`,
    ),
  trim: (diff) => diff.trim(),
  spaces: (diff) => diff.replace(/^ (?=\S|\t|$)/gm, ''),
  gaps: (diff) => diff.replace(/^@@/gm, '\n@@'),
  fence: (diff, n) => `Try:\n\`\`\`diff\n${DAMAGES.counts(diff, n)}\`\`\`\n- Done\n`,
};

t.test("git's diffs, damaged at random, give the new files", async (t) => {
  const line = fc.oneof(
    fc.constantFrom('', '\tend', 'é'),
    fc.nat(999).map((n) => `line ${n}`),
    fc.nat(999).map((n) => `x${n}`),
  );
  const kinds = Object.keys(DAMAGES);
  for (const [index, { before, after }] of sampleChanges(runs(30), line).entries()) {
    const diff = gitDiff(before, after);
    t.strictSame(read(diff), parseDiffSync(diff));
    const kind = kinds[index % kinds.length];
    t.same(gitApplied(before, formatDiffSync(read(DAMAGES[kind](diff, index)))), after, kind);
  }
});

t.test('any chunking', async (t) => {
  const inputs = fc.array(fc.constantFrom(...Object.values(DAMAGED).map(([input]) => input)), {
    maxLength: 3,
  });
  const joined = inputs.map((parts) => parts.join('').replaceAll('three', 'thrée'));
  await assertChunkingChangesNothing(t, joined, () => parseDiff({ lenient: true }), 40);
});

t.test('a notice passes through every stage', async (t) => {
  const events = read(DAMAGED['counts too large'][0]);
  const [notice] = ofType(events, 'notice');
  for (const render of [renderAnsiSync, renderHtmlSync, renderXmlSync])
    t.match(render(events), notice.message);
  t.same(fromNdjsonSync(toNdjsonSync(events)), events);
  t.same(ofType(groupFilesSync(reverseDiffSync(events)), 'notice'), [notice]);
  const repository = new GitRepository();
  repository.commit('First', FILES);
  const log = parseGitLogSync(repository.git('log', '-p'));
  t.same(annotateSync(log.toSpliced(2, 0, notice)), annotateSync(log));
});

t.test('the command tells of repairs on stderr', async (t) => {
  const [input] = DAMAGED['counts too large'];
  t.match(revstream(['diff', '--lenient', '--format', 'patch'], { input }), {
    status: 0,
    stdout: F + FIRST,
    stderr: /^revstream: standard input: line 3: recounted this hunk as @@ -1,3 \+1,3 @@\n$/,
  });
  const flags = ['diff', '--lenient', '--reverse', '--strip', '0', '--format', 'numstat'];
  t.equal(revstream(flags, { input: `${F}@@ -1 +1,5 @@\n a\n+b\n` }).stdout, '0\t1\ta/f\n');
});
