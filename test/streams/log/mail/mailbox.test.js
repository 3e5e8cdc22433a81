import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileChangesSync, formatDiffSync, parseLog, parseLogSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../../helpers/git.js';
import { cut, ofType, through } from '../../../helpers/streams.js';
import { ROOT, runNode, scratch } from '../../../helpers/tools.js';

const repository = new GitRepository();
const LIST = readFileSync(join(ROOT, 'test/fuzz/fixtures/list-mailbox.log'));
const HEADERS = 'From: Ann Lee <ann@example.org>\nDate: Tue, 5 Mar 2024 10:00:00 +0100\n';
const OWN = `From ${'a'.repeat(40)} Mon Sep 17 00:00:00 2001\n${HEADERS}Subject: [PATCH] Edit\n\n`;
const HUNK = '@@ -1 +1 @@\n-old\n+new\n';
const DIFF = `--- a/words\n+++ b/words\n${HUNK}`;

const rowsOf = (input, options) => fileChangesSync(parseLogSync(input, options));

/** What git makes of each mail that has a diff. */
function readByGit(mailbox) {
  const folder = scratch();
  repository.feed(mailbox, 'mailsplit', '-b', `-o${folder}`);
  return readdirSync(folder).flatMap((name) => {
    const info = repository.feed(readFileSync(join(folder, name)), 'mailinfo', 'message', 'patch');
    if (!/^@@ /m.test(readFileSync(join(repository.path, 'patch'), 'latin1'))) return [];
    const field = (key) => new RegExp(`^${key}: (.*)`, 'm').exec(info)[1];
    const files = repository.git('apply', '--numstat', 'patch').toString();
    return [[field('Author'), field('Email'), Date.parse(field('Date')), field('Subject'), files]];
  });
}

function readByUs(mailbox) {
  const rows = rowsOf(mailbox);
  return ofType(parseLogSync(mailbox), 'revision').map(({ id, creator, email, date, summary }) => {
    const own = rows.filter((row) => row.id === id);
    const files = own.map(({ added, deleted, path }) => `${added}\t${deleted}\t${path}\n`).join('');
    return [creator, email, Date.parse(date), summary, files];
  });
}

t.test("a list's mailbox is read as git reads it", async (t) => {
  const expected = readByGit(LIST);
  t.equal(expected.length, 7);
  t.strictSame(readByUs(LIST), expected);
  t.strictSame(readByUs(LIST.toString('latin1').replaceAll('\n', '\r\n')), expected, 'with CRLF');
  const events = parseLogSync(LIST);
  t.strictSame(await through(cut(LIST, [1, 40]), parseLog()), events);
  t.match(ofType(events, 'revision'), [
    {
      id: /^1@example.org$/,
      body: /^Why\.\n\nSigned-off-by: Ann Lee <ann@example.org>$/,
      notes: /^Since v1: shorter\.$/,
      totals: { files: 1, added: 1, deleted: 1 },
    },
    { body: /^Déjà vu, on one line\.$/ },
    { body: /^Привет$/ },
  ]);
  t.match(
    ofType(events, 'text').map(({ text }) => text),
    [/^Two edits\n\nA cover/, /^Re: Use the new word\n\n> diff --git/],
    'a cover letter and a reply are text',
  );
});

t.test('authors, subjects and dates of a lone mail', async (t) => {
  for (const headers of [
    'From: ann@example.org (Ann Lee)',
    'from: "Lee, Ann \\"A\\"" <ann@example.org>',
    'From: ann@example.org',
    'From: Ann (at \\(home\\))\n\tLee <ann@example.org> (work)',
    'From: Ann Lee <ann>',
    'From: "ann@example.org" <ann@example.org>',
    'From: =?ISO-2022-JP?B?GyRCOzNFRBsoQg==?= <yamada@example.org>',
    'Subject: Re: [list] [PATCH v2\n 1/2] RE: a\t b [c]',
    'Date: Fri, 1 Mar 2024 10:00:00 EST',
    'Date: 1 mar 24 10:00 +0530 (India Standard Time)',
  ]) {
    const mail = `Received: by example.org\n${HEADERS}Subject: Edit\n${headers}\n\n${DIFF}`;
    t.strictSame(readByUs(mail), readByGit(mail), headers);
  }
  const undated = parseLogSync(`From: a@example.org\nDate: Monday\n\n${DIFF}`)[0];
  t.has(undated, { id: '', date: null, headers: [{ name: 'Date', value: 'Monday' }] });
  t.has(parseLogSync(`From: ann at example.org (Ann Lee)\n\n${DIFF}`)[0], {
    creator: 'Ann Lee',
    email: 'ann@example.org',
  });
});

