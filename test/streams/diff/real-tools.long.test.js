import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { formatDiffSync, parseDiffSync } from 'revstream';
import t from 'tap';
import { openNumstatWriter } from '../../../dist/streams/diff/write/numstat.js';
import { runAll } from '../../../dist/streams/core/run.js';
import { GitRepository } from '../../helpers/git.js';
import { ofType, seeded } from '../../helpers/streams.js';
import { needs, scratch } from '../../helpers/tools.js';

const NAMES = [
  'f',
  'a/f',
  'b/with space',
  'x b/y',
  'quo"te',
  'tab\there',
  'é/菜单',
  'back\\slash',
  '-dash',
];
const LINES = [
  '',
  'x',
  'y',
  ' z',
  '-- a',
  '++ b',
  '- ',
  '@@ -1 +1 @@',
  'diff --git a/q b/q',
  '\\ No',
  'é',
  'r\r',
];
const content = fc
  .tuple(
    fc.array(fc.constantFrom(...LINES), { maxLength: 25, size: 'max' }),
    fc.constantFrom('\n', '\n', ''),
  )
  .map(([lines, end]) => lines.join('\n') + end);
const tree = fc.dictionary(fc.constantFrom(...NAMES), content, { noNullPrototype: true });

/** The tree that results from applying the events, by their line numbers alone. */
function apply(before, events, nameOf = (path) => path) {
  const after = { ...before };
  const written = {};
  let file, oldLines, newLines, copied;
  for (const event of events) {
    if (event.type === 'file') {
      [file, newLines, copied] = [event, [], 0];
      oldLines = (file.oldPath && before[nameOf(file.oldPath)].match(/[^\n]*\n|[^\n]+/g)) ?? [];
      if (file.oldPath && file.status !== 'copied') delete after[nameOf(file.oldPath)];
    } else if (event.type === 'hunk') {
      const start = event.oldStart - (event.oldLines ? 1 : 0);
      newLines.push(...oldLines.slice(copied, start));
      copied = start + event.oldLines;
      for (const { text, oldLine, newLine, noNewline } of event.lines) {
        const whole = noNewline ? text : `${text}\n`;
        if (oldLine && oldLines[oldLine - 1] !== whole)
          throw new Error(`old line ${oldLine} differs`);
        if (newLine) newLines[newLine - 1] = whole;
      }
    } else if (event.type === 'file-end' && file.newPath) {
      written[nameOf(file.newPath)] = [...newLines, ...oldLines.slice(copied)].join('');
    }
  }
  return { ...after, ...written };
}

function checkDiff(t, diff, events) {
  t.ok(formatDiffSync(events).equals(diff), 'writes back');
  if (diff.length === 0) return;
  const numstat = execFileSync('git', ['apply', '--numstat', '--unidiff-zero'], {
    input: diff,
    cwd: scratch(),
    stdio: 'pipe',
  });
  t.equal(runAll(openNumstatWriter, events).join(''), numstat.toString(), 'counts as git does');
}

t.test("git's diffs of random trees", async (t) => {
  const flags = [
    [],
    ['-U0'],
    ['-U9', '-M'],
    ['-C', '--find-copies-harder'],
    ['-B'],
    ['--no-renames'],
  ];
  const repository = new GitRepository();
  let before = {};
  repository.commit('empty');
  for (const [index, after] of fc.sample(tree, seeded(40)).entries()) {
    const removed = Object.keys(before).map((name) => [name, null]);
    repository.commit('next', { ...Object.fromEntries(removed), ...after });
    const quoting = `core.quotePath=${index % 4 > 0}`;
    const args = ['-c', quoting, 'diff', ...flags[index % flags.length], 'HEAD~', 'HEAD'];
    const diff = repository.git(...args);
    const events = parseDiffSync(diff);
    t.same(apply(before, events), after);
    checkDiff(t, diff, events);
    for (const variant of ['--color', '--no-prefix']) {
      t.same(apply(before, parseDiffSync(repository.git(...args, variant))), after, variant);
    }
    before = after;
  }
});

t.test("GNU diff's diffs of random trees", needs('diff'), async (t) => {
  const withContent = (files) =>
    Object.fromEntries(Object.entries(files).filter(([, text]) => text));
  for (const [index, trees] of fc.sample(fc.tuple(tree, tree), seeded(30)).entries()) {
    const [before, after] = trees.map(withContent);
    const cwd = scratch();
    for (const [side, files] of Object.entries({ old: before, new: after })) {
      mkdirSync(join(cwd, side));
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(cwd, side, name)), { recursive: true });
        writeFileSync(join(cwd, side, name), text);
      }
    }
    const env = { ...process.env, TZ: index % 2 ? 'America/New_York' : 'Asia/Kathmandu' };
    const diff = spawnSync('diff', ['-rN', `-U${index % 4}`, 'old', 'new'], { cwd, env }).stdout;
    const events = parseDiffSync(diff);
    t.same(
      apply(before, events, (path) => path.slice('old/'.length)),
      after,
    );
    checkDiff(t, diff, events);
  }
});

