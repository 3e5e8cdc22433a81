// Archives as a copy from a web index leaves them.
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { exportToGit } from 'revstream';
import t from 'tap';
import { ARCHIVE, ArchHome, VERSION } from '../../helpers/arch.js';
import { exported, Imported } from '../../helpers/arch-export.js';
import { needs, ROOT, scratch } from '../../helpers/tools.js';

const SAMPLE = join(ROOT, 'examples/sample/archive');
const ERROR_PAGE = '<html><body>404 Not Found</body></html>\n';

async function salvage(archives, options) {
  const result = { notices: '' };
  const onNotice = ({ code, message }) => (result.notices += `${code} ${message}\n`);
  const onSummary = ({ lost }) => (result.lost = lost);
  const stream = exportToGit(archives, { salvage: true, onNotice, onSummary, ...options });
  result.stream = await buffer(stream);
  return result;
}

/** A copy of an archive. Each harm is a pattern of paths, and what is done to each of them. */
function damaged(archive, ...harms) {
  const copy = scratch();
  cpSync(archive, copy, { recursive: true });
  for (const [pattern, harm] of harms) {
    const paths = readdirSync(copy, { recursive: true }).filter((path) => pattern.test(path));
    if (paths.length === 0) throw new Error(`nothing matches ${pattern}`);
    for (const path of paths) harm(join(copy, path));
  }
  return copy;
}

const remove = (path) => rmSync(path, { recursive: true });
const rewrite = (change) => (path) => {
  const bytes = change(readFileSync(path));
  remove(path);
  writeFileSync(path, bytes);
};
const rename = (change) => (path) => renameSync(path, join(dirname(path), change(basename(path))));
const errorPage = rewrite(() => ERROR_PAGE);
const cutShort = rewrite((bytes) => bytes.subarray(0, -20));
const asText = rewrite((bytes) =>
  Buffer.from(bytes.toString('latin1').replaceAll('\n', '\r\n'), 'latin1'),
);
const beside = (name, text) => (path) => writeFileSync(join(dirname(path), name), text);

t.test('what an archive holds twice is not lost with one copy', async (t) => {
  const whole = await buffer(exportToGit(SAMPLE));
  const [noSums, noName] = [/checksum$/, /^=meta-info$/].map((pattern) => [pattern, remove]);
  const noLogs = [/log$/, remove];
  for (const [name, told, ...harms] of [
    ['nothing', /^$/],
    ['saved indexes', /^$/, [/log$/, beside('index.html?C=N;O=D', ERROR_PAGE)]],
    ['no hidden files', /REPAIRED .*-version.* nested/, [/^\.archive-version/, remove]],
    ['an escaped folder', /name is tally@/, [/^=meta-info$/, rename(encodeURIComponent)]],
    ['only tarballs', /name is tally@/, noName, noLogs, noSums, [/CONTINUATION/, remove]],
    ['no logs', /patch-3\/log: the file is missing/, noLogs],
    ['error pages', /not used/, [/(version|name|log|checksum|CONTINUATION)$/, errorPage]],
    ['short logs', /patch-1\/log: the file is damaged/, [/log$/, cutShort]],
    ['short files, unverified', /patch-2\/log: .*cut short/, noSums, [/log$/, cutShort]],
    ['short checksums', /^$/, [/checksum$/, cutShort]],
    ['a transfer as text', /^$/, [/(log|checksum|gz)$/, asText]],
    ['unzipped tarballs', /unzipped/, [/gz$/, rewrite(gunzipSync)]],
    ['zipped once more', /^$/, [/(log|gz)$/, rewrite(gzipSync)]],
    ['other names', /^$/, [/(log|gz|CONTINUATION)$/, rename((name) => `${name.toLowerCase()}.1`)]],
    ["no tag's changeset", /not needed/, [/base-0\.patches/, remove]],
    ['a signed archive without sums', /^$/, noSums, [/name$/, beside('signed-archive', '')]],
    [
      'an absent version',
      /tally--old: the index/,
      [/devel$/, beside('.listing', 'tally--old\r\n')],
    ],
  ]) {
    const { stream, notices, lost } = await salvage(damaged(SAMPLE, ...harms));
    t.ok(stream.equals(whole), name);
    t.match(notices, told, name);
    t.same(lost, [], name);
  }
  const mirrors = [/patch-[13]\..*gz$/, /patch-2\..*gz$/].map((pattern) =>
    damaged(SAMPLE, [pattern, cutShort]),
  );
  t.ok((await salvage(mirrors)).stream.equals(whole), 'mirrors make up for each other');
});

