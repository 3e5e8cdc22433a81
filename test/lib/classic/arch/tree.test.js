// tla builds the trees, and is then taken off PATH: none of this may need it.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ArchTree } from 'revstream/arch';
import { logPath } from '../../../../dist/lib/arch/tree/logs.js';
import { ARCHIVE, ArchHome, VERSION } from '../../../helpers/arch.js';
import { writeTimes } from '../../../helpers/write-times.js';
import { needs, scratch } from '../../../helpers/tools.js';

const BRANCH = 'other@example.org/app--2';
const main = (level) => `${VERSION}--${level}`;
const branch = (level) => `${BRANCH}--${level}`;
const ids = (revisions) => revisions.map(({ id }) => id);
const lines = (text) => text.trim().split('\n');

t.test('a folder that is no tree', async (t) => {
  const path = scratch();
  t.throws(() => new ArchTree(path), { code: 'NOT_A_TREE', path });
  t.throws(() => new ArchTree(join(path, 'absent')), { code: 'NOT_FOUND' });
});

t.test('reading a tree', needs('tla'), async (t) => {
  const home = new ArchHome().enter();
  const archive = home.makeArchive();
  home.makeArchive('other@example.org', { layout: 'tla' });
  const trunk = home.initTree();
  const unimported = home.initTree();
  trunk.import('Import', { 'a b': '1\n', 0: '0\n', 'lib/x': 'x\n', 'lib/sub/y': 'y\n', gone: '' });
  trunk.commit('Edit', { 'a b': '2\n', 0: '00\n' });
  trunk.move('lib', 'src').commit('Rename a folder');
  trunk.move('src/x', 'z').commit('Move out and edit', { z: 'zz\n', gone: null });
  const work = home.tag(VERSION, BRANCH);
  work.commit('Reuse a name', { 'src/x': 'new\n' });
  work.commit('Edit deep', { 'src/sub/y': 'yy\n' });
  work.commit('Seal', {}, { flags: ['--seal'] });
  work.commit('Fix', { z: 'zzz\n' }, { flags: ['--fix'] });
  trunk.commit('Later\n on', { 0: '000\n' });
  const fromTla = {
    versions: lines(work.tla('log-versions')),
    logs: lines(work.tla('logs', '-f')),
    missing: lines(work.tla('missing', '-f', VERSION)),
  };
  const ancestry = [
    ...['versionfix-1', 'version-0', 'patch-2', 'patch-1', 'base-0'].map(branch),
    ...['patch-3', 'patch-2', 'patch-1', 'base-0'].map(main),
  ];
  const copy = (edit) => {
    const path = join(scratch(), 'tree');
    cpSync(work.path, path, { recursive: true });
    edit((revision) => logPath(path, revision), path);
    return new ArchTree(path);
  };

  process.env.ARCH_BACKEND = '/no/such/tla';
  const before = [work.path, archive].map(writeTimes);
  const tree = new ArchTree(join(work.path, 'src'));

  await t.test('versions and logs', async (t) => {
    t.equal(tree.root, work.path);
    t.equal(await tree.getVersion(), BRANCH);
    t.equal(await tree.getRevision(), branch('versionfix-1'));
    t.strictSame(await tree.getLogVersions(), fromTla.versions);
    t.strictSame(await tree.getLogRevisions(), fromTla.logs);
    t.strictSame(ids(await tree.getLogs()), fromTla.logs);
    t.strictSame(ids(await tree.getLogs('*')), ancestry.toReversed());
    t.strictSame(ids(await tree.getLogs([VERSION, 'app--2'])), ancestry.toReversed());
    t.strictSame(await tree.getLogs('app--9'), []);
    t.equal((await tree.getLog('patch-1')).summary, 'Reuse a name');
    t.equal((await tree.getLog(main('patch-1'))).summary, 'Edit');
    t.equal(await tree.getLog('patch-9'), undefined);
    await t.rejects(tree.getLog('../x'), { code: 'BAD_NAME' });
    t.match((await tree.getLogRevisionDescs())[0], {
      name: 'base-0',
      kind: 'tag',
      email: 'author@example.org',
    });
    t.equal(await new ArchTree(unimported.path).getRevision(), undefined);
    t.strictSame(await new ArchTree(unimported.path).getAncestryLogs(), []);
    t.equal((await tree.getInventory()).getEntry('src/sub/y').kind, 'file');
    t.equal((await tree.streamInventory().toArray())[0].path, '0');
  });

  await t.test('the previous revision', async (t) => {
    t.equal(await tree.getPreviousRevision(), branch('version-0'));
    t.equal(await tree.getPreviousRevision('version-0'), branch('patch-2'));
    t.equal(await tree.getPreviousRevision(main('patch-1')), main('base-0'));
    t.equal(await tree.getPreviousRevision('base-0'), undefined);
  });

  await t.test('ancestry', async (t) => {
    t.strictSame(ids(await tree.getAncestryLogs()), ancestry);
    t.strictSame(ids(await tree.getAncestryLogs({ noContinuation: true })), ancestry.slice(0, 5));
    const callback = ({ summary }, stop) => {
      if (summary === 'Edit deep') stop();
      return summary === 'Seal' ? undefined : summary;
    };
    t.strictSame(await tree.getAncestryLogs({ callback }), ['Fix', 'Edit deep']);
    const stream = tree.streamAncestry();
    for await (const { id } of stream) if (id === ancestry[1]) break;
    t.ok(stream.destroyed);

    const retag = (target) => (pathOf) => {
      const path = pathOf(branch('patch-2'));
      writeFileSync(
        path,
        readFileSync(path, 'utf8').replace('Summary', `Continuation-of: ${target}\n$&`),
      );
    };
    const within = copy(retag(branch('base-0')));
    t.strictSame(ids(await within.getAncestryLogs({ oneVersion: true })), [
      ...ancestry.slice(0, 3),
      ancestry[4],
    ]);
    t.strictSame(ids(await within.getAncestryLogs({ noContinuation: true })), ancestry.slice(0, 3));
    await t.rejects(copy(retag(branch('version-0'))).getAncestryLogs(), {
      code: 'BAD_HISTORY',
      path: /patch-2$/,
    });
    const damaged = copy((pathOf) => writeFileSync(pathOf(main('patch-1')), 'Revision: app'));
    await t.rejects(damaged.getAncestryLogs(), { code: 'TRUNCATED', path: /patch-1$/ });
  });

  await t.test('pruned logs, version-0 among them, where arch-perl never ends', async (t) => {
    const pruned = [branch('version-0'), branch('patch-2'), main('patch-1')];
    const notices = [];
    const logs = await copy((pathOf) => pruned.forEach((id) => rmSync(pathOf(id)))).getAncestryLogs(
      {
        onNotice: ({ message }) => notices.push(message.split(' ').at(-1)),
      },
    );
    t.strictSame(
      ids(logs),
      ancestry.filter((id) => !pruned.includes(id)),
    );
    t.strictSame(notices, [pruned[0], pruned[2]], 'one notice for each gap');
  });

  await t.test('history', async (t) => {
    const history = async (path, options) =>
      (await tree.streamHistory(path, options).toArray()).map(({ summary, change }) => {
        const flags = ['added', 'renamed', 'modified', 'deleted'].filter((flag) => change[flag]);
        return `${summary}: ${change.path} ${flags.join(' ')}`;
      });
    t.strictSame(await history('z'), [
      'Fix: z modified',
      'Move out and edit: z renamed modified',
      'Rename a folder: src/x renamed',
      'Import: lib/x added',
    ]);
    t.strictSame(await history('src/x'), ['Reuse a name: src/x added']);
    t.strictSame(await history('src/'), [
      'Edit deep: src modified',
      'Reuse a name: src modified',
      'Move out and edit: src modified',
      'Rename a folder: src renamed',
      'Import: lib added',
    ]);
    t.strictSame(await history('gone'), ['Move out and edit: gone deleted', 'Import: gone added']);
    t.strictSame(await history('z', { oneVersion: true }), ['Fix: z modified']);
    t.strictSame(await history('never'), []);
    for (const [path, name] of [
      ['a b', 'a b'],
      ['./a b', 'a b'],
      ['0', '0'],
      [join(work.path, '0'), '0'],
    ]) {
      t.strictSame(await history(path), [`Edit: ${name} modified`, `Import: ${name} added`]);
    }
    await t.rejects(tree.getHistoryRevisionDescs('../x'), { code: 'UNSAFE_PATH' });

    t.strictSame(ids(await tree.getHistoryRevisionDescs()), ancestry);
    t.has((await tree.getHistoryRevisionDescs('z'))[1], {
      name: 'patch-3',
      kind: 'changeset',
      filepath: 'z',
      origFilepath: 'src/x',
      isFilepathAdded: false,
      isFilepathRenamed: true,
      isFilepathModified: true,
    });
    const callback = ({ isFilepathRenamed }, log, stop) => {
      if (isFilepathRenamed) stop();
      return log.summary;
    };
    t.strictSame(await tree.getHistoryRevisionDescs('z', { callback }), [
      'Fix',
      'Move out and edit',
    ]);
  });

  await t.test('missing revisions', async (t) => {
    t.strictSame(await tree.getMissingRevisions(), []);
    t.strictSame(await tree.getMissingRevisions(VERSION), fromTla.missing);
    const descs = await tree.getMissingRevisionDescs(VERSION);
    t.has(descs.get(main('patch-4')), { name: 'patch-4', summary: 'Later\non', kind: 'changeset' });
    t.strictSame([work.path, archive].map(writeTimes), before, 'nothing was written so far');

    trunk.commit('Latest');
    t.equal((await tree.getMissingRevisions(VERSION)).length, 1, 'cached');
    t.equal((await tree.clearCache('missingRevisions').getMissingRevisions(VERSION)).length, 2);
    t.equal((await tree.getMissingRevisionDescs(VERSION)).size, 1, 'the other cache stays');
    t.equal((await tree.clearCache().getMissingRevisionDescs(VERSION)).size, 2);
    t.throws(() => tree.clearCache('other'), { code: 'BAD_OPTION' });

    home.tla('register-archive', '--delete', ARCHIVE);
    await t.rejects(tree.clearCache().getMissingRevisions(VERSION), /not registered/);
    const given = new ArchTree(work.path, { archives: [archive] });
    t.equal((await given.getMissingRevisions(VERSION)).length, 2);
  });

  await t.rejects(tree.makeLog(), { code: 'TOOL_MISSING', message: /apt-get install tla/ });
});
