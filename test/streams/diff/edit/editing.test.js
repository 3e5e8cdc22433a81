import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import {
  applyHunks,
  formatDiff,
  formatDiffSync,
  groupFiles,
  groupFilesSync,
  mapLine,
  parseDiff,
  parseDiffSync,
  reverseDiff,
  reverseDiffSync,
} from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { gitApplied, gitDiff, patchedBy, runs, sampleChanges } from '../../../helpers/patches.js';
import { ofType, through } from '../../../helpers/streams.js';
import { needs } from '../../../helpers/tools.js';

const line = fc.constantFrom(...'abcdefgh', '', '-- a', '++ b', 'é', 'r\r');
const samples = sampleChanges(runs(16), line, ['\n', '\n', '\n', '\n', '']).map((sample, index) => {
  // Without context, git misplaces even its own changes to a last line that has no line feed.
  const isEnded = Object.values(sample)
    .flatMap(Object.values)
    .every((text) => text.endsWith('\n'));
  const context = isEnded ? 0 : [3, 1][index % 2];
  const diff = gitDiff(sample.before, sample.after, `-U${context}`);
  const parse = () => parseDiffSync(diff, { maxHunkLines: index % 3 ? 3 : undefined });
  return { ...sample, diff, parse, flags: context ? [] : ['--unidiff-zero'] };
});
const PATCH = ['patch', '-p1', '-f', '--binary', '--no-backup-if-mismatch'];

function applied(files, events) {
  const result = { ...files };
  for (const { newPath, hunks } of groupFilesSync(events)) {
    result[newPath] = applyHunks(files[newPath], hunks, { maxOffset: 0 });
  }
  return result;
}

t.test('a diff gives the new files, and its reverse the old', needs('patch'), async (t) => {
  for (const { before, after, diff, parse, flags } of samples) {
    t.same(applied(before, parse()), after);
    const reversed = reverseDiffSync(parse());
    t.same(applied(after, reversed), before);
    t.same(gitApplied(after, formatDiffSync(reversed), ...flags), before);
    t.same(patchedBy(PATCH, after, formatDiffSync(reversed)), before);
    t.equal(
      formatDiffSync(reverseDiffSync(parseDiffSync(diff, { reverse: true }))).toString(),
      diff,
    );
  }
});

t.test('any subset of the hunks, written back, applies', needs('patch'), async (t) => {
  for (const [index, { before, parse, flags }] of samples.entries()) {
    let bits = Math.imul(index + 1, 0x9e3779b1) >>> 8;
    const kept = parse().filter(
      ({ type, continued }) => type !== 'hunk' || (continued ? bits : (bits >>= 1)) & 1,
    );
    const patch = formatDiffSync(kept);
    if (patch.length > 0) t.same(gitApplied(before, patch, ...flags), applied(before, kept));
    t.same(patchedBy(PATCH, before, patch), applied(before, kept));
  }
});

t.test('any line dropped or added gives a patch that applies, or BAD_EVENT', async (t) => {
  const edits = [
    (lines, at) => lines.splice(at, 1),
    (lines, at) => lines.splice(at, 0, { kind: 'add', text: 'more', oldLine: null, newLine: null }),
    (lines, at) => lines[at].kind === 'delete' && (lines[at].kind = 'context'),
  ];
  let written = 0;
  for (const [index, { before, parse, flags }] of samples.entries()) {
    for (const edit of edits) {
      const events = parse();
      const hunks = ofType(events, 'hunk');
      const { lines } = hunks[index % hunks.length];
      edit(lines, (index * 7) % lines.length);
      let patch;
      try {
        patch = formatDiffSync(events);
      } catch (error) {
        t.equal(error.code, 'BAD_EVENT');
        continue;
      }
      written++;
      t.same(gitApplied(before, patch, ...flags), applied(before, parseDiffSync(patch)));
    }
  }
  t.ok(written > samples.length * 2);
});

