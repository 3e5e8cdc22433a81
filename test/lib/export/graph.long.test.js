// Parents, branches and tags.
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ARCHIVE, ArchHome, repack, VERSION } from '../../helpers/arch.js';
import { checkedOutFiles, exported, imported } from '../../helpers/arch-export.js';
import { long } from '../../helpers/long.js';
import { needs } from '../../helpers/tools.js';

const SIDE = `${ARCHIVE}/app--side--1`;
const LATER = 'dev@example.org--later';
const test = (name, run) => t.test(name, needs('tla', 'git', 'tar'), run);
const longTest = (name, run) => long.test(name, needs('tla', 'git'), run);

function start() {
  const home = new ArchHome();
  const archive = home.makeArchive();
  const main = home.initTree();
  return { home, archive, main, base: main.import('Import', { f: 'f\n' }) };
}

const addFiles = (tree, ...names) => names.map((name) => tree.commit(name, { [name]: name }));
const trailers = (repository, revision, key) =>
  repository.show(revision, `%(trailers:key=${key},valueonly)`).match(/\S+/g) ?? [];
const editLog = (archive, revision, edit) =>
  repack(archive, revision, (_, log) => writeFileSync(log, edit(readFileSync(log, 'utf8'))));

test('a pick becomes a merge when its gap is filled, and not while a part is taken back', async (t) => {
  const { home, archive, main, base } = start();
  const side = home.tag(VERSION, SIDE);
  const [one, two, three, four] = addFiles(side, 'one', 'two', 'three', 'four');
  const replay = (...args) => (main.tla('replay', ...args), main.commit('Replay'));
  const steps = [
    replay(two),
    replay(`${SIDE}--base-0`, one),
    replay('--reverse', two),
    replay(three),
    replay(two),
  ];
  rmSync(join(main.path, '{arch}/app/app--side/app--side--1', ARCHIVE, 'patch-log/patch-1'));
  steps.push(main.commit('Prune a log'), replay(four));
  const repository = await imported(archive);
  t.same(
    steps.map((step) => [
      repository.parents(step).slice(1),
      trailers(repository, step, 'Arch-Cherry-Pick'),
      trailers(repository, step, 'Arch-Revert'),
    ]),
    [
      [[], [two], []],
      [[two], [], []],
      [[], [], [two]],
      [[], [three], []],
      [[three], [two], []],
      [[], [], []],
      [[four], [], []],
    ],
  );
  t.same(
    steps.map((step) => repository.parents(step)[0]),
    [base, ...steps.slice(0, -1)],
  );
});

longTest(
  'a merge has no parent that another contains, and outlives a revert on its source',
  async (t) => {
    const { home, archive, main, base } = start();
    const side = home.tag(VERSION, SIDE);
    const [wrong, right] = addFiles(side, 'wrong', 'right');
    const third = home.tag(right, `${ARCHIVE}/app--third--1`);
    third.tla('replay', '--reverse', wrong);
    const tip = third.commit('Take it back');
    const other = addFiles(home.tag(VERSION, `${ARCHIVE}/app--other--1`), 'other').at(-1);
    for (const source of [tip, other]) main.tla('star-merge', source);
    const merge = main.commit('Merge both');
    t.same((await imported(archive)).parents(merge), [base, other, tip]);
  },
);

test('dates order nothing, and a seal follows the last patch', async (t) => {
  const { home, archive, main } = start();
  const [patch] = addFiles(main, 'one');
  const sealed = main.commit('Seal', {}, { flags: ['--seal'] });
  const fix = main.commit('Fix', { f: 'fixed\n' }, { flags: ['--fix'] });
  const tag = home.tag(patch, `${ARCHIVE}/app--a--1`).revision;
  editLog(archive, tag, (log) => log.replace(/^(Standard-date: )\d+/m, '$11999'));
  const repository = exported(archive);
  t.same(
    [tag, sealed, fix].map((id) => repository.parents(id)),
    [[patch], [patch], [sealed]],
  );
  t.match(repository.stderr, `git checkout ${VERSION}\n`);
});

test('tags at any level: releases, and a line that is left behind', async (t) => {
  const { home, archive, main, base } = start();
  const releases = `${ARCHIVE}/app--release--1`;
  home.tla('tag', VERSION, releases);
  const [left] = addFiles(home.tag(VERSION, SIDE), 'left');
  const [newer] = addFiles(main, 'newer');
  home.tla('tag', VERSION, releases);
  const retagged = home.tag(VERSION, SIDE);
  const repository = await imported(archive);
  t.equal(repository.complaints, '');
  t.same(repository.parents(`${SIDE}--patch-2`), [newer]);
  t.same(repository.files(`${SIDE}--patch-2`), checkedOutFiles(retagged.path));
  t.same(repository.refs, {
    [`refs/heads/${VERSION}`]: newer,
    [`refs/heads/${SIDE}`]: `${SIDE}--patch-2`,
    [`refs/heads/${releases}`]: `${releases}--patch-1`,
    [`refs/tags/${releases}--base-0`]: base,
    [`refs/tags/${releases}--patch-1`]: newer,
    [`refs/tags/${left}`]: left,
    [`refs/arch/${releases}--base-0`]: `${releases}--base-0`,
  });
  t.equal(repository.git('describe', VERSION), `${releases}--patch-1\n`);
});

