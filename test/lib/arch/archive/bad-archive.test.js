// Damaged and unusual archives: each fault names its file, and nothing is written.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { pack } from 'tar-stream';
import { ArchChangeset, ArchFolderStorage, RevstreamError } from 'revstream';
import { snapshot } from '../../../helpers/arch-history.js';
import { ARCHIVE, ArchHome, VERSION } from '../../../helpers/arch.js';
import { copyArchive, DEVEL, revisionFile, SAMPLE, STABLE } from '../../../helpers/sample.js';
import { seeded } from '../../../helpers/streams.js';
import { needs, scratch } from '../../../helpers/tools.js';

const IMPORT = `${DEVEL}--base-0`;
const PATCH = `${DEVEL}--patch-1`;
const TAG = `${STABLE}--base-0`;

process.env.HOME = scratch();

/** The sample archive with one file changed by `change`; null removes the file. */
function damaged(revision, name, change, options = {}) {
  const folder = copyArchive();
  const path = revisionFile(folder, revision, name);
  const content = change(readFileSync(path));
  rmSync(path);
  if (content !== null) writeFileSync(path, content);
  return { path, folder, storage: new ArchFolderStorage({ folder, ...options }) };
}

const unverified = (revision, name, change, options) =>
  damaged(revision, name, change, { verifyChecksums: false, ...options });
const replacing = (from, to) => (bytes) =>
  Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
const inTar = (change) => (gzip) => gzipSync(change(gunzipSync(gzip)));
const flipping = (at) => (bytes) => bytes.map((byte, index) => (index === at ? byte ^ 1 : byte));

async function tarball(...headers) {
  const tar = pack();
  for (const { content = '', ...header } of headers) tar.entry(header, content);
  tar.finalize();
  return gzipSync(await buffer(tar));
}

