// One suite for all back ends, on archives that real tla made.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import t from 'tap';
import {
  ArchFolderStorage,
  ArchLibraryStorage,
  ArchTlaStorage,
  openArchStorage,
  parseChanges,
} from 'revstream';
import {
  asLines,
  BRANCHLESS,
  commitHistory,
  snapshot,
  STABLE,
  withoutCaches,
} from '../../../helpers/arch-history.js';
import { ARCHIVE, ArchHome, VERSION } from '../../../helpers/arch.js';
import { long } from '../../../helpers/long.js';
import { copyArchive, DEVEL } from '../../../helpers/sample.js';
import { through } from '../../../helpers/streams.js';
import { serve } from '../../../helpers/server.js';
import { findTool, IS_LONG_RUN, needs, scratch } from '../../../helpers/tools.js';

const MAIN_LEVELS = ['base-0', 'patch-1', 'patch-2', 'version-0', 'versionfix-1'];
const REVISIONS = [
  ...MAIN_LEVELS.map((level) => `${VERSION}--${level}`),
  `${ARCHIVE}/app--main--1.9--base-0`,
  `${ARCHIVE}/app--main--1.10--base-0`,
  ...['base-0', 'patch-1', 'patch-2'].map((level) => `${STABLE}--${level}`),
  `${BRANCHLESS}--base-0`,
];

const newFolder = () => join(scratch(), 'new');

function withoutTla(t) {
  process.env.ARCH_BACKEND = join(scratch(), 'no-tla');
  t.teardown(() => delete process.env.ARCH_BACKEND);
}

/** The history in one archive, with what tla itself says of it. */
function buildWorld() {
  const home = new ArchHome();
  const flat = home.makeArchive(ARCHIVE, { flags: ['--listing'] });
  const changes = commitHistory(home);
  const checkouts = new Map();
  const changesets = new Map();
  for (const revision of REVISIONS) {
    const [tree, changeset] = [newFolder(), newFolder()];
    home.tla('get', '--no-pristine', revision, tree);
    checkouts.set(revision, withoutCaches(snapshot(tree)));
    if (revision === `${VERSION}--base-0` || revision.startsWith(BRANCHLESS)) continue;
    home.tla('get-changeset', revision, changeset);
    changesets.set(revision, snapshot(changeset));
  }
  const nested = home.newPath('mirror');
  home.tla('make-archive', '--tla', '--mirror', ARCHIVE, `${ARCHIVE}-MIRROR`, nested);
  home.tla('archive-mirror', ARCHIVE);
  const library = home.makeLibrary(...REVISIONS);
  return { home, flat, nested, library, changes, checkouts, changesets };
}