t.test('mapLine follows each line that stays', async (t) => {
  for (const { before, after, parse } of samples) {
    for (const { newPath, hunks, deleted } of groupFilesSync(parse())) {
      const [old, fresh] = [before, after].map((files) => files[newPath].split(/(?<=\n)/));
      const places = old.map((_, index) => mapLine(hunks, index + 1));
      const kept = places.filter((place) => place !== null);
      t.equal(kept.length, old.length - deleted);
      t.same(
        kept.map((place) => fresh[place - 1]),
        old.filter((_, index) => places[index]),
      );
      t.ok(kept.every((place, index) => place > (kept[index - 1] ?? 0)));
    }
  }
  const pieces = parseDiffSync('@@ -1,2 +1,3 @@\n+x\n+y\n-a\n b\n', { maxHunkLines: 1 });
  t.same(
    [1, 2, 3].map((old) => mapLine(ofType(pieces, 'hunk'), old)),
    [null, 3, 4],
  );
  t.throws(() => mapLine([], 0), { code: 'BAD_OPTION' });
});

t.test('edits that are written, and edits that are refused', async (t) => {
  const diff = '--- a/f\n+++ b/f\n@@ -1,3 +1,4 @@\n a\n-b\n+B\n+X\n c\n@@ -9,0 +11 @@\n+z\n';
  const edited = (edit, input = diff) => {
    const events = parseDiffSync(input);
    edit(events[1].lines, events);
    return formatDiffSync(events).toString();
  };
  t.match(
    edited((lines) => lines.splice(3, 1)),
    /@@ -1,3 \+1,3 @@[^]*@@ -9,0 \+10 @@/,
  );
  t.match(
    edited((lines) => lines.shift()),
    '@@ -2,2 +2,3 @@',
  );
  t.equal(
    edited((_, events) => events.splice(1, 2)),
    '',
  );
  const skewed = diff.replace('+11', '+15');
  t.equal(
    edited(() => undefined, skewed),
    skewed,
    'numbers that were read stay',
  );
  for (const edit of [
    (lines) => lines.splice(1, 1),
    (lines) => lines.pop(),
    (lines) => (lines[2].text = 'two\nlines'),
    (_, events) => events.splice(1, 0, events[1]),
  ]) {
    t.throws(() => edited(edit), { code: 'BAD_EVENT' });
  }
  const ending = '@@ -1,2 +1 @@\n-a\n-b\n+c\n\\ No newline\n';
  t.throws(() => edited((lines) => lines.splice(1, 1), ending), { code: 'BAD_EVENT' });
  const added = '--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\n+n\n';
  t.equal(
    edited((_, [file]) => delete file.header, added),
    added,
    'a prefix is not doubled',
  );
  const unended = parseDiffSync(added.trim());
  t.equal(formatDiffSync([...unended, ...unended]).toString(), added + added.trim());
});