t.test('without the option, the error names it', async (t) => {
  for (const [pattern, harm] of [
    [/^\.archive-version/, remove],
    [/patch-3\/log/, remove],
    [/patch-3\..*gz/, cutShort],
    [/devel--0\/patch-1$/, remove],
    [/CONTINUATION/, remove],
  ]) {
    const stream = exportToGit(damaged(SAMPLE, [pattern, harm]));
    await t.rejects(buffer(stream), { message: /--salvage/ }, String(pattern));
  }
});

t.test('what no salvage cures is an error', async (t) => {
  const bare = damaged(SAMPLE, [/src\.tar/, remove]);
  await t.rejects(salvage(bare), { code: 'BAD_ARCHIVE', message: /no revision can be built/ });
  await t.rejects(salvage(scratch()), { code: 'BAD_ARCHIVE', message: /no Arch archive/ });
  await t.rejects(salvage(SAMPLE, { maxMembers: 3 }), { code: 'LIMIT_EXCEEDED' });
  const stray = damaged(SAMPLE, [/patch-3$/, (path) => mkdirSync(`${path}0000000`)]);
  await t.rejects(salvage(stray), { code: 'LIMIT_EXCEEDED', message: /patch-29999999/ });
});

t.test('lost revisions', needs('tla', 'git'), async (t) => {
  const home = new ArchHome();
  const archive = home.makeArchive();
  const main = home.initTree();
  const base = main.import('Import', { f: 'f\n', gone: 'gone\n' });
  const side = home.tag(VERSION, `${ARCHIVE}/app--side--1`);
  const feature = side.commit('Feature', { feature: '' });
  main.tla('star-merge', feature);
  const one = main.commit('Merge', { gone: null });
  const two = main.commit('Two', { two: '' });
  const cached = main.commit('Three', { three: '' });
  main.tla('cacherev');
  const four = main.commit('Four', { four: '' });
  const sealed = main.commit('Seal', {}, { flags: ['--seal'] });
  const release = `${ARCHIVE}/app--release--1`;
  home.tla('tag', two, release);
  home.tla('cacherev', `${release}--base-0`);
  const whole = new Imported(await buffer(exportToGit(archive)));
  const without = async (...harms) => {
    const result = await salvage(damaged(archive, ...harms));
    return Object.assign(new Imported(result.stream), result);
  };

  const gap = await without([/1\.0--patch-1\.patches/, cutShort]);
  t.same(gap.lost, [one, two]);
  t.match(gap.notices, new RegExp(`lost ${one}: .*damaged.*\n.*lost ${two}: it builds on ${one}`));
  t.equal(gap.complaints, '');
  t.same(gap.parents(cached), [base, feature], 'the gap is bridged, with its merge');
  t.match(gap.show(cached, '%B'), `Arch-Lost: ${one}\nArch-Lost: ${two}\n`);
  for (const id of [cached, sealed]) t.same(gap.files(id), whole.files(id));
  t.equal(gap.refs[`refs/tags/${release}--base-0`], `${release}--base-0`, 'not an older tree');

  const late = await without([/1\.0\/base-0$/, remove]);
  t.same(late.parents(cached), []);
  t.same(late.files(sealed), whole.files(sealed));
  t.same(Object.keys(late.hashes).sort(), [cached, four, sealed, `${release}--base-0`]);

  const own = await without([/patch-3\/(log|.*patches.*)$/, remove]);
  t.same([own.lost, own.hashes], [[], whole.hashes], 'a cached tree is all that a commit needs');

  const index = beside('index.html', '<a href="patch-4/">patch-4/</a>');
  const short = await without([/patch-4$/, (path) => (index(path), remove(path))]);
  t.same(short.lost, [four, sealed], 'a seal is not laid on an earlier patch');
  t.equal(short.refs[`refs/heads/${VERSION}`], cached);

  t.match(exported(damaged(archive, [/side--1\/patch-1\/.*gz/, remove]), '--salvage'), {
    status: 0,
    importStatus: 0,
    stderr: new RegExp(`lost ${feature}: [^]*1 revision could not be built`),
  });
});
