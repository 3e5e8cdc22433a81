// Archives and trees that are odd but sound: baz's names, stray folders, bad caches, old changesets.
import { mkdirSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotatePath, ArchTree, openArchStorage, readLog } from 'revstream';
import t from 'tap';
import { ARCHIVE, ArchHome, repack, VERSION } from '../../helpers/arch.js';
import { needs, parseNdjson, revstream, runNode } from '../../helpers/tools.js';

function start(layout) {
  const home = new ArchHome().enter();
  const archive = home.makeArchive(ARCHIVE, { layout });
  return { home, archive, tree: home.initTree() };
}

const noticesOf = async (stream) =>
  (await stream.toArray()).filter(({ type }) => type === 'notice').map(({ path }) => path);

t.test('versions that baz named are read', needs('tla'), async (t) => {
  const { home, archive, tree } = start();
  tree.import('Import', { f: 'a\n' });
  const { path } = home.tag(VERSION, `${ARCHIVE}/app--pkg--2.9`);
  const logs = join(path, '{arch}/app/app--pkg/app--pkg--');
  for (const stem of [join(archive, 'app--pkg--'), logs]) renameSync(`${stem}2.9`, `${stem}2.1-3`);
  const log = join(`${logs}2.1-3`, ARCHIVE, 'patch-log/base-0');
  for (const file of [log, join(path, '{arch}/++default-version')]) {
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('--2.9', '--2.1-3'));
  }
  const ids = [`${VERSION}--base-0`, `${ARCHIVE}/app--pkg--2.1-3--base-0`];
  t.same(await openArchStorage(archive).expandedRevisions(), ids);
  const idsOf = (...args) => parseNdjson(revstream(args).stdout).map(({ id }) => id);
  t.same(idsOf('log', path), ids);
  t.same(idsOf('history', '--format=ndjson', path), ids.toReversed());
});

t.test(
  'whatever reads an archive tells once of each folder that it skips',
  needs('tla'),
  async (t) => {
    for (const [layout, version, strays] of [
      ['baz', 'app--main--1.0', ['app--main--one']],
      [
        'tla',
        'app/app--main/app--main--1.0',
        ['my_app', 'app/other--x', 'app/app--main/app--main--1_0'],
      ],
    ]) {
      const { archive, tree } = start(layout);
      tree.import('Import', { f: 'a\n' });
      const skipped = [...strays, `${version}/patch-1.old`].map((name) => join(archive, name));
      for (const folder of skipped) mkdirSync(folder);
      writeFileSync(join(archive, 'index.html'), '');

      const heard = [];
      const storage = openArchStorage(archive, { onNotice: ({ path }) => heard.push(path) });
      await storage.expandedRevisions();
      await storage.expandedRevisions();
      t.same(heard, skipped, layout);
      t.same(await noticesOf(readLog(archive)), skipped);
      for (const command of ['log', 'browse', 'bunches']) {
        const { status, stderr } = revstream([command, archive]);
        t.same(
          [status, stderr.match(/(?<=^revstream: skipped ).*(?=: no Arch)/gm)],
          [0, skipped],
          command,
        );
      }
      const program = `import { openArchStorage } from 'revstream';
      await openArchStorage(process.argv[1]).expandedRevisions();`;
      t.match(
        runNode(['--input-type=module', '-e', program, archive]).stderr,
        'RevstreamWarning: skipped',
      );
    }
  },
);

t.test('whatever reads a tree tells of each log that it skips', needs('tla'), async (t) => {
  const { tree } = start();
  tree.import('Import', { f: 'a\n' });
  const branch = join(tree.path, '{arch}/app/app--main');
  const skipped = [
    join(branch, 'app--main--x'),
    join(branch, 'app--main--1.0', ARCHIVE, 'patch-log/patch1'),
  ];
  mkdirSync(skipped[0]);
  writeFileSync(skipped[1], '');
  t.same(await noticesOf(readLog(tree.path)), skipped);
  t.same(await noticesOf(annotatePath(join(tree.path, 'f'))), skipped);
  for (const read of [
    (it) => it.getLogs('*'),
    (it) => it.getAncestryLogs(),
    (it) => it.getAnnotateRevisionDescs('f'),
  ]) {
    const heard = [];
    await read(new ArchTree(tree.path, { onNotice: ({ path }) => heard.push(path) }));
    t.same(heard, skipped);
  }
  for (const command of ['log', 'history', 'annotate']) {
    const { status, stderr } = revstream([command, tree.path]);
    t.same([status, stderr.match(/(?<=skipped ).*(?=: no Arch)/g)], [0, skipped], command);
  }
});