async function sharedSuite(t, world, Storage, options) {
  const open = (workingName) => new Storage({ ...options, workingName });

  // Through tla, each revision costs a dozen processes.
  const some = (all) => (IS_LONG_RUN || Storage !== ArchTlaStorage ? all : [...all].slice(0, 2));

  await t.test('lists', async (t) => {
    const storage = open();
    t.strictSame(await storage.archives(), [ARCHIVE]);
    t.equal(await storage.isArchiveManaged(ARCHIVE), true);
    t.equal(await storage.isArchiveManaged('other@example.org--x'), false);
    t.strictSame(await storage.categories(ARCHIVE), ['app', 'tool']);
    t.strictSame(await storage.branches(`${ARCHIVE}/app`), ['app--main', 'app--stable']);
    t.strictSame(await storage.branches('tool'), ['tool']);
    t.strictSame(
      await storage.versions('app--main'),
      ['1.0', '1.9', '1.10'].map((n) => `app--main--${n}`),
    );
    t.strictSame(await storage.versions('tool'), ['tool--2']);
    t.strictSame(await storage.revisions(VERSION), MAIN_LEVELS);
    t.strictSame(await storage.expandedRevisions(), REVISIONS);
    const only = (version) => ({ version, first: 'base-0', last: 'base-0' });
    t.strictSame(await storage.expandedArchiveInfo(ARCHIVE), [
      {
        category: 'app',
        branches: [
          {
            branch: 'main',
            versions: [{ ...only('1.0'), last: 'versionfix-1' }, only('1.9'), only('1.10')],
          },
          { branch: 'stable', versions: [{ ...only('1.0'), last: 'patch-2' }] },
        ],
      },
      { category: 'tool', branches: [{ branch: null, versions: [only('2')] }] },
    ]);
  });

  await t.test('the working name', async (t) => {
    const storage = open(`${STABLE}--patch-1`);
    t.equal(await storage.isArchiveManaged(), true);
    t.strictSame(await storage.categories(), ['app', 'tool']);
    t.strictSame(await storage.branches(), ['app--main', 'app--stable']);
    t.strictSame(await storage.versions(), ['app--stable--1.0']);
    t.strictSame(await storage.revisions(), ['base-0', 'patch-1', 'patch-2']);
    t.equal((await storage.getLog()).summary, 'Cache this');
    t.equal((await storage.getRevisionLog('LATEST')).id, `${STABLE}--patch-2`);
    t.match((await storage.getChangeset()).entry('./notes').patch.toString(), '+stable\n');
    for (const [alias, name] of [
      ['app--main--LATEST--LATEST', 'app--main--1.10--base-0'],
      ['app--main--FIRST--LATEST', 'app--main--1.0--versionfix-1'],
      ['app--main--1.0--FIRST', 'app--main--1.0--base-0'],
      ['app--main--LATEST', 'app--main--1.10'],
      ['tool--LATEST--FIRST', 'tool--2--base-0'],
    ]) {
      storage.workingName = `${ARCHIVE}/${alias}`;
      t.equal(await storage.fixupNameAlias(), `${ARCHIVE}/${name}`, alias);
    }
  });

  await t.test('logs', async (t) => {
    const storage = open();
    const descs = await storage.getRevisionDescs(VERSION);
    t.strictSame(
      descs.map(({ name, kind, creator, email }) => [name, kind, creator, email]),
      MAIN_LEVELS.map((level, index) => [
        level,
        index === 0 ? 'import' : 'changeset',
        ...(index < 2
          ? ['Test Author', 'author@example.org']
          : ['Second Author', 'second@example.org']),
      ]),
    );
    t.match(descs[1].summary, /^Change in every way\n ?over two lines$/, 'a summary of two lines');
    const stored = readFileSync(join(world.flat, 'app--main--1.0/patch-1/log'), 'utf8');
    t.equal(descs[1].date, /^Standard-date: (.*) (.*) GMT$/m.exec(stored).slice(1).join('T') + 'Z');
    t.match(await storage.getRevisionLog(`${VERSION}--patch-1`), { body: 'The body.' });
    t.match(await storage.getRevisionLog(`${STABLE}--FIRST`), {
      kind: 'tag',
      continuationOf: `${VERSION}--patch-1`,
    });
    const { headers } = await storage.getRevisionLog(`${VERSION}--patch-2`);
    const keywords = headers.filter(({ name }) => name === 'Keywords').map(({ value }) => value);
    t.strictSame(keywords, ['a', 'b'], 'a repeated header');
  });

  await t.test('streams', async (t) => {
    const storage = open();
    t.strictSame(await storage.streamRevisions('app--stable').toArray(), REVISIONS.slice(7, 10));
    t.strictSame(await storage.streamRevisions(`${VERSION}--LATEST`).toArray(), [REVISIONS[4]]);
    const ids = [];
    for await (const { id } of storage.streamLogs(`${ARCHIVE}/app`)) if (ids.push(id) === 6) break;
    t.strictSame(ids, REVISIONS.slice(0, 6));
    const aborted = storage.streamLogs(undefined, { signal: AbortSignal.abort() });
    await t.rejects(aborted.toArray(), { name: 'AbortError' });
  });

  await t.test('changesets are those that tla gets', async (t) => {
    const storage = open();
    for (const [revision, expected] of some(world.changesets)) {
      const folder = newFolder();
      const { changes } = await storage.getRevisionChangeset(revision, folder);
      t.strictSame(snapshot(folder), expected, revision);
      if (!world.changes[revision]) continue;
      const listed = await through([world.changes[revision]], parseChanges());
      t.strictSame(asLines(changes), asLines(listed), 'with the changes that tla listed');
    }
    await t.rejects(storage.getRevisionChangeset(`${VERSION}--base-0`), {
      code: 'NOT_FOUND',
      message: /is an import/,
    });
  });

  await t.test('trees are those that tla gets', async (t) => {
    const storage = open();
    for (const [revision, expected] of some(world.checkouts)) {
      const folder = newFolder();
      const members = await storage.getRevisionTree(revision, folder);
      t.strictSame(snapshot(folder), expected, revision);
      t.equal(members.size, Object.keys(expected).length);
    }
  });

  await t.test('names that are not there', async (t) => {
    const storage = open();
    for (const [method, name, message] of [
      ['categories', 'other@example.org--x', /no archive other@/],
      ['branches', 'none', /no category .*\/none$/],
      ['versions', 'app--none', /no branch .*\/app--none$/],
      ['versions', 'app', /no branch .*\/app$/],
      ['revisions', 'app--main--7', /no version .*--7$/],
      ['getRevisionDescs', 'app--main--7', /no version .*--7$/],
      ['getRevisionLog', `${VERSION}--patch-7`, /no revision .*--patch-7$/],
      ['getRevisionChangeset', `${VERSION}--patch-7`, /no revision .*--patch-7$/],
      ['getRevisionTree', `${VERSION}--patch-7`, /no revision .*--patch-7$/],
    ]) {
      await t.rejects(storage[method](name), { code: 'NOT_FOUND', message }, `${method} ${name}`);
    }
    await t.rejects(storage.revisions('app--main'), { code: 'BAD_NAME', message: /no version/ });
    await t.rejects(storage.getRevisionLog('patch-1'), { code: 'BAD_NAME' });
    await t.rejects(storage.branches('../app'), { code: 'BAD_NAME' });
  });
}

