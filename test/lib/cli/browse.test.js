import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parseBrowse } from 'revstream';
import { ARCHIVE, ArchHome, VERSION } from '../../helpers/arch.js';
import {
  copyArchive,
  DEVEL,
  revisionFile,
  SAMPLE,
  SAMPLE_ARCHIVE,
  STABLE,
} from '../../helpers/sample.js';
import { through } from '../../helpers/streams.js';
import { needs, parseNdjson, revstream, scratch } from '../../helpers/tools.js';

const archive = join(SAMPLE, 'archive');
const OUTLINE = `${SAMPLE_ARCHIVE}
  tally
    tally--devel
      tally--devel--0  base-0 .. patch-3
    tally--stable
      tally--stable--1.0  base-0 .. patch-2
`;

/** Runs with no tla on PATH. */
const browse = (args, { home = scratch(), cwd = home } = {}) =>
  revstream(['browse', ...args], { cwd, env: { HOME: home, PATH: '', ARCH_BACKEND: '' } });

await t.test('an archive folder', async (t) => {
  t.hasStrict(browse([archive]), { status: 0, stdout: OUTLINE, stderr: '' });
  t.equal(browse([], { cwd: archive }).stdout, OUTLINE, 'the current folder by default');
  t.match(
    browse([archive, 'tally--stable--LATEST', '--revisions']).stdout,
    /stable--1.0 {2}base-0 \.\. patch-2\n.*tag of .*\n +patch-1 +2005-06-20 +Contributor +Keep apostrophes in words\n.*release 1.0\n$/,
  );
  const events = parseNdjson(
    browse([archive, `${DEVEL}--LATEST`, '-r', '--format', 'ndjson']).stdout,
  );
  t.strictSame(
    events.map(({ type, id }) => [type, id]),
    [
      ['version', DEVEL],
      ['revision', `${DEVEL}--patch-3`],
    ],
  );
});

await t.test('a registered name', async (t) => {
  const home = scratch();
  mkdirSync(join(home, '.arch-params/=locations'), { recursive: true });
  writeFileSync(join(home, '.arch-params/=locations', SAMPLE_ARCHIVE), `${archive}\n`);
  t.equal(browse([SAMPLE_ARCHIVE], { home }).stdout, OUTLINE);
  t.notMatch(browse([STABLE], { home }).stdout, 'devel');
  t.match(browse([], { home }), { status: 2, stderr: `one of these:\n  ${SAMPLE_ARCHIVE}` });
  writeFileSync(join(home, '.arch-params/=default-archive'), SAMPLE_ARCHIVE);
  t.equal(browse([], { home }).stdout, OUTLINE);
  writeFileSync(join(home, '.arch-params/=locations', SAMPLE_ARCHIVE), 'http://127.0.0.1/\n');
  t.match(browse([], { home }), { status: 1, stderr: /tla was not found: .*apt-get install tla/ });
});

await t.test(
  'the versions that tla lists, from an archive and a library',
  needs('tla'),
  async (t) => {
    const home = new ArchHome();
    const folder = home.makeArchive();
    const tree = home.initTree();
    tree.import();
    const revision = tree.commit('Clear \x1b[2J the screen\n and go on');
    home.tla('tag', VERSION, `${ARCHIVE}/tool--1`);
    home.tla('archive-setup', `${ARCHIVE}/app--empty--1`);
    const listed = await through([home.tla('abrowse', '-A', ARCHIVE)], parseBrowse());
    t.strictSame(parseNdjson(browse([folder, '-f', 'ndjson']).stdout), listed);
    t.match(
      browse([folder]).stdout,
      /app--empty--1 {2}\(empty\)\n[^]*\n {2}tool\n {4}tool\n {6}tool--1 {2}base-0\n$/,
    );
    const { stdout } = browse([home.makeLibrary(revision), '-r']);
    t.match(
      stdout,
      /patch-1 .* Clear \^\[\[2J the screen and go on\n$/,
      'a summary stays one line of text',
    );
  },
);

await t.test('faults', async (t) => {
  t.match(browse(['nowhere']), {
    status: 1,
    stderr: /nowhere: there is no such folder or registered/,
  });
  t.match(browse([SAMPLE]), { status: 1, stderr: /neither an Arch archive nor/ });
  t.match(browse([archive, 'tally--none']), { status: 1, stderr: /no branch/ });
  const folder = copyArchive();
  const log = revisionFile(folder, `${DEVEL}--patch-2`, 'log');
  const text = readFileSync(log, 'utf8');
  rmSync(log);
  writeFileSync(log, text.replace('Skip', 'Drop'));
  t.match(browse([folder, '-r']), {
    status: 1,
    stdout: /Ignore case\n$/,
    stderr: `${log}: the file is damaged`,
  });
  t.match(browse([folder, '-r', '--no-verify-checksums']), {
    status: 0,
    stdout: /Drop common words/,
  });
});