t.test('format-patch with attachments and charsets', async (t) => {
  repository.commit('Start', { f: 'a\n' });
  repository.commit('日本語\n\n本文', { f: 'b\n', 'g/h': 'c\n' }, '--author=山田 <y@example.org>');
  const read = (...flags) => {
    const events = parseLogSync(repository.git('format-patch', '--stdout', '-1', ...flags));
    const [{ summary, body }] = events;
    return [summary, body, fileChangesSync(events), formatDiffSync(events).toString()];
  };
  for (const flag of ['--attach', '--inline', '--encoding=ISO-2022-JP', '--encoding=EUC-JP']) {
    t.strictSame(read(flag), read(), flag);
  }
  t.match(read('--zero-commit', '--thread')[2][0].id, /\.git\.committer@example\.org$/);
});

t.test("a diff that is not in git's format", async (t) => {
  const stale =
    '---\n words | 9 +++++++++\n 1 file changed, 9 insertions(+)\n create mode 100644 words\n\n';
  for (const body of [
    `Why.\n\n${DIFF}`,
    `Why.\n${stale}${DIFF}`,
    `Why.\n--- a remark\nIndex: pkg/words\n${'='.repeat(67)}\n--- pkg.orig/words\n+++ pkg/words\n${HUNK}`,
    `diff -u a/words.orig b/words\n--- a/words.orig\t2024-03-05\n+++ b/words\t2024-03-06\n${HUNK}`,
    `--- words\n+++ words.new\n${HUNK}`,
  ]) {
    const row = { path: 'words', oldPath: null, status: 'modified', added: 1, deleted: 1 };
    t.has(rowsOf(OWN + body), [row], JSON.stringify(body.slice(0, 30)));
  }
  const two = `${OWN}${DIFF}\nAnd:\n\n--- /dev/null\n+++ b/new\n@@ -0,0 +1 @@\n+x\n`;
  t.has(rowsOf(two), [{ path: 'words' }, { path: 'new', status: 'added' }]);
  t.has(rowsOf(two, { paths: ['new'] }), [{ path: 'new' }]);
  const context = '*** a/words\n--- b/words\n***************\n*** 1 ****\n! old\n';
  t.throws(() => parseLogSync(OWN + context), { message: /context diff/ });
});

t.test('damage costs one mail', async (t) => {
  const text = LIST.toString('latin1');
  const damaged = Buffer.from(text.replace('-old\n+new\n', '-old\n'), 'latin1');
  t.throws(() => parseLogSync(damaged), { name: 'RevstreamError' });
  const events = parseLogSync(damaged, { onError: 'emit' });
  t.same([ofType(events, 'revision').length, ofType(events, 'problem').length], [7, 1]);
  const part = (depth) => `Content-Type: multipart/mixed; boundary=b${depth}\n\n--b${depth}\n`;
  const nested = HEADERS + Array.from({ length: 40 }, (_, depth) => part(depth)).join('');
  t.throws(() => parseLogSync(nested), { code: 'LIMIT_EXCEEDED' });
  const endless = `${HEADERS}Content-Transfer-Encoding: base64\n\n${'eHh4\n'.repeat(99)}`;
  t.throws(() => parseLogSync(endless, { maxLineLength: 200 }), { code: 'LIMIT_EXCEEDED' });
});

t.test('the MIME libraries load only when a mail needs them', async (t) => {
  const program = `
    import { createRequire } from 'node:module';
    import { parseLogSync } from 'revstream/log';
    for (const header of ['Content-Type: text/plain; charset=UTF-8', 'Content-Transfer-Encoding: quoted-printable']) {
      parseLogSync('From: a@example.org\\n' + header + '\\n\\nText\\n');
      console.log(Object.keys(createRequire(process.cwd()).cache).join().match(/lib(mime|qp)(?=\\.js)/g));
    }`;
  const { stdout } = runNode(['--input-type=module', '-e', program], { cwd: ROOT });
  t.equal(stdout, "null\n[ 'libqp' ]\n");
});
