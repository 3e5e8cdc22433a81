import {
  chmodSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ArchTree, formatChange, parseMergeLogSync } from 'revstream';
import { pristineFolder } from '../../../../dist/lib/arch/tree/pristine.js';
import { ARCHIVE, ArchHome, VERSION } from '../../../helpers/arch.js';
import { writeTimes } from '../../../helpers/write-times.js';
import { needs, scratch } from '../../../helpers/tools.js';

const listed = (changes) => changes.map(formatChange).sort();
const listedByTla = (work) => (work.tla('changes').match(/^[^*\n].*/gm) ?? []).sort();

function newHome() {
  const home = new ArchHome().enter();
  return { home, archive: home.makeArchive() };
}

for (const method of ['explicit', 'tagline', 'names']) {
  t.test(`uncommitted changes under the ${method} method`, needs('tla'), async (t) => {
    const { home, archive } = newHome();
    const work = home.initTree(VERSION, { method });
    const at = (path) => join(work.path, path);
    // Under the names method, a space makes tla take its own pristine for corrupt.
    const text = method === 'names' ? 'ab' : 'a b';
    const names = [text, 'gone', 'moved', 'mode', 'to-link', 'd/x', 'd/e/y', 'old/z', 'still/s'];
    work.write(Object.fromEntries(names.map((name) => [name, `arch-tag: ${name}\n`])));
    for (const link of ['link', 'to-file']) symlinkSync('a b', at(link));
    if (work.addsIds) work.tla('add', 'link', 'to-file');
    const revision = work.import('Import', { binary: '\0a', big: 'x\n'.repeat(50_000) });
    const tree = new ArchTree(work.path);
    t.strictSame(await tree.getChanges(), []);

    work.write({ [text]: 'arch-tag: a b\nmore\n', binary: '\0bb', gone: null, old: null });
    work.write({ 'new/n': 'n\n', big: `${'x\n'.repeat(49_999)}y\n`, 'junk~': '' });
    for (const [from, to] of [
      ['moved', 'still/moved here'],
      ['d', 'd2'],
    ]) {
      if (work.addsIds) work.move(from, to);
      else renameSync(at(from), at(to));
    }
    work.write({ 'd2/e/y': 'arch-tag: d/e/y\nedited\n' });
    chmodSync(at('mode'), 0o755);
    chmodSync(at('still'), 0o700);
    for (const path of ['link', 'to-link', 'to-file']) rmSync(at(path));
    for (const link of ['link', 'to-link']) symlinkSync('mode', at(link));
    writeFileSync(at('to-file'), 'a file now\n');

    const expected = listedByTla(work);
    t.strictSame(listed(await tree.getChanges()), expected, 'against the pristine');
    if (method !== 'explicit') return;

    writeFileSync(join(pristineFolder(work.path, revision), 'a b'), 'arch-tag: a b\nmore\n');
    t.strictSame(listed(await tree.getChanges()), expected, 'an edited pristine is passed over');
    rmSync(at('{arch}/++pristine-trees'), { recursive: true });
    const before = [work.path, archive].map(writeTimes);
    t.strictSame(listed(await tree.getChanges()), expected, 'against the archive');

    const folder = join(scratch(), 'changeset');
    t.strictSame(listed((await tree.getChangeset(folder)).changes), expected);
    t.ok(existsSync(join(folder, 'mod-files-index')));
    await t.rejects(tree.getChangeset(folder), { code: 'IO_FAILED', path: folder });

    t.equal(
      await tree.getFileDiff('d2/e/y'),
      '--- orig/d/e/y\n+++ mod/d2/e/y\n@@ -1 +1,2 @@\n arch-tag: d/e/y\n+edited\n',
    );
    t.equal(await tree.getFileDiff('new/n'), '--- /dev/null\n+++ mod/new/n\n@@ -0,0 +1 @@\n+n\n');
    t.match(await tree.getFileDiff('gone'), /^--- orig\/gone\n\+\+\+ \/dev\/null\n/);
    t.equal(await tree.getFileDiff('mode'), '');
    await t.rejects(tree.getFileDiff('junk~'), { code: 'NOT_FOUND' });
    await t.rejects(tree.getFileDiff('still'), { code: 'BAD_OPTION' });
    t.strictSame([work.path, archive].map(writeTimes), before, 'nothing was written');

    renameSync(archive, `${archive}-moved`);
    home.tla('register-archive', '--delete', ARCHIVE);
    await t.rejects(tree.getChanges(), { code: 'NOT_FOUND', message: /not registered/ });
    const given = new ArchTree(work.path, { archives: [`${archive}-moved`] });
    t.strictSame(listed(await given.getChanges()), expected, 'against an archive that is given');
    home.tla('register-archive', `${archive}-moved`);
    home.makeLibrary(revision);
    home.tla('register-archive', '--delete', ARCHIVE);
    t.strictSame(listed(await tree.getChanges()), expected, 'against a library');
  });
}

