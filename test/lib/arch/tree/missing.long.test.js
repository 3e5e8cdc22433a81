// Where a tree finds its revisions, for what needs more than its logs.
import { once } from 'node:events';
import { cpSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { ArchLibraryStorage, ArchTlaStorage, ArchTree, bunch, openArchStorage } from 'revstream';
import t from 'tap';
import { pristineFolder } from '../../../../dist/lib/arch/tree/pristine.js';
import { ARCHIVE, ArchHome, VERSION } from '../../../helpers/arch.js';
import { needs, scratch } from '../../../helpers/tools.js';

const test = (name, body) => t.test(name, needs('tla'), body);
const changedPaths = async (tree) => (await tree.getChanges()).map(({ path }) => path);
const dropPristine = (work) =>
  rmSync(join(work.path, '{arch}/++pristine-trees'), { recursive: true });
const register = (home, name, location) =>
  writeFileSync(join(home.path, '.arch-params/=locations', name), `${location}\n`);

function newTree() {
  const home = new ArchHome().enter();
  const archive = home.makeArchive();
  const work = home.initTree();
  work.import('0', { f: 'f\n', 'd/g': 'g\n' });
  work.commit('1', { f: 'f\nf\n' });
  work.commit('2', { 'd/g': 'g\ng\n' });
  return { home, archive, work };
}

test('history follows a rename that is not committed', async (t) => {
  const { home, archive, work } = newTree();
  const historyOf = async (path, options) =>
    (await new ArchTree(work.path, options).getHistoryRevisionDescs(path)).map(
      ({ summary, filepath }) => `${summary} ${filepath}`,
    );
  work.move('d', 'e').move('e/g', 'spare').move('f', 'e/g').move('spare', 'f').write({ new: '' });
  t.strictSame(await historyOf('f'), ['2 d/g', '0 d/g']);
  t.strictSame(await historyOf('e'), ['2 d', '0 d']);
  t.strictSame(await historyOf('d/g'), ['2 d/g', '0 d/g'], 'the old path still works');
  t.strictSame(await historyOf('new'), []);
  t.equal((await new ArchTree(work.path).streamHistory('e/g').toArray())[0].summary, '1');

  dropPristine(work);
  t.strictSame(await historyOf('e/g'), ['1 f', '0 f'], 'by the archive');
  home.tla('register-archive', '--delete', ARCHIVE);
  t.strictSame(await historyOf('e/g', { archives: [archive] }), ['1 f', '0 f']);
  t.strictSame(await historyOf('e/g'), [], 'nothing tells');
});

test("a file's history is bunched by its path", async (t) => {
  const { work } = newTree();
  work.move('f', 'e').commit('3');
  const bunches = await new ArchTree(work.path).streamHistory('e').pipe(bunch()).toArray();
  t.strictSame(
    bunches.map(({ filepath, name }) => `${filepath}: ${name}`),
    ['e: patch-3', 'f: patch-1 .. base-0'],
  );
});

test('a tree without ++default-version is of the version that no other continues', async (t) => {
  const { home, work } = newTree();
  const branch = home.tag(VERSION, `${ARCHIVE}/app--a--1`);
  const { version } = branch;
  const later = work.commit('3', { f: 'three\n' });
  const exported = () => {
    const copy = scratch();
    cpSync(branch.path, copy, { recursive: true });
    rmSync(join(copy, '{arch}/++default-version'));
    return new ArchTree(copy);
  };
  t.equal(await exported().getVersion(), version);
  branch.tla('replay', later);
  await t.rejects(exported().getVersion(), { code: 'NOT_FOUND' }, 'a merge is not committed');
  branch.commit('Merge');
  t.equal(await exported().getVersion(), version);
});

test('a tag from one given archive into another', async (t) => {
  const { home, archive } = newTree();
  const fork = 'fork@example.org--test';
  const archives = [home.makeArchive(fork), archive];
  const work = home.tag(VERSION, `${fork}/app--2`, '--no-cacherev').write({ f: 'edited\n' });
  dropPristine(work);
  rmSync(join(home.path, '.arch-params'), { recursive: true });
  t.strictSame(await changedPaths(new ArchTree(work.path, { archives })), ['f']);
});

test('a mirror, and a given copy that lacks the newest revision', async (t) => {
  const { home, archive, work } = newTree();
  const stale = join(scratch(), 'stale');
  cpSync(archive, stale, { recursive: true });
  const behind = home.get(VERSION);
  const newest = work.commit('3', { f: 'three\n' });
  dropPristine(work);
  home.tla('register-archive', '--delete', ARCHIVE);
  register(home, `${ARCHIVE}-MIRROR`, archive);
  const tree = new ArchTree(work.path, { archives: [stale] });
  t.strictSame(await changedPaths(tree), []);
  t.equal((await tree.streamAnnotations('f').toArray())[0].revision.id, newest);
  t.strictSame(await new ArchTree(behind.path).getMissingRevisions(), [newest]);
});

test('a copied tree whose remote archive is out of reach', async (t) => {
  const { home, work } = newTree();
  utimesSync(join(pristineFolder(work.path, work.revision), 'f'), 0, 0);
  work.write({ f: 'edited\n' });
  register(home, ARCHIVE, 'http://127.0.0.1:1');
  process.env.ARCH_BACKEND = join(scratch(), 'no-tla');
  t.strictSame(await changedPaths(new ArchTree(work.path)), ['f']);
});

test("reading a library leaves the user's instance alone", async (t) => {
  const { home, work } = newTree();
  home.makeLibrary(`${VERSION}--base-0`, `${VERSION}--patch-1`, work.revision);
  home.tla('register-archive', '--delete', ARCHIVE);
  dropPristine(work);
  const [own, tree] = [new ArchLibraryStorage(), new ArchTree(work.path)];
  t.strictSame(await changedPaths(tree), []);
  t.equal((await tree.streamAnnotations().toArray()).length, 4);
  t.equal(ArchLibraryStorage.instance(), own);
});

test('a signal stops each read, and ends a tla that waits for its server', async (t) => {
  const { home, archive, work } = newTree();
  const stopped = openArchStorage(archive, { signal: AbortSignal.abort() });
  await t.rejects(stopped.getRevisionTree(`${VERSION}--patch-2`), { name: 'AbortError' });
  await t.rejects(stopped.streamLogs().toArray(), { name: 'AbortError' });
  t.throws(() => new ArchTree(work.path, { archives: archive }), { code: 'BAD_OPTION' });

  dropPristine(work);
  const server = createServer((socket) => socket.resume().on('error', () => undefined));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close());
  register(home, ARCHIVE, `http://127.0.0.1:${server.address().port}`);
  const tree = new ArchTree(work.path);
  for (const read of [
    (signal) => new ArchTlaStorage({ signal }).getRevisionLog(`${VERSION}--patch-1`),
    (signal) => tree.getChanges({ signal }),
    (signal) => tree.getFileDiff('f', { signal }),
    (signal) => tree.getMissingRevisions(undefined, { signal }),
    (signal) => tree.getMissingRevisionDescs(undefined, { signal }),
  ]) {
    const stop = new AbortController();
    const reading = t.rejects(read(stop.signal), { name: 'AbortError' });
    const [socket] = await once(server, 'connection');
    stop.abort();
    await Promise.all([reading, once(socket, 'close')]);
  }
});