await long.test('storages', needs('tla'), async (t) => {
  const world = buildWorld();
  const { home, flat, nested, library } = world;
  const readOnly = () => [flat, nested, library].map((folder) => snapshot(folder));
  const before = readOnly();

  for (const [title, Storage, folder] of [
    ['a flat archive folder', ArchFolderStorage, flat],
    ['a nested archive folder', ArchFolderStorage, nested],
    ['a revision library', ArchLibraryStorage, library],
  ]) {
    await t.test(`${title}, without tla`, (t) => {
      process.env.HOME = scratch();
      withoutTla(t);
      return sharedSuite(t, world, Storage, { folder });
    });
  }

  await t.test('tla, on an archive that is served over HTTP', async (t) => {
    const client = new ArchHome().enter();
    for (const name of Object.keys(process.env))
      if (/_proxy$/i.test(name)) delete process.env[name];
    mkdirSync(join(client.path, '.arch-params/=locations'));
    writeFileSync(
      join(client.path, '.arch-params/=locations', ARCHIVE),
      `${await serve(t, flat)}\n`,
    );
    const temporary = (process.env.TMPDIR = scratch());
    t.type(openArchStorage(VERSION), ArchTlaStorage);
    t.strictSame(await new ArchFolderStorage().archives(), [], 'it is no folder');
    await sharedSuite(t, world, ArchTlaStorage);
    const left = readdirSync(temporary).filter((name) => !name.startsWith('revstream-test-'));
    t.strictSame(left, [], 'no temporary folder is left');
    delete process.env.TMPDIR;
  });

  await t.test('what the user has registered', async (t) => {
    home.enter();
    withoutTla(t);
    const mirror = `${ARCHIVE}-MIRROR`;
    const folders = new ArchFolderStorage();
    t.strictSame(await folders.archives(), [ARCHIVE, mirror]);
    t.equal((await folders.getRevisionLog(`${mirror}/app--main--1.0--FIRST`)).id, REVISIONS[0]);
    await t.rejects(folders.categories(), { code: 'BAD_NAME', message: /no archive/ });
    home.tla('my-default-archive', ARCHIVE);
    t.strictSame(await folders.revisions('app--main--1.0'), MAIN_LEVELS, 'the default archive');
    t.strictSame(await new ArchLibraryStorage().expandedRevisions(), REVISIONS);
    t.match(openArchStorage(nested), { constructor: ArchFolderStorage, workingName: ARCHIVE });
    t.type(openArchStorage(library), ArchLibraryStorage);
    t.strictSame(await openArchStorage(VERSION).revisions(), MAIN_LEVELS);
    t.throws(() => openArchStorage(home.path), { code: 'BAD_ARCHIVE', path: home.path });
    t.throws(() => openArchStorage('other@example.org--x'), { code: 'NOT_FOUND' });
  });

  t.strictSame(readOnly(), before, 'reading has changed nothing');
});

