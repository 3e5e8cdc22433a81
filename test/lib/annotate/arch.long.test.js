import { once } from 'node:events';
import {
  chmodSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { annotatePath } from 'revstream';
import t from 'tap';
import { ARCHIVE, ArchHome, VERSION } from '../../helpers/arch.js';
import {
  byPath,
  commitToArch,
  misplaced,
  origins,
  planHistory,
  randomSource,
} from '../../helpers/history.js';
import { long } from '../../helpers/long.js';
import { serve } from '../../helpers/server.js';
import { ofType } from '../../helpers/streams.js';
import { needs, parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const test = (name, body) => t.test(name, needs('tla'), body);
const read = (tree, path = '', options) => annotatePath(join(tree.path, path), options).toArray();
const warnings = (events) => ofType(events, 'notice').map(({ message }) => message);
const dropPristine = (tree) =>
  rmSync(join(tree.path, '{arch}/++pristine-trees'), { recursive: true });
const logFile = (tree, level, branch = 'main') =>
  join(tree.path, `{arch}/app/app--${branch}/app--${branch}--1.0/${ARCHIVE}/patch-log/${level}`);
const unregister = (home, name = ARCHIVE) =>
  rmSync(join(home.path, '.arch-params/=locations', name));

function newTree({ method, flags } = {}) {
  const home = new ArchHome().enter();
  return {
    home,
    archive: home.makeArchive(ARCHIVE, { flags }),
    tree: home.initTree(VERSION, { method }),
  };
}

/** `f` gains one line in each of four revisions, and `g` is added in the third. */
function growingTree(options) {
  const made = newTree(options);
  made.tree.import('0', { f: 'a\n' });
  made.tree.commit('1', { f: 'b\na\n' });
  made.tree.commit('2', { f: 'b\na\nc\n', g: 'g\n' });
  made.tree.commit('3', { f: 'd\nb\na\nc\n' });
  return made;
}
const GROWN = { f: ['d: 3', 'b: 1', 'a: 0', 'c: 2'], g: ['g: 2'] };

for (const [seed, layout] of [
  [1, 'tla'],
  [2, 'baz'],
]) {
  long.test(`every line of a made history in the ${layout} layout`, needs('tla'), async (t) => {
    const home = new ArchHome().enter();
    const { archive, tree } = commitToArch(
      home,
      planHistory({ seed, revisions: 34, swaps: true }),
      layout,
    );
    const whole = await read(tree);
    t.same(misplaced(whole), []);
    const files = tree.tla('inventory', '-s', '--unescaped').trim().split('\n');
    const lineCount = (path) =>
      readFileSync(join(tree.path, path), 'latin1').trim().split('\n').length;
    t.same(
      Object.entries(byPath(whole, () => 0))
        .map(([path, lines]) => [path, lines.length])
        .sort(),
      files.map((path) => [path, lineCount(path)]).sort(),
    );
    for (const scope of ['lib', ...files]) {
      t.strictSame(
        await read(tree, scope),
        whole.filter(({ path }) => `${path}/`.startsWith(`${scope}/`)),
        scope,
      );
    }

    dropPristine(tree);
    const args = ['annotate', tree.path, '--format=ndjson', '--archive', archive];
    const { stdout, stderr } = revstream(args, { env: { PATH: '', HOME: scratch() } });
    t.strictSame(
      [parseNdjson(stdout), stderr],
      [whole, ''],
      'with no tla, settings or pristine tree',
    );
  });
}

long.test('folders and files that are moved at random', needs('tla'), async (t) => {
  const { tree } = newTree();
  const random = randomSource(5);
  const pick = (list) => list[random(list.length)];
  const inventory = (flag) => tree.tla('inventory', '-s', flag).trim().split('\n');
  const paths = ['a/f', 'a/g', 'a/b/f', 'a/b/c/f', 'b/f', 'b/a/g', 'c/g', 'f'];
  tree.import('revision 0', Object.fromEntries(paths.map((path) => [path, `${path} r0\n`])));
  for (let revision = 1; revision <= 12; revision++) {
    for (let moves = 0; moves < 8; moves++) {
      const from = pick(inventory('-B'));
      const to = join(pick(['', ...inventory('-d')]), pick([...'abcfg']));
      if (!inventory('-B').includes(to) && !to.startsWith(`${from}/`)) tree.move(from, to);
    }
    const path = pick(inventory('-f'));
    tree.commit(`revision ${revision}`, {
      [path]: `new r${revision}\n${readFileSync(join(tree.path, path))}`,
    });
  }
  const events = await read(tree);
  t.equal(events.length, paths.length + 12);
  t.same(misplaced(events), []);
});

test('a file that stays where it is while its folder is renamed', async (t) => {
  const { tree } = newTree();
  tree.import('0', { 'd/goes': 'goes\n' });
  tree.commit('1', { 'd/stays': 'stays\n' });
  tree.move('d', 'e').write({ 'd/new': 'new\n' }).move('e/stays', 'd/stays').commit('2');
  t.same(origins(await read(tree)), {
    'd/new': ['new: 2'],
    'd/stays': ['stays: 1'],
    'e/goes': ['goes: 0'],
  });
});

test('names with a space, "./name", "0" and a leading dash', async (t) => {
  const { tree } = newTree();
  tree.write({ '{arch}/=tagging-method': 'explicit\nsource .\n' });
  const names = ['with space', 'a b/c\\d', '0', '-x'];
  const each = (value) => Object.fromEntries(names.map((name) => [name, value]));
  tree.import('0', each('a\n'));
  tree.commit('1', each('a\nb\n'));
  t.same(origins(await read(tree)), each(['a: 0', 'b: 1']));
  for (const name of names) {
    const { stdout } = revstream(['annotate', '-f', 'ndjson', `./${name}`], { cwd: tree.path });
    t.same(origins(parseNdjson(stdout)), { [name]: ['a: 0', 'b: 1'] });
  }
  t.same(origins(await read(tree, '{arch}/=tagging-method')), {
    '{arch}/=tagging-method': ['explicit: 0', 'source .: 0'],
  });
});

test('an added Latin-1 file, CRLF and a missing final newline', async (t) => {
  const { tree } = newTree();
  const latin1 = (text) => Buffer.from(text, 'latin1');
  tree.import('0', { f: 'a\r\nb' });
  tree.commit('1', { latin: latin1('caf\xe9\n'), f: 'a\r\nb\r\nc' });
  tree.commit('2', { latin: latin1('caf\xe9\nth\xe9\n'), f: 'z\r\na\r\nb\r\nc' });
  t.same(origins(await read(tree)), {
    f: ['z: 2', 'a: 0', 'b: 1', 'c: 1'],
    latin: ['café: 1', 'thé: 2'],
  });
});

test('binary files, symlinks, permissions, and a name that is used again', async (t) => {
  const { tree } = newTree();
  symlinkSync('target', join(tree.path, 'link'));
  tree.tla('add', 'link');
  tree.import('0', { picture: '\0', once: '\0\na\nb\n', script: 'run\n', again: 'same\n' });
  rmSync(join(tree.path, 'link'));
  tree.write({ link: 'target\n' }, { add: false }).write({ again: null });
  chmodSync(join(tree.path, 'script'), 0o755);
  tree.commit('1', { once: 'a\nc\nb\nd\n', again: 'same\n' });
  const events = await read(tree);
  t.same(origins(events), {
    again: ['same: 1'],
    link: ['target: 1'],
    once: ['a: 0', 'c: 1', 'b: 0', 'd: 1'],
    script: ['run: 0'],
  });
  t.same(warnings(events), ['picture is binary; skipped']);
});

test('uncommitted edits and renames are marked, and shift no other line', async (t) => {
  const { tree } = growingTree();
  tree.commit('4', { 'd/h': 'h\n', 'd/gone': 'gone\n' });
  tree.write({ f: 'top\nd\na\nC\nend', added: 'new\n', 'd/gone': null });
  tree.move('f', 'spare').move('g', 'f').move('spare', 'g').move('d', 'e');
  tree.write({ untagged: 'u\n' }, { add: false });
  const expected = {
    added: ['new: uncommitted'],
    'e/h': ['h: 4'],
    f: ['g: 2'],
    g: ['top: uncommitted', 'd: 3', 'a: 0', 'C: uncommitted', 'end: uncommitted'],
  };
  for (const hasPristine of [true, false]) {
    if (!hasPristine) dropPristine(tree);
    const events = await read(tree);
    t.same(origins(events), expected);
    t.same(warnings(events), []);
    t.same(
      new Set(events.map(({ committedPath }) => committedPath)),
      new Set([undefined, 'd/h', 'g', 'f']),
    );
    for (const path of Object.keys(expected))
      t.same(origins(await read(tree, path))[path], expected[path]);
    t.same(origins(await read(tree, 'untagged')), { untagged: ['u: uncommitted'] });
  }
  t.same(origins(await read(tree, '', { revision: 'patch-3' })), GROWN);
  t.same(origins(await read(tree, 'f', { revision: 'app--main--1.0--base-0' })), { f: ['a: 0'] });
  await t.rejects(read(tree, 'f', { revision: 'patch-9' }), {
    code: 'NOT_FOUND',
    message: /patch-9 is missing from the archive/,
  });
  await t.rejects(read(tree, 'd/gone'), { code: 'NOT_FOUND' });
});

long.test(
  'a large uncommitted reordering keeps the lines that did not move',
  needs('tla'),
  async (t) => {
    const { tree } = newTree();
    const block = (name, count) =>
      Array.from({ length: count }, (_, n) => `${name} ${n}\n}\n`).join('');
    tree.import('0', { f: block('a', 3000) + block('b', 9000) });
    tree.write({ f: block('b', 9000) + block('a', 3000) });
    const kept = (await read(tree)).filter(({ revision }) => revision);
    t.same([kept.length, kept[0].line, kept.at(-1).line], [18000, 1, 18000]);
  },
);

long.test('taglines and names as ids', needs('tla'), async (t) => {
  const tagged = newTree({ method: 'tagline' }).tree;
  tagged.write({ '{arch}/=tagging-method': 'tagline\n' });
  tagged.import('0', { 'd/f': '# arch-tag: one\n', 'd/plain': 'p\n' });
  renameSync(join(tagged.path, 'd/f'), join(tagged.path, 'g'));
  t.same(origins(await read(tagged, 'g')), { g: ['# arch-tag: one: 0'] });
  t.same(origins(await read(tagged, 'd')), { 'd/plain': ['p: 0'] });

  const named = newTree({ method: 'names' }).tree.write({ 'd/f': 'f\n' });
  t.same(origins(await read(named)), { 'd/f': ['f: uncommitted'] }, 'before the import');
  named.import('0', { f: 'f\n' });
  renameSync(join(named.path, 'f'), join(named.path, 'd/g'));
  t.same(origins(await read(named, 'd')), { 'd/f': ['f: 0'], 'd/g': ['f: uncommitted'] });
});

test('a pruned log gives null and one warning, never an older revision', async (t) => {
  const { home, tree } = growingTree();
  rmSync(logFile(tree, 'patch-2'));
  let events = await read(tree);
  t.same(origins(events), { f: ['d: 3', 'b: 1', 'a: 0', 'c: unknown'], g: ['g: unknown'] });
  t.match(warnings(events), [/log of .*patch-2 was pruned/]);
  t.equal(warnings(events).length, 1);

  const copy = home.makeLibrary(`${VERSION}--patch-3`);
  rmSync(join(copy, ARCHIVE, 'app/app--main/app--main--1.0/app--main--1.0--patch-2'), {
    recursive: true,
    force: true,
  });
  unregister(home);
  events = await read(tree);
  t.same(origins(events).f, ['d: 3', 'b: unknown', 'a: unknown', 'c: unknown']);
});

test('a sealed version whose last patch is pruned', async (t) => {
  const { tree } = growingTree();
  tree.commit('sealed', { f: 'd\nb\na\nc\ne\n' }, { flags: ['--seal'] });
  tree.commit('fixed', { g: 'g\nh\n' }, { flags: ['--fix'] });
  t.same(origins(await read(tree)), { f: [...GROWN.f, 'e: sealed'], g: ['g: 2', 'h: fixed'] });
  rmSync(logFile(tree, 'patch-3'));
  rmSync(logFile(tree, 'version-0'));
  t.same(origins(await read(tree, 'f')).f, ['d: unknown', 'b: 1', 'a: 0', 'c: 2', 'e: unknown']);
});

test('an archive that is not there', async (t) => {
  const { home, archive, tree } = growingTree();
  tree.write({ g: 'g\nmore\n' });
  const moved = join(scratch(), 'archive');
  renameSync(archive, moved);
  const unknown = GROWN.f.map((line) => line.replace(/\d/, 'unknown'));
  let events = await read(tree);
  t.same(
    origins(events),
    { f: unknown, g: ['g: 2', 'more: uncommitted'] },
    'the logs alone place g',
  );
  t.match(warnings(events), [`is not at ${archive}`]);

  unregister(home);
  dropPristine(tree);
  events = await read(tree);
  t.same(origins(events), { f: unknown, g: ['g: unknown', 'more: unknown'] });
  t.match(warnings(events), [/is not registered/]);
  t.same(origins(await read(tree, 'f', { archives: [moved] })).f, GROWN.f);
  await t.rejects(read(tree, 'f', { archives: [scratch()] }), { code: 'BAD_ARCHIVE' });
});

long.test(
  'tags: into another archive, within a version, and not followed',
  needs('tla'),
  async (t) => {
    const { home, archive } = growingTree();
    const fork = 'fork@example.org--test/app--fork--1.0';
    home.makeArchive('fork@example.org--test');
    home.tag(VERSION, fork).commit('4', { f: 'd\nb\na\nc\ne\n' });
    home.get(fork).commit('dropped', { f: 'dropped\n' });
    const tree = home.tag(`${fork}--patch-1`, fork);
    tree.commit('5', { f: 'd\nb\na\nc\ne\nf\n' });
    const linesOf = async (options) => origins(await read(tree, 'f', options)).f;
    const whole = [...GROWN.f, 'e: 4', 'f: 5'];
    const knownFrom = (first) =>
      whole.map((line) => (line.at(-1) < first ? line.replace(/\d/, 'unknown') : line));
    t.same(await linesOf(), whole);
    t.same(await linesOf({ oneVersion: true }), knownFrom(4));
    t.same(await linesOf({ noContinuation: true }), knownFrom(5));
    unregister(home);
    dropPristine(tree);
    t.same(await linesOf(), knownFrom(4));
    t.same(await linesOf({ archives: [archive] }), whole);
  },
);

test('a tag that loops is an error', async (t) => {
  const { home } = growingTree();
  const branch = `${ARCHIVE}/app--side--1.0`;
  const tree = home.tag(VERSION, branch);
  tree.commit('4', { f: 'd\nb\na\nc\ne\n' });
  const path = logFile(tree, 'base-0', 'side');
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replace(/(?<=Continuation-of: ).*/, `${branch}--patch-1`),
  );
  await t.rejects(read(tree, 'f'), { code: 'BAD_HISTORY', path, message: /loop/ });
});

test('a library in place of the archive', async (t) => {
  const { home, tree } = growingTree();
  const library = home.makeLibrary(
    ...['base-0', 'patch-1', 'patch-2', 'patch-3'].map((level) => `${VERSION}--${level}`),
  );
  unregister(home);
  dropPristine(tree);
  t.same(origins(await read(tree)), GROWN);
  rmSync(join(home.path, '.arch-params'), { recursive: true });
  t.same(origins(await read(tree, '', { archives: [library] })), GROWN);
});

long.test('a remote archive is read through tla', needs('tla'), async (t) => {
  const { home, archive, tree } = growingTree({ flags: ['--listing'] });
  writeFileSync(
    join(home.path, '.arch-params/=locations', ARCHIVE),
    `${await serve(t, archive)}\n`,
  );
  dropPristine(tree);
  t.same(origins(await read(tree)), GROWN);
  process.env.ARCH_BACKEND = join(scratch(), 'no-tla');
  await t.rejects(read(tree), { code: 'TOOL_MISSING' });
});

long.test('a stop ends a tla whose server does not answer', needs('tla'), async (t) => {
  const { home, tree } = growingTree();
  const stop = new AbortController();
  const server = createServer((socket) => {
    socket.resume().on('error', () => undefined);
    stop.abort();
    server.close();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const location = `http://127.0.0.1:${server.address().port}\n`;
  writeFileSync(join(home.path, '.arch-params/=locations', ARCHIVE), location);
  const hungUp = once(server, 'close');
  await t.rejects(read(tree, 'f', { signal: stop.signal }), { name: 'AbortError' });
  await t.resolves(hungUp);
});

test('an edit that reached the pristine tree too is still uncommitted', async (t) => {
  const { home, tree } = growingTree();
  const version = `app/app--main/app--main--1.0/${ARCHIVE}`;
  const pristine = `{arch}/++pristine-trees/unlocked/${version}/app--main--1.0--patch-3/f`;
  tree.write({ f: 'd\nB\na\nc\n', [pristine]: 'd\nB\na\nc\n' });
  t.same(origins(await read(tree, 'f')).f, GROWN.f.with(1, 'B: uncommitted'));

  const library = home.makeLibrary();
  dropPristine(tree);
  home.tla('library-add', '--sparse', `${VERSION}--patch-3`);
  const kept = join(library, ARCHIVE, 'app/app--main/app--main--1.0/app--main--1.0--patch-3/f');
  rmSync(kept);
  writeFileSync(kept, 'd\nB\na\nc\n');
  await t.rejects(
    read(tree, 'f'),
    { code: 'BAD_HISTORY', path: 'f' },
    'a spoilt library is found out',
  );
});

test('damage is an error that names the file', async (t) => {
  const { archive, tree } = growingTree();
  const tarball = join(archive, 'app--main--1.0/patch-2/app--main--1.0--patch-2.patches.tar.gz');
  chmodSync(tarball, 0o644);
  truncateSync(tarball, 100);
  await t.rejects(read(tree, 'f'), { code: 'BAD_CHECKSUM', path: tarball });
  t.same(
    origins(await read(tree, 'g')),
    { g: GROWN.g },
    'a changeset that is not needed is not read',
  );
});

test('nothing is left behind, and the tree is not changed', async (t) => {
  const { tree } = growingTree();
  dropPristine(tree);
  const temporary = scratch();
  const listing = () => readdirSync(tree.path, { recursive: true });
  const before = listing();
  t.equal(revstream(['annotate', tree.path], { env: { TMPDIR: temporary } }).status, 0);
  t.same([readdirSync(temporary), listing()], [[], before]);
});