t.test(
  'a tree is built past a damaged cache, and through archives that are only given',
  needs('tla'),
  async (t) => {
    const { home, archive, tree } = start();
    tree.import('Import', { f: 'a\n' });
    tree.commit('One', { f: 'a\nb\n' });
    tree.tla('cacherev');
    const cache = join(archive, 'app--main--1.0/patch-1/app--main--1.0--patch-1.tar.gz');
    rmSync(cache);
    writeFileSync(cache, 'no tarball');
    const later = home.makeArchive('dev@example.org--later');
    home.tla('tag', '--no-cacherev', VERSION, 'dev@example.org--later/app--main--1.0');
    rmSync(join(home.path, '.arch-params'), { recursive: true });

    const tag = 'app--main--1.0--base-0';
    await t.rejects(openArchStorage(later).getRevisionTree(tag), {
      code: 'NOT_FOUND',
      message: /archives option/,
    });
    for (const verifyChecksums of [true, false]) {
      const heard = [];
      const onNotice = ({ code, path }) => heard.push([code, path]);
      const storage = openArchStorage(later, { archives: [archive], verifyChecksums, onNotice });
      t.equal(String((await storage.getRevisionTree(tag)).get('f').content), 'a\nb\n');
      t.same(heard, [['SKIPPED', cache]]);
      truncateSync(cache, 2);
    }
    rmSync(join(archive, 'app--main--1.0/base-0'), { recursive: true });
    const storage = openArchStorage(archive, { onNotice: () => undefined });
    await t.rejects(storage.getRevisionTree('app--main--1.0--patch-1'), {
      code: 'BAD_CHECKSUM',
      path: cache,
    });
  },
);

t.test('an index from before escapes may hold a backslash', needs('tla', 'tar'), async (t) => {
  const { archive, tree } = start();
  tree.tla('id-tagging-method', 'tagline');
  tree.addsIds = false;
  tree.import('Import', { f: '"arch-tag: abc\\n"\n' });
  repack(archive, tree.commit('Edit', { f: '"arch-tag: abc\\n"\ntwo\n' }), (folder) => {
    for (const index of ['orig', 'mod'].map((side) => join(folder, `${side}-files-index`))) {
      writeFileSync(index, readFileSync(index, 'utf8').replace(/\\(.)/g, '$1'));
    }
  });
  const changeset = await openArchStorage(archive).getRevisionChangeset('app--main--1.0--patch-1');
  t.equal(changeset.entry('f').id, 'i_abc\\n"');
});

t.test("a folder's rename is in the history of only what it held", needs('tla'), async (t) => {
  const { tree } = start();
  const files = ['src/a', 'src/b', 'src/kept', 'src/leaving', 'lib/gone'];
  tree.import('Import', Object.fromEntries(files.map((path) => [path, path])));
  tree.commit('Remove', { 'src/b': null, lib: null });
  tree.write({ 'src/a': null }).move('src/leaving', 'left').move('src', 'lib').commit('Rename');
  tree.write({ 'lib/new': 'uncommitted' });
  for (const [path, summaries] of Object.entries({
    'lib/typo': [],
    'lib/new': [],
    'lib/a': [],
    'lib/b': [],
    'lib/leaving': [],
    'lib/kept': ['Rename', 'Import'],
    'lib/gone': ['Remove', 'Import'],
    'src/a': ['Rename', 'Import'],
    'src/b': ['Remove', 'Import'],
  })) {
    const history = await new ArchTree(tree.path).getHistoryRevisionDescs(path);
    t.same(
      history.map(({ summary }) => summary),
      summaries,
      path,
    );
  }
});

t.test('an import needs no log, and no line numbers select no lines', needs('tla'), async (t) => {
  const tree = new ArchTree(start().tree.write({ f: 'one\n' }).path);
  t.equal(await tree.import(), `${VERSION}--base-0`);
  t.same((await tree.getAnnotateRevisionDescs('f', { linenums: '' })).lines, []);
});