t.test('combined diffs count lines against the first parent', async (t) => {
  const repository = new GitRepository();
  const lines = (...words) => `${words.join('\n')}\n`;
  repository.commit('base', { f: lines('a', 'b', 'c', 'd') });
  const sides = ['one', 'two', 'three'].map((word, index) => {
    repository.git('checkout', '-q', '--detach', 'main');
    return repository.commit(word, { f: lines('a', ...Array(index + 1).fill(word), 'c', 'd') });
  });
  repository.commit('result', { f: lines('a', 'two', 'new', 'd'), g: 'g\n' });
  const merge = repository.git(
    'commit-tree',
    'HEAD^{tree}',
    '-m',
    'm',
    ...sides.flatMap((id) => ['-p', id]),
  );
  for (const flags of [['-c'], ['--cc'], ['-c', '--combined-all-paths']]) {
    const diff = repository.git('show', ...flags, merge.toString().trim());
    const events = parseDiffSync(diff);
    t.same(apply({ f: lines('a', 'one', 'c', 'd') }, events), {
      f: lines('a', 'two', 'new', 'd'),
      g: 'g\n',
    });
    t.match(ofType(events, 'file-end'), [
      { added: 2, deleted: 2 },
      { added: 1, deleted: 0 },
    ]);
    t.equal(ofType(events, 'hunk')[0].parents.length, 3);
    t.ok(formatDiffSync(events).equals(diff));
    t.same(ofType(parseDiffSync(diff, { hunks: false }), 'file-end'), ofType(events, 'file-end'));
  }
});

/** Commits a few files with `before`, changes them, and parses what `after` prints. */
function diffWith(t, before, after) {
  const home = scratch();
  const cwd = join(home, 'work');
  mkdirSync(cwd);
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    HGUSER: 'a',
    BRZ_EMAIL: 'A <a@example.org>',
    CVSROOT: `${home}/cvs`,
  };
  const run = (script) => spawnSync('sh', ['-c', script], { cwd, env }).stdout;
  const write = (files) =>
    Object.entries(files).forEach(([name, text]) => writeFileSync(join(cwd, name), text));
  write({ 'f g': 'a\nb\n', bin: '\0\x01', gone: 'x\n' });
  run(before);
  write({ 'f g': 'a\nchanged', bin: '\0\x02\x03', new: 'n\n' });
  rmSync(join(cwd, 'gone'));
  const diff = run(after);
  const events = parseDiffSync(diff);
  t.ok(formatDiffSync(events).equals(diff), 'writes back');
  const ends = ofType(events, 'file-end');
  return ofType(events, 'file')
    .map(({ oldPath, newPath, status, binary }, index) => {
      const size = binary ? 'binary' : `+${ends[index].added} -${ends[index].deleted}`;
      return `${status} ${newPath ?? oldPath} ${size}`;
    })
    .sort();
}

const PLAIN = [
  'added new +1 -0',
  'deleted gone +0 -1',
  'modified bin binary',
  'modified f g +1 -1',
];

t.test('svn', needs('svn', 'svnadmin'), async (t) => {
  const commit =
    'svnadmin create ../svn && svn co "file://$HOME/svn" . && svn add * && svn ci -m m';
  const change = 'svn -q add new && svn -q rm gone && svn -q ps colour red "f g" && svn diff';
  t.same(diffWith(t, commit, change), PLAIN);
  t.same(diffWith(t, commit, `${change} --git`), PLAIN);
});

t.test('hg', needs('hg'), async (t) => {
  const commit = 'hg init && hg ci -Am m';
  t.same(diffWith(t, commit, 'hg -q addremove && hg diff --git'), PLAIN);
  t.same(diffWith(t, commit, 'hg -q addremove && hg diff'), [
    'added b/new +1 -0',
    'deleted a/gone +0 -1',
    'modified b/f g +1 -1',
    'modified bin binary',
  ]);
});

t.test('cvs', needs('cvs'), async (t) => {
  const commit =
    'cvs init && mkdir ../cvs/m && cvs co -d . m && cvs add -kb bin && cvs add "f g" gone && cvs ci -m m';
  t.same(
    diffWith(t, commit, 'touch -d tomorrow * && cvs -Q add new && cvs -Q rm gone && cvs diff -uN'),
    PLAIN,
  );
});

t.test('bzr', needs('brz'), async (t) => {
  const commit = 'echo r > old && brz init && brz add && brz ci -m m';
  t.same(diffWith(t, commit, ': > empty && brz add -q && brz mv -q old moved && brz diff'), [
    'added empty +0 -0',
    'added new/new +1 -0',
    'deleted old/gone +0 -1',
    'modified new/bin binary',
    'modified new/f g +1 -1',
    'renamed moved +0 -0',
  ]);
});

t.test('quilt', needs('quilt'), async (t) => {
  t.same(diffWith(t, 'quilt new p && quilt add "f g" gone new', 'quilt diff'), [
    'added work/new +1 -0',
    'deleted work.orig/gone +0 -1',
    'modified work/f g +1 -1',
  ]);
});

t.test('tla', needs('tla'), async (t) => {
  const commit = `tla my-id "A <a@example.org>" && tla make-archive a@example.org--x ../archive &&
    tla init-tree a@example.org--x/c--b--1 && tla add "f g" bin gone && tla import -s m`;
  const files = diffWith(t, commit, 'rm -r .arch-ids/gone.id && tla changes --diffs');
  t.same(files, ['modified mod/f g +1 -1']);
});