t.test('renames, modes, binaries and symlinks', async (t) => {
  const repository = new GitRepository();
  const { path } = repository;
  const noise = Buffer.from(
    Array.from({ length: 30000 }, (_, at) => Math.imul(at, at * 2654435761) >>> 13),
  );
  const moved = 'moved\n'.repeat(20);
  repository.commit('Before', { bin: noise, gone: 'g', link: 'file\n', mode: 'm\n', old: moved });
  chmodSync(join(path, 'mode'), 0o755);
  rmSync(join(path, 'link'));
  symlinkSync('mode', join(path, 'link'));
  repository.commit('After', {
    bin: '\0new',
    empty: '',
    gone: null,
    old: null,
    'né w': `${moved}x`,
  });
  const diff = repository.git('diff', '--binary', 'HEAD~', 'HEAD');
  const opposite = repository.git('diff', '--binary', 'HEAD', 'HEAD~').toString();
  const sections = (text) =>
    text
      .toString()
      .split(/^(?=diff )/m)
      .sort();
  const reversed = Buffer.concat(await through([diff], parseDiff(), reverseDiff(), formatDiff()));
  t.same(sections(reversed), sections(opposite));
  const apply = (patch) => {
    repository.write({ '.git/patch': patch });
    repository.git('apply', '--index', '.git/patch');
  };
  apply(reversed);
  t.equal(repository.git('diff', 'HEAD~').toString(), '');

  const files = await through([diff], parseDiff(), groupFiles());
  t.same(formatDiffSync(files), diff, 'whole files write back');
  const renamed = files.find(({ status }) => status === 'renamed');
  apply(formatDiffSync([{ ...renamed, hunks: [] }]));
  t.equal(repository.git('show', ':né w').toString(), moved, 'a rename outlives its hunks');
  const binary = { ...files[0], oldPath: 'sub/bin', newPath: 'sub/bin', header: undefined };
  t.same(gitApplied({ 'sub/bin': noise }, formatDiffSync([binary])), { 'sub/bin': '\0new' });
  const withoutData = parseDiffSync(diff).filter(({ type }) => type !== 'text');
  t.throws(() => formatDiffSync(withoutData), { code: 'BAD_EVENT' });
});

t.test('reversing keeps how paths are spelled, and refuses what has no opposite', async (t) => {
  const reversed = (input) => formatDiffSync(parseDiffSync(input, { reverse: true })).toString();
  t.equal(
    reversed('--- p/f\t1\n+++ p/f\t2\n@@ -1 +1 @@\n-a\n+b'),
    '--- p/f\t2\n+++ p/f\t1\n@@ -1 +1 @@\n-b\n+a\n',
  );
  t.match(
    reversed('diff --git "a/\\351" "b/\\351"\nold mode 100644\nnew mode 100755\n'),
    '"a/\\351"',
  );
  for (const input of [
    'diff --git a/f b/g\ncopy from f\ncopy to g\n',
    'diff --cc f\n--- a/f\n+++ b/f\n',
  ]) {
    t.throws(() => reversed(input), { code: 'BAD_EVENT' });
  }
});

t.test('a removal without its lines has no opposite', async (t) => {
  const removal = (text) => parseDiffSync(gitDiff({ f: text, g: 'g' }, { g: 'g' }, '-D'));
  t.throws(() => reverseDiffSync(removal('a\n')), { code: 'BAD_EVENT', message: /-D/ });
  t.match(reverseDiffSync(removal(''))[0], { status: 'added' });
});

t.test('a new file is left out once all but its file event is dropped', async (t) => {
  const [file] = parseDiffSync(gitDiff({ g: 'g' }, { f: 'a\n', g: 'g' }));
  t.equal(formatDiffSync([file]).length, 0);
});

t.test('groupFiles gives one event a file', async (t) => {
  const events = parseDiffSync('Hi\n--- f\n+++ f\n@@ -0,0 +1,3 @@\n+a\n+b\n+c\n', {
    maxHunkLines: 2,
  });
  t.match(groupFilesSync(events), {
    length: 1,
    0: {
      type: 'file-diff',
      newPath: 'f',
      added: 3,
      deleted: 0,
      hunks: { length: 1, 0: { lines: { length: 3 } } },
    },
  });
  t.equal(events[2].lines.length, 2, 'the given events stay as they are');
  t.throws(() => groupFilesSync(events.slice(0, -1)), { code: 'BAD_EVENT' });
  t.throws(() => groupFilesSync(events.slice(2)), { code: 'BAD_EVENT' });
});

t.test('a file that is too large to hold is written as it stands, or refused', async (t) => {
  const diff = Buffer.from(`--- f\n+++ f\n@@ -0,0 +1,20 @@\n${`+${'x'.repeat(1e6)}\n`.repeat(20)}`);
  const events = parseDiffSync(diff);
  t.ok(formatDiffSync(events).equals(diff));
  t.throws(() => formatDiffSync(events.toSpliced(-2, 1)), { code: 'BAD_EVENT', message: /large/ });
});
