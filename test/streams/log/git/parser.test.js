import { renameSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import {
  formatDiffSync,
  parseDiffSync,
  parseGitLog,
  parseGitLogSync,
  parseLog,
  parseLogSync,
} from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { meaningOf, SAVED_FORMS } from '../../../helpers/saved-forms.js';
import { assertChunkingChangesNothing, cut, ofType, through } from '../../../helpers/streams.js';
import { needs, scratch } from '../../../helpers/tools.js';
import { execFileSync } from 'node:child_process';

const LONG_PATH = `${'a-folder-with-a-long-name/'.repeat(4)}file.txt`;
const HARD_BODY = `Body.

commit 0123456789012345678901234567890123456789
Author: Not This <no@example.org>
---
diff --git a/quoted b/quoted
--- a/quoted
+++ b/quoted
@@ -1,9 +1,9 @@
-cut short

Notes:
    indented`;

const repository = new GitRepository();
const git = (...args) => repository.git(...args);
const many = Array.from({ length: 200 }, (_, index) => `line ${index}\n`).join('');
repository.commit('First line\nsecond line', {
  'src/old name.c': many,
  'tile.bin': '\0\x01',
  f: 'a\n',
});
git('tag', 'v1');
git('notes', 'add', '-m', 'A note\n\nof two paragraphs');
renameSync(join(repository.path, 'src/old name.c'), join(repository.path, 'src/new name.c'));
repository.commit(
  `[core] Déjà vu, with a subject so long that a mail must fold it twice or more – or thrice\n\n${HARD_BODY}`,
  {},
  '--author',
  'Zoë "Z." O, Jr <zoe@example.org>',
);
git('checkout', '-q', '-b', 'side');
repository.commit('(docs) On the side', { f: 'side\n', [LONG_PATH]: 'x\n', 'thé.txt': 'é\n' });
git('checkout', '-q', 'main');
repository.commit('On main', { 'tile.bin': null, g: '-- \n- \n' });
git('merge', '-q', '--no-commit', 'side');
repository.commit('Merge side', { f: 'merged\n' });
repository.commit('', { g: '' });
repository.commit('Nothing changed');

/** What git itself says of each commit. */
function truth(...args) {
  return git('log', '-z', '--format=%H%x01%s%x01%b%x01%an%x01%ae%x01%at', ...args)
    .toString()
    .split('\0')
    .slice(0, -1)
    .map((record) => {
      const [id, summary, body, creator, email, seconds] = record.split('\x01');
      const date = new Date(seconds * 1000).toISOString().replace('.000', '');
      return { id, summary, body: body.trimEnd(), creator, email, date };
    });
}
const essenceOf = ({ id, summary, body, creator, email, date }) => ({
  id,
  summary,
  body,
  creator,
  email,
  date,
});
const revisionsOf = (input, options) => ofType(parseGitLogSync(input, options), 'revision');
const logged = (...args) => revisionsOf(git('log', ...args));
const diffEventsOf = (events) =>
  events.filter(({ type }) => type !== 'revision' && type !== 'text');

t.test('every format gives what git says of each commit', async (t) => {
  const listings = [
    '',
    '-p',
    '--stat',
    '--stat -p --summary',
    '--numstat',
    '--name-status',
    '--name-only',
    '--raw -p',
    '--shortstat --dirstat',
    '--cc',
    '--compact-summary',
    '--binary --decorate --parents --source',
  ];
  for (const format of ['medium', 'fuller', 'raw']) {
    for (const flags of listings) {
      const log = git('log', `--format=${format}`, '--notes', ...flags.split(' ').filter(Boolean));
      const revisions = revisionsOf(log);
      t.strictSame(revisions.map(essenceOf), truth(), `${format} ${flags}`);
      t.ok(
        revisions.every(({ id, offset }) =>
          log.toString('latin1').startsWith(`commit ${id}`, offset),
        ),
      );
    }
  }
  t.same(
    logged('--format=short').map(({ creator, date }) => [creator, date]),
    truth().map(({ creator }) => [creator, null]),
  );
  t.strictSame(
    logged('-1', 'HEAD~').map(essenceOf),
    truth('-1', 'HEAD~'),
    'a log that ends in its headers',
  );
  t.strictSame(parseGitLogSync(''), []);
});

t.test('the diffs are those of parseDiff, and write back', async (t) => {
  const log = git('log', '-p', '--cc', '--binary', '--stat');
  t.strictSame(diffEventsOf(parseGitLogSync(log)), diffEventsOf(parseDiffSync(log)));
  const alone = git('log', '-p', '--binary', '--no-merges', '--format=');
  t.ok(formatDiffSync(parseGitLogSync(git('log', '-p', '--binary', '--no-merges'))).equals(alone));
  t.strictSame(parseGitLogSync(log, { diffs: false }), revisionsOf(log));
  const onlyG = parseGitLogSync(log, { paths: ['g'] });
  t.same(
    ofType(onlyG, 'file').map(({ newPath }) => newPath),
    ['g', 'g'],
  );
  t.same(
    new Set(ofType(onlyG, 'revision').flatMap(({ paths }) => paths.map(({ path }) => path))),
    new Set(['g']),
  );
});

t.test('merges, decorations, notes and other headers', async (t) => {
  const parents = git('rev-parse', 'HEAD~2^@').toString().trim().split('\n');
  t.same(
    logged('-1', 'HEAD~2')[0].parents,
    parents.map((id) => id.slice(0, 7)),
  );
  t.same(logged('-1', '--parents', 'HEAD~2')[0].parents, parents);
  t.same(
    logged('-1', '-m', '-p', 'HEAD~2').map(({ diffParent }) => diffParent),
    parents,
  );
  t.match(logged('--format=raw', '-1', 'HEAD~2')[0], {
    parents,
    headers: [{ name: 'tree' }],
    timezone: '+01:00',
  });
  t.same(logged('--decorate', '-1')[0].refs, ['HEAD -> main']);
  t.match(logged('--decorate', '--format=fuller', '--notes', '--stat', 'v1')[0], {
    refs: ['tag: v1'],
    notes: /^A note\n\nof two paragraphs$/,
    committer: {
      name: 'Test Committer',
      email: 'committer@example.org',
      date: '2024-03-05T10:00:00Z',
    },
  });
  t.strictSame(logged('--cherry-mark', 'side...main').map(essenceOf), truth('side...main'));
  t.match(logged('-g', '-1')[0].headers, [{ name: 'Reflog' }, { name: 'Reflog message' }]);
});

t.test('listed paths', async (t) => {
  const listed = (revision, ...flags) => logged('-1', revision, ...flags)[0].paths;
  const moved = { path: 'src/new name.c', oldPath: 'src/old name.c' };
  t.same(listed('side~', '--name-status'), [{ ...moved, status: 'renamed' }]);
  t.same(listed('side~', '--name-only'), [{ path: moved.path }]);
  for (const flag of ['--numstat', '--stat']) {
    t.same(listed('side~', flag), [{ ...moved, added: 0, deleted: 0 }], flag);
    t.same(listed('v1', flag), [
      { path: 'f', added: 1, deleted: 0 },
      { path: 'src/old name.c', added: 200, deleted: 0 },
      { path: 'tile.bin', binary: true },
    ]);
  }
  const side = [
    { path: LONG_PATH, status: 'added', added: 1, deleted: 0 },
    { path: 'f', status: 'modified', added: 1, deleted: 1 },
    { path: 'thé.txt', status: 'added', added: 1, deleted: 0 },
  ];
  t.same(listed('side', '--raw', '--numstat', '--stat'), side);
  t.match(listed('side', '--stat')[0], { path: /^\.\.\.\/.*file\.txt$/, abbreviated: true });
  t.same(listed('side', '--stat', '--summary')[0], side[0], '--summary completes a path');
});

t.test('listings as a terminal leaves them', async (t) => {
  const pathsOf = (text) => revisionsOf(text).map(({ paths }) => paths);
  const mail = git('format-patch', '--stdout', '-1', 'side').toString();
  t.strictSame(pathsOf(mail.replace(/(?<=.)$/gm, '  ')), pathsOf(mail), 'a padded mail');
  for (const flag of ['--numstat', '--name-status', '--raw', '--name-only']) {
    const text = git('log', flag).toString();
    t.strictSame(pathsOf(text.replaceAll('\n', '  \n')), pathsOf(text), `${flag}, padded`);
    if (flag === '--name-only') continue;
    t.throws(() => pathsOf(text.replaceAll('\t', '    ')), {
      message: /tabs .* have become spaces/,
    });
    t.throws(() => pathsOf(text.slice(0, text.lastIndexOf('\t') + 1)), { code: 'BAD_RECORD' });
  }
});

t.test('mailboxes', async (t) => {
  const expected = truth('--no-merges', '--reverse');
  for (const flags of [
    [],
    ['--notes', '--cover-letter'],
    ['-k'],
    ['--from=Sender <s@example.org>'],
    ['--no-signature', '-v2', '--rfc', '--thread'],
  ]) {
    const mailbox = git('format-patch', '--stdout', '--root', '--always', ...flags);
    const events = parseGitLogSync(mailbox);
    t.strictSame(ofType(events, 'revision').map(essenceOf), expected, flags.join(' '));
    const diffs = git('log', '--binary', '--reverse', '--no-merges', '--format=');
    t.strictSame(diffEventsOf(events), diffEventsOf(parseDiffSync(diffs)));
  }
  const [first] = revisionsOf(git('format-patch', '--stdout', '--root', '--notes', 'v1'));
  t.match(first, {
    notes: /^A note\n\nof two paragraphs$/,
    paths: [{ path: 'f', status: 'added' }],
  });
  const bare = parseGitLogSync(git('format-patch', '--stdout', '--no-stat', '-1', 'side'));
  t.same(
    [essenceOf(bare[0]), ofType(bare, 'file').length],
    [truth('-1', 'side')[0], 3],
    'with no diffstat',
  );
  const latin = git(
    '-c',
    'i18n.logOutputEncoding=ISO-8859-15',
    'format-patch',
    '--stdout',
    '-1',
    'side~',
  );
  t.equal(revisionsOf(latin)[0].creator, truth('-1', 'side~')[0].creator);

  const split = `From ${'a'.repeat(40)} Mon Sep 17 00:00:00 2001\nFrom: a@example.org\nSubject: =?utf-8?B?ww==?=\n =?utf-8?B?qQ==?= =?koi8-r?q?=F1?= x\n\n`;
  t.match(
    revisionsOf(split)[0],
    { summary: /^éЯ x$/, email: 'a@example.org' },
    'a character cut in two',
  );
});

t.test('input as it is saved', async (t) => {
  for (const args of [
    ['log', '-p', '--stat'],
    ['log', '--oneline', '--name-status'],
    ['format-patch', '--stdout', '--root'],
  ]) {
    const text = git(...args).toString();
    const clean = meaningOf(parseGitLogSync(text));
    for (const [name, save] of Object.entries(SAVED_FORMS)) {
      t.strictSame(
        meaningOf(await through(cut(save(text), [7]), parseLog())),
        clean,
        `${args[1]}: ${name}`,
      );
    }
  }
  for (const flags of [
    ['-p', '--stat', '--decorate'],
    ['--oneline', '--decorate'],
  ]) {
    const [plain, coloured] = [[], ['--color']].map((colour) => git('log', ...flags, ...colour));
    t.strictSame(meaningOf(parseGitLogSync(coloured)), meaningOf(parseGitLogSync(plain)), 'colour');
  }
  const text = git('log').toString();
  t.strictSame(revisionsOf(text.replace(/ +$/gm, '').trimEnd()).map(essenceOf), truth(), 'trimmed');
  t.strictSame(
    revisionsOf(text.replace(/^$/gm, '   ')).map(essenceOf),
    truth(),
    'blank lines padded',
  );
  t.strictSame(revisionsOf(text.replaceAll('\n', '  \n')).map(essenceOf), truth(), 'padded');
  const wide = SAVED_FORMS['UTF-16 from PowerShell'](text);
  t.ok(
    revisionsOf(wide).every(({ id, offset }) =>
      wide.toString('utf16le', offset).startsWith(`commit ${id}`),
    ),
  );
  t.same(
    logged('--abbrev-commit', '--abbrev=4').map(({ id }) => id.slice(0, 4)),
    truth().map(({ id }) => id.slice(0, 4)),
  );
});

t.test('--oneline', async (t) => {
  const expected = truth().map(({ id, summary }) => [id.slice(0, 7), summary]);
  for (const flags of [[], ['-p'], ['--stat'], ['--name-only'], ['--parents'], ['--notes']]) {
    t.same(
      logged('--oneline', ...flags).map(({ id, summary }) => [id, summary]),
      expected,
      `${flags}`,
    );
  }
  const decorated = logged('--format=oneline', '--decorate');
  t.same(
    decorated.flatMap(({ refs }) => refs ?? []),
    ['HEAD -> main', 'side', 'tag: v1'],
  );
  t.match(decorated.at(-1), { summary: 'First line second line', date: null, creator: '' });
  t.equal(
    revisionsOf('abcdef1 2024-03-05 release\n', { oneline: true })[0].summary,
    '2024-03-05 release',
  );
});

t.test('dates', async (t) => {
  const dates = truth().map(({ date }) => date);
  const datesOf = (form, options) =>
    revisionsOf(git('log', `--date=${form}`), options).map(({ date }) => date);
  for (const form of [
    'default',
    'iso',
    'iso-strict',
    'rfc',
    'raw',
    'unix',
    'iso-local',
    'rfc-local',
    'raw-local',
    'iso-strict-local',
  ]) {
    t.same(datesOf(form), dates, form);
  }
  t.same(
    datesOf('short'),
    dates.map((date) => date.slice(0, 10)),
  );
  t.throws(() => datesOf('local'), {
    code: 'BAD_DATE',
    line: 3,
    message: /no time zone.*timezone option/,
  });
  t.same(datesOf('local', { timezone: 'UTC' }), dates);
  t.equal(datesOf('local', { timezone: 'America/New_York' }).at(-1), '2024-03-05T15:00:00Z');
  t.equal(datesOf('local', { timezone: '+05:45' }).at(-1), '2024-03-05T04:15:00Z');
  t.throws(() => parseGitLog({ timezone: 'Mars' }), { code: 'BAD_OPTION' });
  t.throws(() => datesOf('relative'), { code: 'UNSUPPORTED_FORMAT', message: /relative date/ });
  t.throws(() => datesOf('format:%d/%m/%Y'), { code: 'BAD_DATE', message: /custom date/ });
  t.throws(() => datesOf('format:%Y-02-30'), { code: 'BAD_DATE', message: /no such date/ });
});

t.test('--show-signature', needs('gpg'), async (t) => {
  const signed = new GitRepository();
  const home = scratch();
  const gpg = ['--homedir', home, '--batch', '--passphrase', ''];
  execFileSync('gpg', [...gpg, '--quick-gen-key', 'committer@example.org', 'ed25519'], {
    stdio: 'pipe',
  });
  t.teardown(() => execFileSync('gpgconf', ['--homedir', home, '--kill', 'all']));
  signed.write({ '.git/gpg': `#!/bin/sh\nexec gpg --homedir '${home}' "$@"\n` });
  execFileSync('chmod', ['+x', join(signed.path, '.git/gpg')]);
  signed.git('config', 'gpg.program', join(signed.path, '.git/gpg'));
  signed.commit('Signed', { f: 'a\n' }, '-Scommitter@example.org');
  for (const format of ['--format=medium', '--format=raw']) {
    const log = signed.git('log', '-p', format, '--show-signature');
    t.match(log.toString(), /gpg: Good signature/);
    t.strictSame(parseGitLogSync(log), parseGitLogSync(signed.git('log', '-p', format)));
  }
  t.match(revisionsOf(signed.git('log', '--format=raw'))[0].headers[1], {
    name: 'gpgsig',
    value: /BEGIN PGP.*\nEND|END PGP/s,
  });
  t.throws(() => parseGitLogSync(signed.git('log', '--oneline', '--show-signature')), {
    message: /--show-signature/,
  });
});

t.test('what is not read is refused by name', async (t) => {
  for (const [flags, message] of [
    [['--oneline', '--abbrev=5'], /seven digits/],
    [['--format=%at %an'], /custom --format.*--pretty/],
    [['--format=%h %ae %s'], /custom --format.*--pretty/],
    [['--graph', '--format=%an'], /custom --format.*--pretty/],
    [['--format=%H'], /custom --format/],
    [['--format=%h|%an|%s'], /custom --format/],
    [['--format=%h - %an, %ar : %s'], /custom --format/],
    [['--format=%H %ad %s'], /custom --format/],
    [['--format=%h%x09%s'], /custom --format/],
    [['--format=%h (%s, %ad)', '--date=short'], /custom --format/],
    [['--format=%an: %s', '-p'], /custom --format/],
  ]) {
    t.throws(
      () => parseGitLogSync(git('log', ...flags)),
      { name: 'RevstreamError', message },
      flags.join(' '),
    );
  }
  t.throws(() => parseLogSync('name,size\nf,1\n'), { code: 'WRONG_FORMAT', line: 1, offset: 0 });
  t.match(parseGitLogSync(git('log', '--format=%h|%s'), { onError: 'emit' }), {
    length: 1,
    0: { type: 'problem' },
  });
});

t.test('damage costs one record, and is always reported', async (t) => {
  const ids = truth().map(({ id }) => id);
  for (const flags of [[], ['-p'], ['--stat'], ['--name-only']]) {
    const text = git('log', ...flags).toString();
    const at = text.indexOf(`commit ${ids[3]}`);
    const damage = (from, to) => text.slice(0, at) + text.slice(at).replace(from, to);
    for (const damaged of [
      damage('commit', 'cxmmit'),
      damage(/.*\n/, ''),
      damage(/Author.*\n/, ''),
      damage('Mar', 'Mxr'),
      damage('Date:', '\0\0\0'),
      damage(/Date[^]*?\n(?=commit)/, ''),
    ]) {
      t.throws(() => parseGitLogSync(damaged), { name: 'RevstreamError', line: Number });
      const events = parseGitLogSync(damaged, { onError: 'emit' });
      t.same(
        ofType(events, 'revision').map(({ id }) => id),
        ids.toSpliced(3, 1),
      );
      t.equal(ofType(events, 'problem').length, 1);
    }
  }
  const patched = git('log', '-p').toString();
  const shortened = parseGitLogSync(patched.replace('+é\n', ''), { onError: 'emit' });
  t.same(
    [ofType(shortened, 'revision').length, ofType(shortened, 'problem').length],
    [ids.length, 1],
  );
  t.throws(() => parseGitLogSync(patched.slice(0, -100)), { code: /TRUNCATED/ });
  t.throws(() => parseGitLogSync(patched.slice(0, patched.indexOf('Date:'))), {
    code: 'TRUNCATED',
    line: 1,
  });
  const fuller = git('log', '--format=fuller').toString();
  for (let end = fuller.indexOf('Author:'); end < fuller.indexOf('CommitDate:') + 12; end++) {
    t.throws(() => parseGitLogSync(fuller.slice(0, end)), { name: 'RevstreamError' });
  }
  t.throws(() => parseGitLogSync(fuller.replace(/AuthorDate.*\n/, '')), { code: 'BAD_HEADER' });
  t.throws(() => parseGitLogSync(patched.slice(3)), { code: 'WRONG_FORMAT' });
  t.throws(() => parseGitLogSync(patched, { maxRecordLength: 1500 }), { code: 'LIMIT_EXCEEDED' });
});

t.test('chunking', async (t) => {
  const logs = [
    ['log', '-p', '--stat', '-5'],
    ['log', '--color', '--oneline', '--numstat'],
    ['log', '--format=raw', '--raw'],
    ['format-patch', '--stdout', '-3', '--no-stat'],
  ].map((args) => git(...args).toString());
  const inputs = fc
    .tuple(
      fc.constantFrom(...logs),
      fc.nat(2500),
      fc.nat(60),
      fc.constantFrom(...Object.values(SAVED_FORMS)),
    )
    .map(([text, at, length, save]) => save(text.slice(0, at) + text.slice(at + length)));
  await assertChunkingChangesNothing(t, inputs, () => parseGitLog(), 60);
  await assertChunkingChangesNothing(t, inputs, () => parseLog({ onError: 'emit' }), 60);
});

t.test('a change below a miscounted hunk of a mail is not lost in silence', async (t) => {
  const mail = (tail) =>
    `From ${'1'.repeat(40)} Mon Sep 17 00:00:00 2001\nFrom: A <a@example.org>\n` +
    'Date: Tue, 5 Mar 2024 10:00:00 +0000\nSubject: [PATCH] Edit\n\n---\n f | 2 +-\n\n' +
    `diff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a\n+b\n${tail}`;
  t.throws(() => parseGitLogSync(mail('\n-c\n+d\n-- \n2.39\n')), { code: 'BAD_HUNK', line: 16 });
  for (const tail of ['\nThanks:\n- Bo\n', '-- \n+44 20\n', '\n-- \n+44 20\n', '\n--\n+44 20\n']) {
    t.match(parseGitLogSync(mail(tail)).at(-1), { type: 'file-end', added: 1, deleted: 1 });
  }
});
