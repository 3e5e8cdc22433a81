// Trees, messages, what git cannot hold, and damage.
import {
  appendFileSync,
  chmodSync,
  cpSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { exportToGit } from 'revstream';
import t from 'tap';
import { ARCHIVE, ArchHome, repack, VERSION } from '../../helpers/arch.js';
import { checkedOutFiles, exported, imported, Imported } from '../../helpers/arch-export.js';
import { commitHistory } from '../../helpers/arch-history.js';
import { long } from '../../helpers/long.js';
import { IS_LONG_RUN, needs, ROOT, scratch } from '../../helpers/tools.js';

const SAMPLE = join(ROOT, 'examples/sample/archive');
const DEVEL = 'tally@example.org--2005/tally--devel--0';
const test = (name, run) => t.test(name, needs('tla', 'git', 'tar'), run);

function start(options) {
  const home = new ArchHome();
  return { home, archive: home.makeArchive(), tree: home.initTree(VERSION, options) };
}

const replaceIn = (path, from, to) =>
  writeFileSync(path, readFileSync(path, 'latin1').replace(from, to), 'latin1');

long.test(
  'every kind of change gives the tree that tla gets',
  needs('tla', 'git', 'tar'),
  async (t) => {
    const home = new ArchHome();
    const archive = home.makeArchive(ARCHIVE, { layout: 'tla' });
    commitHistory(home);
    const repository = await imported(archive);
    t.equal(repository.complaints, '');
    t.equal(Object.keys(repository.hashes).length, 11);
    for (const revision of Object.keys(repository.hashes)) {
      t.same(repository.files(revision), checkedOutFiles(home.get(revision).path), revision);
    }
  },
);

test('a name keeps its bytes', async (t) => {
  const { home, archive, tree } = start({ method: 'names' });
  tree.import();
  const revision = tree.commit('Add', { latin: '1', utf: '2' });
  repack(archive, revision, (folder) => {
    const added = (name) => Buffer.from(join(folder, 'new-files-archive', name), 'latin1');
    renameSync(added('latin'), added('caf\xe9'));
    renameSync(added('utf'), added('caf\xc3\xa9'));
    replaceIn(join(folder, 'mod-files-index'), /^\.\/latin/m, './caf\\(U+E9)');
    replaceIn(join(folder, 'mod-files-index'), /^\.\/utf/m, './caf\\(U+C3)\\(U+A9)');
  });
  // tla would copy this tree's pristine.
  rmSync(tree.path, { recursive: true });
  const files = (await imported(archive)).files(revision);
  t.same(Object.keys(files), ['caf\xc3\xa9', 'caf\xe9']);
  t.same(files, checkedOutFiles(home.get(revision).path));
});

test('an index from before escapes may hold a backslash', async (t) => {
  const { archive, tree } = start({ method: 'tagline' });
  tree.import('Import', { f: '"arch-tag: abc\\n"\n' });
  const revision = tree.commit('Edit', { f: '"arch-tag: abc\\n"\ntwo\n' });
  repack(archive, revision, (folder) => {
    for (const side of ['orig', 'mod']) {
      replaceIn(join(folder, `${side}-files-index`), /\\(.)/g, '$1');
    }
  });
  t.same((await imported(archive)).files(revision), checkedOutFiles(tree.path));
});

test('a change of id method is no change, and what git cannot hold is told', async (t) => {
  const { archive, tree } = start({ method: 'names' });
  const rules = join(tree.path, '{arch}/=tagging-method');
  appendFileSync(rules, '\nsource ^\\.[gG]\n');
  mkdirSync(join(tree.path, 'empty'));
  tree.write({ '.git/config': '', 'd/.GIT': '', 'd/f': 'f\n', 'emptied/f': '', secret: '' });
  chmodSync(join(tree.path, 'secret'), 0o600);
  tree.import();
  tree.commit('Empty a folder', { 'emptied/f': null });
  tree.tla('id-tagging-method', 'tagline');
  appendFileSync(rules, '\nuntagged-source source\n');
  const revision = tree.commit('Use taglines');
  const repository = await imported(archive);
  t.equal(repository.complaints, '');
  t.same(Object.keys(repository.files(revision)), ['d/f', 'secret']);
  t.match(repository.told, /no empty folders: emptied, empty\n/);
  t.match(repository.told, /left out: \.git\/config, d\/\.GIT\n/);
  t.match(repository.told, /permissions: secret \(600\)\n/);
  const stream = await buffer(exportToGit(archive, { onNotice: () => undefined }));
  t.notMatch(String(stream).split('Use taglines')[1], /^(?:[MD] |Arch-Cherry|Arch-Revert)/m);
});

test('authors, zones and messages', async (t) => {
  const { home, archive, tree } = start();
  tree.import();
  const headers = 'Keywords: one two\nTicket: 7\n';
  const full = tree.commit('SUMMARY\n second line', {}, { headers, body: 'Body.\n\ndone\n' });
  repack(archive, full, (_, log) => {
    replaceIn(log, 'SUMMARY', 'caf\xe9');
    replaceIn(
      log,
      /^Date: .*\n.*/m,
      'Date: Di Aug 16 15:45:00 NPT 2005\nStandard-date: 2005-08-16 10:00:00 GMT',
    );
  });
  home.setUser(' <nameless@example.org>');
  const bare = tree.commit('');
  const repository = await imported(archive);
  t.equal(repository.complaints, '');
  t.equal(
    repository.show(full, '%an <%ae> %aI %cI%n%B'),
    'Test Author <author@example.org> 2005-08-16T15:45:00+05:45 2005-08-16T15:45:00+05:45\n' +
      `café\nsecond line\n\nBody.\n\ndone\n\nKeywords: one two\nArch-Header: Ticket: 7\nArch-Revision: ${full}`,
  );
  t.equal(repository.show(bare, '%an|%ae|%s'), `|nameless@example.org|${bare}`);

  const map = home.newPath('authors');
  writeFileSync(
    map,
    '\ufeff# Ours\rnameless@example.org = Zoë <z@example.org>\r\nTest Author <author@example.org>=T <t@x>\n',
  );
  const mapped = exported(archive, '--authors', map);
  t.same(
    [bare, full].map((id) => mapped.show(id, '%an <%ae>')),
    ['Zoë <z@example.org>', 'T <t@x>'],
  );
  writeFileSync(map, 'a = b\n');
  t.match(exported(archive, '--authors', map), {
    status: 2,
    importStatus: 128,
    stderr: /line 1: "a = b"/,
  });
});

test('with --gitignore, git ignores what tla does not take for source', async (t) => {
  const { archive, tree } = start({ method: 'names' });
  const base = tree.import('Import', {
    'd/.arch-inventory':
      'precious ^(out|tmp[0-9]?)$\njunk \\.log$\nsource ^keep\\.o$\nbackup ^(ab)+c$\n',
    'own/.arch-inventory': 'source ^\\.gitignore$\nprecious ^x$\n',
    'own/.gitignore': 'mine\n',
  });
  const without = tree.commit('Drop the rules', { 'd/.arch-inventory': null });
  t.notOk((await imported(archive)).files(base)['.gitignore']);
  const repository = await imported(archive, { gitignore: true });
  t.match(repository.told, /only in part.*\^\(ab\)\+c\$/);
  t.notOk(repository.files(without)['d/.gitignore']);
  repository.git('checkout', '-q', repository.hashes[base]);
  t.equal(readFileSync(join(repository.path, 'own/.gitignore'), 'utf8'), 'mine\n');
  const ignored = ['a.o', 'a~', ',x', '+x', 'core', 'd/b.o', 'd/out', 'd/tmp', 'd/tmp1', 'd/a.log'];
  const source = ['a.c', 'score', 'out', 'd/keep.o', 'd/tmp12', 'd/outer', 'd/e/out'];
  t.same(repository.lines('check-ignore', ...ignored, ...source), ignored);
});

test('a cached tree checks the result, and is passed over if it is damaged', async (t) => {
  const { home, archive, tree } = start();
  tree.import('Import', { f: 'one\n' });
  const cached = tree.commit('Two', { f: 'two\n' });
  tree.tla('cacherev');
  const last = tree.commit('Three', { f: 'three\n' });
  const sound = await imported(archive);
  const altered = home.newPath('copy');
  cpSync(archive, altered, { recursive: true });
  repack(altered, cached, (folder) => replaceIn(join(folder, 'patches/f.patch'), '+two', '+2'));
  t.match(exported(altered), { hashes: sound.hashes, stderr: /do not give its cached tree/ });

  const cache = join(archive, 'app--main--1.0/patch-1/app--main--1.0--patch-1.tar.gz');
  rmSync(cache);
  writeFileSync(cache, 'damaged');
  mkdirSync(join(archive, 'app--main--one'));
  t.match(exported(archive), {
    hashes: sound.hashes,
    stderr: /skipped .*--one.*\n.*skipped .*cached tree/,
  });

  repack(archive, last, (folder) => replaceIn(join(folder, 'patches/f.patch'), '-two', '-2'));
  t.match(exported(archive), {
    status: 1,
    stderr: new RegExp(`cannot export ${last}: .*does not apply`),
  });
});

long.test('damage names its revision, and git fails too', needs('git'), async (t) => {
  const tarball = 'tally--devel--0--patch-2.patches.tar.gz';
  for (const [name, damage] of Object.entries({
    'a cut changeset': (folder) => (
      rmSync(join(folder, tarball)),
      writeFileSync(join(folder, tarball), '')
    ),
    'no changeset': (folder) => rmSync(join(folder, tarball)),
    'no log': (folder) => rmSync(join(folder, 'log')),
    'no revision': (folder) => rmSync(folder, { recursive: true }),
  })) {
    const archive = scratch();
    cpSync(SAMPLE, archive, { recursive: true });
    damage(join(archive, 'tally/tally--devel/tally--devel--0/patch-2'));
    if (IS_LONG_RUN || name === 'no changeset') {
      const repository = exported(archive);
      t.match(repository, { status: 1, importStatus: 128, stderr: `${DEVEL}--patch-2` }, name);
      t.same(repository.refs, {});
    }

    const chunks = [];
    const read = async () => {
      for await (const chunk of exportToGit(archive)) chunks.push(chunk);
    };
    await t.rejects(read, { name: 'RevstreamError', message: `${DEVEL}--patch-2` });
    t.equal(new Imported(Buffer.concat(chunks)).importStatus, 128);
  }
  const tree = join(ROOT, 'examples/sample/tree');
  t.match(exported(tree), {
    status: 1,
    importStatus: 128,
    stderr: /a working tree cannot be exported/,
  });
});

t.test('the library gives bytes, progress and a summary', needs('git'), async (t) => {
  const [progress, summaries] = [[], []];
  const stream = exportToGit([SAMPLE], {
    only: 'tally--devel',
    authors: { Maintainer: 'M <m@example.org>' },
    onProgress: (done, total) => progress.push(`${done}/${total}`),
    onSummary: (summary) => summaries.push(summary),
  });
  t.match(exported(SAMPLE, '--quiet'), { importStatus: 0, stderr: /^$/ });
  t.notOk(stream.readableObjectMode);
  t.equal(new Imported(await buffer(stream)).show(`${DEVEL}--base-0`, '%an'), 'M');
  t.same(progress, ['1/4', '2/4', '3/4', '4/4']);
  t.same(summaries, [{ commits: 4, branches: [DEVEL], tags: [], checkout: [DEVEL] }]);
  await t.rejects(buffer(exportToGit(SAMPLE, { signal: AbortSignal.abort() })), {
    name: 'AbortError',
  });
  for (const args of [[[]], [7], [SAMPLE, { only: [1] }], [SAMPLE, { authors: { a: 'b' } }]]) {
    t.throws(() => exportToGit(...args), { code: 'BAD_OPTION' });
  }
});

t.test('an author who matches nobody is told of', async (t) => {
  const authors = { Maintainer: 'M <m@example.org>', 'anne@example.org': 'A <a@example.org>' };
  const notices = [];
  await buffer(exportToGit(SAMPLE, { authors, onNotice: (notice) => notices.push(notice) }));
  t.match(notices, { length: 1, 0: { code: 'SKIPPED', message: '"anne@example.org"' } });
});