longTest(
  'an import that inherits logs is a root, and a project of its own is told apart',
  async (t) => {
    const { home, archive, main } = start();
    addFiles(main, 'one');
    main.tla('add-log-version', SIDE);
    main.tla('set-tree-version', SIDE);
    const again = main.import('Import again');
    const [feature] = addFiles(home.tag(SIDE, `${ARCHIVE}/app--feature--1`), 'feature');
    main.tla('star-merge', feature);
    const merge = main.commit('Merge');
    home.initTree(`${ARCHIVE}/tool--2`).import('Another project', { tool: '' });
    const repository = exported(archive);
    t.same([repository.parents(again), repository.parents(merge)], [[], [again, feature]]);
    t.match(
      repository.stderr,
      new RegExp(`2 projects.*--only.*\n.*checkout ${SIDE}\n.*checkout ${ARCHIVE}/tool--2\n$`),
    );
    t.same(Object.keys(exported(archive, '--only', 'tool').refs), [
      `refs/heads/${ARCHIVE}/tool--2`,
    ]);
  },
);

test('several archives, mirrors, a chosen version, and growth', async (t) => {
  const { home, archive, main } = start();
  const later = home.makeArchive(LATER, { layout: 'tla' });
  const version = `${LATER}/app--main--1.0`;
  const branch = home.tag(VERSION, version);
  const [theirs] = addFiles(branch, 'theirs');
  const stale = home.newPath('mirror');
  cpSync(archive, stale, { recursive: true });
  const young = await imported([archive, later]);

  main.tla('star-merge', theirs);
  const merge = main.commit('Merge');
  addFiles(home.tag(`${VERSION}--base-0`, `${ARCHIVE}/app--a--1`), 'early');
  addFiles(branch, 'unmerged');
  const whole = await imported([later, stale, archive]);
  t.match(whole.hashes, young.hashes, 'growth changes no hash');
  t.equal(whole.lines('rev-list', '--all').length, 7, 'a mirror is read once');
  t.same(whole.parents(merge).slice(1), [theirs]);

  const chosen = exported(archive, later, '--only', VERSION);
  t.same(chosen.refs, { [`refs/heads/${VERSION}`]: merge });
  t.match(whole.hashes, chosen.hashes);
  t.match(exported(archive, '--only', 'app--none'), {
    status: 1,
    stderr: /no revision of app--none/,
  });

  const alone = await imported(archive);
  t.same(trailers(alone, merge, 'Arch-Merge'), [`${version}--base-0`, theirs]);
  t.match(alone.told, new RegExp(`only a trailer.*${LATER}`));

  const cut = await imported(later);
  t.same(cut.parents(`${version}--base-0`), []);
  t.same(cut.files(theirs), whole.files(theirs));
  t.match(cut.told, `the history starts at ${version}--base-0`);
  home.tla('uncacherev', `${version}--base-0`);
  t.match(exported(later), { status: 1, stderr: `give the folder of the archive ${ARCHIVE} too` });
});

test('a log that claims its own descendant, and tags that loop', async (t) => {
  const { home, archive, main, base } = start();
  const [one, two] = addFiles(main, 'one', 'two');
  editLog(archive, one, (log) => log.replace('New-patches:', `$& ${two}`));
  const repository = await imported(archive);
  t.same([repository.parents(one), repository.parents(two)], [[base], [one]]);
  const tag = home.tag(VERSION, SIDE).revision;
  repack(archive, tag, (folder) => writeFileSync(join(folder, '../CONTINUATION'), tag));
  t.match(exported(archive), { status: 1, stderr: `${tag} is its own ancestor` });
});

test("baz's names become refs that git accepts", async (t) => {
  const { archive } = start();
  const name = 'app--main--1:2~rc-1.lock';
  const folder = join(archive, name, 'base-0');
  renameSync(join(archive, 'app--main--1.0'), join(archive, name));
  renameSync(
    join(folder, 'app--main--1.0--base-0.src.tar.gz'),
    join(folder, `${name}--base-0.src.tar.gz`),
  );
  rmSync(join(folder, 'checksum'));
  t.same((await imported(archive)).refs, {
    [`refs/heads/${ARCHIVE}/app--main--1%3A2%7Erc-1%2Elock`]: `${ARCHIVE}/${name}--base-0`,
  });
});