t.test('two files with one id', needs('tla'), async (t) => {
  const work = newHome().home.initTree(VERSION, { method: 'tagline' });
  const tree = new ArchTree(work.path);
  await t.rejects(tree.getChanges(), /import it first/);
  work.import('Import', { a: 'arch-tag: 1\n' });
  work.write({ b: 'arch-tag: 1\n' });
  await t.rejects(tree.getChanges(), /a and b have the same id/);
});

t.test('merged revisions', needs('tla'), async (t) => {
  const { home } = newHome();
  const work = home.initTree();
  work.import('Import', { a: '1\n' });
  const tree = new ArchTree(work.path);
  t.strictSame(await tree.getMergedRevisions(), []);
  t.equal(await tree.getMergedLogText(), '');
  const side = home.tag(VERSION, `${ARCHIVE}/app--side--1.0`);
  const revision = side.commit('First line\n second line', { a: '22\n' });
  work.tla('star-merge', side.version);

  rmSync(join(work.path, '{arch}/++pristine-trees'), { recursive: true });
  home.tla('register-archive', '--delete', ARCHIVE);
  const text = await tree.getMergedLogText();
  t.equal(text, work.tla('log-for-merge'));
  const fromTla = parseMergeLogSync(text).map(({ id, summary }) => [id, summary]);
  t.strictSame(
    await tree.getMergedRevisions(),
    fromTla.map(([id]) => id),
  );
  t.strictSame([...(await tree.getMergedRevisionSummaries())], fromTla);
  t.strictSame(
    fromTla[1],
    [revision, 'First line\nsecond line'],
    'arch-perl keeps only the last line',
  );
});

t.test('writing', needs('tla'), async (t) => {
  const work = newHome().home.initTree();
  const tree = new ArchTree(work.path);
  const idOf = async (path) => (await tree.getInventory()).getEntry(path).id;
  work.write({ '{arch}/=tagging-method': 'explicit\nsource .\n' });
  work.write({ '-x': '1\n', 'a b': '1\n', c: '1\n', d: '1\n' }, { add: false });

  await tree.add(['-x', 'a b', 'd']);
  await tree.add('c', { id: 'mine' });
  t.equal(await idOf('c'), 'x_mine');
  t.match(await idOf('-x'), /^x_Test_Author/, 'a name is never taken for an option');
  await t.rejects(tree.add('absent'), { code: 'NOT_FOUND' });
  await t.rejects(tree.add(['c', 'd'], { id: 'same' }), { code: 'BAD_OPTION' });
  await tree.delete('d');
  t.equal(await idOf('d'), null);
  await tree.move('c', '-c');
  renameSync(join(work.path, 'c'), join(work.path, '-c'));
  t.equal(await idOf('-c'), 'x_mine');

  await t.rejects(tree.commit(), { code: 'BAD_OPTION', message: /needs a log/ });
  const base = await tree.import({ summary: '--first\n\nsecond', logMessage: '- body' });
  t.has(await tree.getLog(base), {
    id: `${VERSION}--base-0`,
    summary: '--first\nsecond',
    body: '- body',
  });

  const draft = await tree.makeLog();
  writeFileSync(draft, readFileSync(draft, 'utf8').replace('Summary: ', '$&From the draft'));
  t.equal(await tree.makeLog(), draft);
  work.write({ '-x': '22\n', 'a b': '22\n', '-c': '22\n' });
  const changedBy = async (revision) => (await tree.getLog(revision)).paths.map(({ path }) => path);
  const first = await tree.commit({ files: ['-x', 'a b'] });
  t.equal((await tree.getLog(first)).summary, 'From the draft');
  t.strictSame(await changedBy(first), ['-x', 'a b']);
  work.write(
    { 'a b': '333\n', ',list': './-c\n', ',log': 'Summary: From a file\n\n' },
    { add: false },
  );
  t.strictSame(await changedBy(await tree.commit({ log: ',log', fileList: ',list' })), ['-c']);

  await t.rejects(tree.commit({ summary: 'd has no id', strict: true }), { code: 'TOOL_FAILED' });
  await t.rejects(tree.commit({ summary: 'Nothing', files: [] }), { code: 'BAD_OPTION' });
  const stale = new ArchTree(work.home.get(first).path);
  await t.rejects(stale.commit({ summary: 'Late' }), { code: 'TOOL_FAILED' });
  t.equal(await stale.commit({ summary: 'Late', outOfDateOk: true }), `${VERSION}--patch-3`);
  work.tla('update');
  t.equal(await tree.commit({ summary: 'Seal', seal: true }), `${VERSION}--version-0`);
  t.equal(await tree.commit({ summary: 'Fix', fix: true }, VERSION), `${VERSION}--versionfix-1`);

  await tree.addLogVersion('app--main--2');
  t.strictSame(await tree.getLogVersions(), [VERSION, `${ARCHIVE}/app--main--2`]);
  await tree.setVersion('app--main--2');
  t.equal(work.version, `${ARCHIVE}/app--main--2`);
  await t.rejects(tree.setVersion('--help'), { code: 'BAD_NAME' });
});
