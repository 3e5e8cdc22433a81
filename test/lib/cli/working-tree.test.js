import { chmodSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { logPath } from '../../../dist/lib/arch/tree/logs.js';
import { ARCHIVE, ArchHome, VERSION } from '../../helpers/arch.js';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { writeTimes } from '../../helpers/write-times.js';
import { needs, parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const LONG = 'a line\n'.repeat(20);
const withoutDays = (text) => text.replace(/ +\d{4}-\d\d-\d\d +Test Author +/g, ' ');

t.test('outside a tree', async (t) => {
  for (const command of ['history', 'changes']) {
    t.match(revstream([command, scratch()]), {
      status: 1,
      stderr: /not in a git repository or an Arch tree/,
    });
    t.match(revstream([command, '--help']).stdout, /Examples:/);
  }
});

t.test('an Arch tree, with no tla on PATH', needs('tla'), async (t) => {
  const home = new ArchHome();
  home.makeArchive();
  const trunk = home.initTree();
  trunk.import('Import', { 'lib/a b': '1\n', other: '1\n' });
  trunk.move('lib', 'src').commit('Rename \x1b[31m\n the folder');
  const work = home.tag(VERSION, `${ARCHIVE}/app--2`);
  work.commit('Edit', { 'src/a b': '22\n' });
  const later = trunk.commit('Later', { other: '22\n' });
  const run = (...args) => revstream(args, { cwd: work.path, env: { ...home.env, PATH: '' } });

  t.equal(
    withoutDays(run('history', 'src/a b').stdout),
    `${ARCHIVE}/app--2
  patch-1 Edit
${VERSION}
  patch-1 Rename ^[[31m the folder  [renamed from lib/a b]
  base-0 Import  [added]
`,
  );
  const levels = (...args) =>
    parseNdjson(run('history', '-f', 'ndjson', ...args).stdout).map(({ id }) =>
      id.split('--').at(-1),
    );
  t.strictSame(levels(), ['patch-1', 'base-0', 'patch-1', 'base-0']);
  t.strictSame(levels('--no-continuation'), ['patch-1', 'base-0']);
  t.strictSame(levels('-n', '1'), ['patch-1']);
  t.match(run('history', 'absent'), { status: 1, stderr: /no such path/ });

  t.has(run('changes'), { status: 0, stdout: '' });
  work.tla('replay', later);
  work.write({ new: '' }).move('src', 'lib');
  t.equal(
    run('changes').stdout,
    `renamed   src/ => lib/\nadded     new\nmodified  other\nmerged    ${later}\n`,
  );
  t.strictSame(
    run('changes', '--format', 'tla').stdout.trim().split('\n').sort(),
    work
      .tla('changes')
      .match(/^[^*\n].*/gm)
      .sort(),
  );
  t.strictSame(parseNdjson(run('changes', 'other', '-f', 'ndjson').stdout), [
    { type: 'change', path: 'other', status: 'modified', directory: false, modification: 'text' },
  ]);
  t.match(run('history', 'new'), { status: 0, stderr: /no known revision has changed this/ });

  rmSync(logPath(work.path, `${VERSION}--patch-1`));
  t.match(run('history'), { status: 0, stderr: /has a gap.*patch-1/ });
});

t.test('a git working tree', async (t) => {
  const repository = new GitRepository();
  const at = (path) => join(repository.path, path);
  const run = (...args) => revstream(args, { cwd: repository.path });
  repository.write({ 'lib/-a b': LONG, binary: '\0', mode: '', gone: 'x', swap: 'y', same: 'z' });
  symlinkSync('mode', at('link'));
  repository.git('add', 'mode');
  t.equal(run('changes').stdout, 'added     mode\n', 'before the first commit');

  const hashes = [
    repository.commit('First'),
    repository.commit('Rename', { 'lib/-a b': null, 'src/c': LONG }),
    repository.commit('Other', { other: '' }),
    repository.commit('Edit', { 'src/c': `${LONG}more\n` }),
  ].map((hash) => hash.slice(0, 12));
  t.equal(
    withoutDays(revstream(['history', 'c'], { cwd: at('src') }).stdout),
    `${hashes[3]} Edit\n${hashes[1]} Rename  [renamed from lib/-a b]\n${hashes[0]} First  [added]\n`,
  );
  const summaries = (...args) =>
    parseNdjson(run('history', '-f', 'ndjson', ...args).stdout).map(({ summary }) => summary);
  t.strictSame(summaries(), ['Edit', 'Other', 'Rename', 'First']);
  t.strictSame(summaries('src'), ['Edit', 'Rename']);
  t.strictSame(summaries('lib'), ['Rename', 'First'], 'a folder that is gone');

  repository.git('mv', 'src/c', 'src/d');
  t.strictSame(summaries('src/d'), ['Edit', 'Rename', 'First'], 'a rename that is only staged');
  repository.write({
    binary: '\0\0',
    gone: null,
    link: null,
    swap: null,
    same: 'z',
    untracked: '',
  });
  for (const link of ['link', 'swap']) symlinkSync('other', at(link));
  chmodSync(at('mode'), 0o755);
  const before = writeTimes(repository.path);
  t.equal(
    run('changes').stdout,
    `modified  binary (binary)
deleted   gone
modified  link (the symlink's target)
modified  mode (permissions)
renamed   src/c => src/d
modified  swap (now a symlink)
`,
  );
  t.strictSame(writeTimes(repository.path), before, 'the index is left alone');
  t.equal(run('changes', 'src').stdout, 'renamed   src/c => src/d\n');
  t.match(run('changes', '--system', 'arch'), { status: 1, stderr: /not in an Arch tree/ });
});

long.test('a bare repository, a linked working tree and a stray .git folder', async (t) => {
  const repository = new GitRepository();
  repository.commit('First', { 'd/f': 'f\n' });
  const [bare, linked] = [join(repository.path, 'bare.git'), join(scratch(), 'linked')];
  repository.git('clone', '--bare', '.', bare);
  repository.git('worktree', 'add', linked);
  repository.commit('Second', { 'd/f': 'f\ng\n' });
  mkdirSync(join(linked, 'd/.git'));
  for (const root of [bare, linked]) {
    const read = (command) => parseNdjson(revstream([command, '-fndjson', `${root}/d/f`]).stdout);
    t.strictSame(
      read('history').map(({ summary, change }) => [summary, change.path]),
      [['First', 'd/f']],
    );
    t.strictSame(
      read('annotate').map(({ path, text }) => [path, text]),
      [['d/f', 'f']],
    );
  }
});

long.test('in a folder that is both, Arch answers if it can', needs('tla'), async (t) => {
  const home = new ArchHome();
  const archive = home.makeArchive();
  const work = home.initTree();
  const repository = new GitRepository(work.path);
  work.write({ f: 'f\n', '{arch}/=tagging-method': 'explicit\nprecious ^\\.git$\n' });
  repository.commit('git');
  const run = (...args) => revstream(args, { cwd: work.path, env: home.env }).stdout;
  const firstOf = (...args) => parseNdjson(run(...args, '-fndjson'))[0];
  const fromLogs = (...flags) => [
    firstOf('log', '.', ...flags).summary,
    firstOf('history', ...flags).summary,
    firstOf('bunches', '.', ...flags).revisionDescs[0].summary,
  ];
  const fromRevisions = (...flags) => [
    firstOf('annotate', 'f', ...flags).revision.summary,
    run('changes', ...flags) === '' ? 'git' : 'arch',
  ];
  t.strictSame(fromLogs(), ['git', 'git', 'git'], 'before the import');

  work.import('arch');
  work.write({ new: 'only git has this\n' });
  repository.commit('git');
  t.strictSame([...fromLogs(), ...fromRevisions()], Array(5).fill('arch'));
  t.strictSame(fromLogs('--system=git'), ['git', 'git', 'git']);
  t.strictSame(fromRevisions('--system=git'), ['git', 'git']);

  home.tla('register-archive', '--delete', ARCHIVE);
  t.strictSame([...fromLogs(), ...fromRevisions()], ['arch', 'arch', 'arch', 'git', 'git']);
  t.strictSame(fromRevisions('--system=arch'), ['arch', 'arch']);
  t.strictSame(fromRevisions('--archive', archive), ['arch', 'arch']);
});

long.test('a copy starts a history, and a shallow clone cuts one', async (t) => {
  const repository = new GitRepository();
  repository.commit('First', { f: LONG });
  repository.commit('Copy', { copy: LONG });
  repository.commit('Edit', { f: `${LONG}more\n` });
  const historyOf = (path) => {
    const { stdout, stderr } = revstream(['history', '-fndjson', path]);
    return [...parseNdjson(stdout).map(({ summary }) => summary), /shallow clone/.test(stderr)];
  };
  const cloneOf = (depth) => {
    const path = scratch();
    repository.git('clone', '--depth', depth, `file://${repository.path}`, path);
    return path;
  };
  t.strictSame(historyOf(join(repository.path, 'copy')), ['Copy', false]);
  const shallow = cloneOf('2');
  t.strictSame(historyOf(join(shallow, 'f')), ['Edit', true], 'the oldest only seems to add it');
  t.strictSame(historyOf(shallow), ['Edit', 'Copy', true]);
  t.strictSame(historyOf(join(cloneOf('3'), 'f')), ['Edit', 'First', false], 'just deep enough');
});