await t.test('empty categories, branches and versions', needs('tla'), async (t) => {
  const home = new ArchHome().enter();
  const folder = home.makeArchive(ARCHIVE, { layout: 'tla' });
  for (const name of ['bare', 'app--idle', 'app--main--1']) {
    home.tla('archive-setup', `${ARCHIVE}/${name}`);
  }
  for (const storage of [new ArchFolderStorage({ folder }), new ArchTlaStorage()]) {
    const branches = [
      { branch: 'idle', versions: [] },
      { branch: 'main', versions: [{ version: '1', first: null, last: null }] },
    ];
    t.strictSame(await storage.expandedArchiveInfo(), [
      { category: 'app', branches },
      { category: 'bare', branches: [] },
    ]);
    t.strictSame(await storage.getRevisionDescs('app--main--1'), []);
    await t.rejects(storage.getRevisionLog('app--main--1--LATEST'), { message: /has no LATEST/ });
  }
});

await t.test('the working name takes every form', async (t) => {
  const storage = new ArchFolderStorage();
  t.strictSame([storage.workingName, storage.workingNames], [undefined, []]);
  storage.workingName = { archive: 'a@b', category: 'c', version: 'LATEST' };
  t.strictSame(storage.workingNames, ['a@b', 'c', '', 'LATEST']);
  storage.workingNames = ['a@b', 'c', 'FIRST', '1', 'FIRST'];
  t.equal(storage.workingName, 'a@b/c--FIRST--1--FIRST', 'a branch may be called FIRST');
  t.equal(storage.workingNames[2], 'FIRST');
  storage.workingName = ['a@b--LATEST', 'c%'];
  t.equal(storage.workingName, 'a@b--LATEST/c%');
  for (const name of ['a@b/c_d--LATEST', ['a@b', '', 'b'], { category: 'c', level: 'base-0' }]) {
    t.throws(() => (storage.workingName = name), { code: 'BAD_NAME' }, JSON.stringify(name));
  }
  t.throws(() => (storage.workingName = 'c_d--LATEST'), { message: /^"c_d--LATEST" is not/ });
  t.equal(storage.init().workingName, undefined, 'init starts afresh');
  t.equal(storage.init({ workingName: 'a@b' }).workingName, 'a@b');
});

await t.test('instance gives the newest storage of each class', async (t) => {
  class Subclass extends ArchLibraryStorage {}
  const first = Subclass.instance();
  t.equal(Subclass.instance(), first);
  const second = new Subclass();
  t.equal(Subclass.instance(), second);
  t.not(ArchLibraryStorage.instance(), second);
});

await t.test('ARCH_BACKEND names the program, also by a relative path', needs('tla'), async (t) => {
  const home = new ArchHome().enter();
  home.tla('register-archive', copyArchive());
  symlinkSync(findTool('tla'), join(home.path, 'backend'));
  process.env.ARCH_BACKEND = `./${relative('.', join(home.path, 'backend'))}`;
  t.teardown(() => delete process.env.ARCH_BACKEND);
  const members = await new ArchTlaStorage().getRevisionTree(`${DEVEL}--base-0`);
  t.match(members.get('README').content.toString(), /^tally counts/);
});

await t.test('a missing tla says how to get it', async (t) => {
  withoutTla(t);
  const message = /no-tla was not found: ARCH_BACKEND names it.*apt-get install tla/;
  await t.rejects(new ArchTlaStorage().archives(), { code: 'TOOL_MISSING', message });
});