await t.test('checksums', async (t) => {
  for (const [revision, name, read] of [
    [PATCH, 'log', 'getRevisionLog'],
    [PATCH, '.patches', 'getRevisionChangeset'],
    [IMPORT, '.src', 'getRevisionTree'],
    [TAG, 'CONTINUATION', 'getRevisionTree'],
  ]) {
    const { storage, path } = damaged(revision, name, flipping(20));
    await t.rejects(storage[read](revision), { code: 'BAD_CHECKSUM', path }, name);
  }
  for (const [title, change, message] of [
    ['only md5 is wrong', replacing(/(md5 log )\w+/, '$1ffff'), /log: .*md5 checksum/],
    ['only sha1 is wrong', replacing(/(sha1 log )\w+/, '$1ffff'), /log: .*sha1 checksum/],
    [
      'the file is not listed',
      replacing(/.* log .*\n/g, ''),
      /checksum: there is no checksum for log/,
    ],
    ['of another revision', replacing('patch-1\n', 'patch-2\n'), /checksum: .*patch-2", not of/],
    ['empty', () => '', /checksum: .*names no revision/],
  ]) {
    const { storage } = damaged(PATCH, 'checksum', change);
    await t.rejects(storage.getRevisionLog(PATCH), { code: 'BAD_CHECKSUM', message }, title);
  }
  for (const [title, { storage }] of [
    ['an old archive has none', damaged(PATCH, 'checksum', () => null)],
    ['a later one has only md5', damaged(PATCH, 'checksum', replacing(/sha1.*\n/g, ''))],
    ['they can be left unchecked', unverified(PATCH, 'checksum', () => '')],
  ]) {
    t.equal((await storage.getRevisionLog(PATCH)).summary, 'Ignore case', title);
  }
});

await t.test(
  'a signed archive, with a cached revision',
  needs('tla', 'gpg', 'gpgconf'),
  async (t) => {
    const home = new ArchHome();
    const keys = ['--homedir', scratch()];
    t.teardown(() => execFileSync('gpgconf', [...keys, '--kill', 'gpg-agent']));
    const generate = [
      '--batch',
      '--passphrase',
      '',
      '--quick-gen-key',
      'author@example.org',
      'ed25519',
    ];
    execFileSync('gpg', [...keys, ...generate], { stdio: 'ignore' });
    mkdirSync(join(home.path, '.arch-params/signing'));
    writeFileSync(
      join(home.path, '.arch-params/signing', ARCHIVE),
      `gpg ${keys.join(' ')} --batch --clearsign\n`,
    );
    const folder = home.makeArchive(ARCHIVE, { flags: ['--signed'] });
    const tree = home.initTree();
    tree.import('Import', { file: 'one\n' });
    const revision = tree.commit('Change', { file: 'two\n' });
    tree.tla('cacherev');
    rmSync(join(folder, 'app--main--1.0/base-0'), { recursive: true });

    const storage = new ArchFolderStorage({ folder, workingName: revision });
    const fileOf = (name) => join(folder, 'app--main--1.0/patch-1', name);
    const rewrite = (name, change) => {
      const content = change(readFileSync(fileOf(name)));
      rmSync(fileOf(name));
      writeFileSync(fileOf(name), content);
    };
    t.match(readFileSync(fileOf('checksum'), 'utf8'), /^-----BEGIN PGP SIGNED/);
    t.equal((await storage.getLog()).summary, 'Change');
    t.equal(
      (await storage.getRevisionTree()).get('file').content.toString(),
      'two\n',
      'the cache is enough',
    );
    const cache = 'app--main--1.0--patch-1.tar.gz';
    rewrite(cache, flipping(4));
    await t.rejects(storage.getRevisionTree(), { code: 'BAD_CHECKSUM', path: fileOf(cache) });
    rewrite('checksum', (text) => text.subarray(0, text.indexOf('-----BEGIN PGP SIGNATURE')));
    await t.rejects(storage.getLog(), { code: 'BAD_CHECKSUM', path: fileOf('checksum') });
    rmSync(fileOf('checksum'));
    await t.rejects(storage.getLog(), { code: 'BAD_CHECKSUM', message: /signed/ });
  },
);

await t.test('corrupt and truncated tarballs', async (t) => {
  for (const [title, change, code, message] of [
    ['empty', () => '', 'TRUNCATED', /gzip data ends/],
    ['cut short', (gzip) => gzip.subarray(0, 300), 'TRUNCATED', /gzip data ends/],
    ['a flipped bit', flipping(300), 'BAD_COMPRESSION', /damaged/],
    ['no gzip', () => '<html>Not found</html>', 'BAD_COMPRESSION', /not gzip/],
    ['no tar', inTar(() => 'text\n'.repeat(200)), 'BAD_ARCHIVE', /header at byte 0/],
    ['a damaged header', inTar(flipping(515)), 'BAD_ARCHIVE', /header at byte 512/],
    ['cut between members', inTar((tar) => tar.subarray(0, 512)), 'TRUNCATED', /tar data ends/],
    ['no changeset', inTar(() => Buffer.alloc(1024)), 'BAD_ARCHIVE', /index" is missing/],
    ['not there', () => null, 'BAD_ARCHIVE', /is missing/],
  ]) {
    const { storage, path } = unverified(PATCH, '.patches', change);
    await t.rejects(storage.getRevisionChangeset(PATCH), { code, message, path }, title);
  }
});

await t.test('any change to a changeset gives a tree or the one error type', async (t) => {
  const { storage, path } = unverified(PATCH, '.patches', (gzip) => gzip);
  const tar = gunzipSync(readFileSync(path));
  const used = [...tar.keys()].filter((at) => tar[at] !== 0);
  const edits = fc.array(fc.tuple(fc.constantFrom(...used), fc.nat(255)), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(edits, async (changes) => {
    const changed = Buffer.from(tar);
    for (const [at, byte] of changes) changed[at] = byte;
    writeFileSync(path, gzipSync(changed));
    return storage.getRevisionTree(PATCH).then(
      (members) => members.has('README'),
      (error) => error instanceof RevstreamError && error.path !== undefined,
    );
  });
  await t.resolves(fc.assert(property, seeded(300)));
});

await t.test('no member lands outside the target', async (t) => {
  const around = scratch();
  const target = join(around, 'target');
  const link = { name: 'top/link', type: 'symlink', linkname: around };
  for (const [title, ...headers] of [
    ['..', { name: 'top/../../escaped' }],
    ['.. in a long name', { name: `top/${'a/'.repeat(200)}${'../'.repeat(202)}escaped` }],
    ['.. between backslashes', { name: 'top/..\\..\\escaped' }],
    ['an absolute path', { name: join(around, 'escaped') }],
    ['beside the top folder', { name: 'top/file' }, { name: 'other/escaped' }],
    ['under a symlink', link, { name: 'top/link/escaped' }],
    ['far under a later symlink', { name: 'top/link/a/b/escaped' }, link],
    ['under a symlink, spelled otherwise', link, { name: './top//link/./escaped' }],
    ['over a symlink', { ...link, linkname: join(around, 'escaped') }, { name: 'top/link' }],
    ['the top folder as a symlink', { ...link, name: 'top' }, { name: 'top/escaped' }],
    ['a hard link to outside', { name: 'top/hard', type: 'link', linkname: join(around, 'x') }],
    ['a hard link to a symlink', link, { name: 'top/hard', type: 'link', linkname: 'top/link' }],
  ]) {
    const gzip = await tarball(...headers);
    const { storage, path } = unverified(IMPORT, '.src', () => gzip);
    await t.rejects(storage.getRevisionTree(IMPORT, target), { code: 'UNSAFE_PATH', path }, title);
  }

  const changeset = (index, ...headers) =>
    tarball(
      ...['orig-dirs', 'mod-dirs', 'orig-files'].map((name) => ({ name: `top/${name}-index` })),
      { name: 'top/mod-files-index', content: index },
      ...headers,
    );
  const outside = await changeset('./\\(U+2E)./escaped x_1\n');
  const { storage, path } = unverified(PATCH, '.patches', () => outside);
  await t.rejects(
    storage.getRevisionTree(PATCH, target),
    { code: 'UNSAFE_PATH', path },
    'an index',
  );
  const overFolder = await changeset('./lib x_1\n', { ...link, name: 'top/new-files-archive/lib' });
  await t.rejects(
    unverified(PATCH, '.patches', () => overFolder).storage.getRevisionTree(PATCH, target),
    { code: 'UNSAFE_PATH', message: /lib.* lies under a symlink/ },
    'a changeset that puts a symlink over a folder',
  );
  t.strictSame(readdirSync(around), [], 'nothing was written');

  const device = await tarball({ name: 'top/fifo', type: 'fifo' });
  await t.rejects(unverified(IMPORT, '.src', () => device).storage.getRevisionTree(IMPORT), {
    code: 'BAD_ARCHIVE',
    message: /is no file, folder or link/,
  });
});

await t.test('a folder that is in use is left alone', async (t) => {
  const storage = new ArchFolderStorage({ folder: join(SAMPLE, 'archive'), workingName: PATCH });
  const folder = scratch();
  writeFileSync(join(folder, 'README'), 'mine');
  await t.rejects(storage.getChangeset(folder), { code: 'IO_FAILED', path: folder });
  await t.rejects(storage.getRevisionTree(PATCH, folder), { message: /not empty/ });
  t.strictSame(readdirSync(folder), ['README']);
  t.throws(() => ArchChangeset.fromFolder(folder), { code: 'BAD_ARCHIVE', path: folder });
});

await t.test('limits', async (t) => {
  const size = 1 << 20;
  const large = await tarball({ name: 'top/large', content: Buffer.alloc(size) });
  const understated = Buffer.concat([large, gzipSync(Buffer.alloc(512))]);
  const links = await tarball(
    { name: 'top/a', content: Buffer.alloc(size / 2) },
    ...['b', 'c'].map((name) => ({ name: `top/${name}`, type: 'link', linkname: 'top/a' })),
  );
  const read = (gzip, options) =>
    unverified(IMPORT, '.src', (own) => gzip ?? own, options).storage.getRevisionTree(IMPORT);
  const exceeded = (message) => ({ code: 'LIMIT_EXCEEDED', message, path: /src\.tar\.gz$/ });
  for (const gzip of [large, understated, links]) {
    await t.rejects(
      read(gzip, { maxUnpackedSize: size }),
      exceeded(/1048576 bytes \(maxUnpackedSize\)/),
    );
  }
  t.equal((await read(large, { maxUnpackedSize: 2 * size })).get('large').content.length, size);
  await t.rejects(read(undefined, { maxMembers: 5 }), exceeded(/5 members \(maxMembers\)/));
  await t.rejects(
    read(await tarball({ name: `top/${'a/'.repeat(2048)}a` })),
    exceeded(/4096 bytes/),
  );
  for (const options of [{ maxUnpackedSize: -1 }, { maxMembers: 0.5 }, { encoding: 'none' }]) {
    t.throws(() => new ArchFolderStorage(options), { code: 'BAD_OPTION' });
  }
});

await t.test('each format that tar writes', needs('tar'), async (t) => {
  const source = scratch();
  const deep = join(source, 'top', 'long-name-'.repeat(8), 'x'.repeat(60));
  mkdirSync(dirname(deep), { recursive: true });
  writeFileSync(deep, 'x'.repeat(512), { mode: 0o755 });
  writeFileSync(join(source, 'top/café'), 'shared');
  linkSync(join(source, 'top/café'), join(source, 'top/hard'));
  symlinkSync('../outside', join(source, 'top/soft'));
  mkdirSync(join(source, 'top/{arch}'));
  writeFileSync(join(source, 'top/{arch}/++default-version'), `${DEVEL}\n`, { mode: 0o644 });
  for (const format of ['gnu', 'ustar', 'pax']) {
    const gzip = execFileSync('tar', ['-czf', '-', `--format=${format}`, './top'], { cwd: source });
    const target = join(scratch(), 'tree');
    await unverified(IMPORT, '.src', () => gzip).storage.getRevisionTree(IMPORT, target);
    t.strictSame(snapshot(target), snapshot(join(source, 'top')), format);
  }
});

await t.test('broken history', async (t) => {
  const latest = `${STABLE}--patch-2`;
  const tagOf = (name) =>
    unverified(TAG, 'CONTINUATION', () => name).storage.getRevisionTree(latest);
  await t.rejects(tagOf(`${STABLE}--patch-1`), {
    code: 'BAD_HISTORY',
    message: /CONTINUATION: the tags loop/,
  });
  await t.rejects(tagOf('../../elsewhere'), { code: 'BAD_ARCHIVE', path: /CONTINUATION$/ });
  await t.rejects(tagOf(`${DEVEL}--patch-9`), { code: 'NOT_FOUND', message: /patch-9 is missing/ });
  await t.rejects(tagOf(`${VERSION}--base-0`), { code: 'NOT_FOUND', message: /not registered/ });

  const { storage, path } = unverified(
    PATCH,
    '.patches',
    inTar(replacing('-    for my', '-    for me')),
  );
  await t.rejects(storage.getRevisionTree(latest), {
    code: 'BAD_HISTORY',
    path,
    message: /WordCount.pm" differs .* line 14/,
  });
  const log = unverified(PATCH, 'log', (bytes) => bytes.subarray(0, 60));
  await t.rejects(log.storage.getRevisionDescs(DEVEL), { code: 'TRUNCATED', path: log.path });
});

await t.test('a tag into another archive is followed', needs('tla'), async (t) => {
  const home = new ArchHome().enter();
  home.makeArchive();
  const folder = home.makeArchive('other@example.org--x');
  home.initTree().import('Import', { file: 'one\n' });
  const branch = home.tag(VERSION, 'other@example.org--x/app--fork--1');
  branch.tla('uncacherev', branch.revision);
  const revision = branch.commit('Change', { file: 'one\ntwo\n' });
  const members = await new ArchFolderStorage({ folder }).getRevisionTree(revision);
  t.equal(members.get('file').content.toString(), 'one\ntwo\n');
});

await t.test('folders that are no archive', async (t) => {
  const archives = (folder) => new ArchFolderStorage({ folder }).archives();
  const folder = scratch();
  await t.rejects(archives(join(folder, 'none')), { code: 'NOT_FOUND' });
  await t.rejects(archives(folder), { code: 'BAD_ARCHIVE', path: folder });
  cpSync(join(SAMPLE, 'archive/=meta-info'), join(folder, '=meta-info'), { recursive: true });
  const path = join(folder, '.archive-version');
  await t.rejects(archives(folder), { code: 'BAD_ARCHIVE', path });
  t.equal(existsSync(path), false);
  writeFileSync(path, 'Some other format\n');
  await t.rejects(archives(folder), { code: 'UNSUPPORTED_FORMAT', path });
});
