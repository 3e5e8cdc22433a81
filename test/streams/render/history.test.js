import {
  parseDiffSync,
  parseGitLogSync,
  renderAnsiSync,
  renderHtmlSync,
  renderXmlSync,
} from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import {
  ansiText,
  codeOfPage,
  HOSTILE,
  htmlText,
  readXml,
  spansOf,
  withCarets,
} from '../../helpers/markup.js';

const repository = new GitRepository();
const kept = 'one\ntwo\nthree\nfour\n';
repository.commit('First', { 'a.txt': 'x = old;\nsame\n', old: kept, crlf: 'a\r\n', gone: 'x\n' });
repository.commit(`Second <b>\n\n${HOSTILE}`, {
  'a.txt': `x = new;\nsame\n${HOSTILE}`,
  old: null,
  '<new>': kept,
  crlf: 'b\r\n',
  gone: null,
  binary: Buffer.of(0, 1),
});
const DIFF = repository.git('diff', '--binary', 'HEAD~').toString();
const named = (xml, name) => readXml(xml).elements.filter((element) => element.name === name);

t.test('removing the markup gives back a diff', async (t) => {
  const huge = `title\n--- a\n+++ b\n@@ -0,0 +1,9000 @@\n${'+a line of some length\n'.repeat(9000)}`;
  for (const diff of [DIFF, huge]) {
    const events = parseDiffSync(diff);
    t.equal(htmlText(renderHtmlSync(events)), diff);
    t.equal(ansiText(renderAnsiSync(events)), withCarets(diff));
    t.equal(renderAnsiSync(events, { color: false }), withCarets(diff));
  }
  t.equal(named(renderXmlSync(parseDiffSync(huge)), 'hunk').length, 1, 'pieces are one hunk');
});

t.test('the patch classes', async (t) => {
  const diff = '--- a\n+++ b\n@@ -1,2 +1,2 @@\n same\n--- x\n+++ y\n';
  t.same(spansOf(renderHtmlSync(parseDiffSync(diff))), [
    ['--- a', 'patch_orig'],
    ['+++ b', 'patch_mod'],
    ['@@ -1,2 +1,2 @@', 'patch_line'],
    ['--- x', 'patch_del'],
    ['+++ y', 'patch_add'],
  ]);
  t.match(
    renderAnsiSync(parseDiffSync(diff)),
    ' same\n\x1b[31m--- x\x1b[0m\n\x1b[32m+++ y\x1b[0m\n',
  );
});

t.test('a file without a saved header gets one', async (t) => {
  const file = { type: 'file', oldPath: null, newPath: 'a', status: 'added', binary: false };
  t.match(renderAnsiSync([file], { color: false }), /--- \/dev\/null\n\+\+\+ b\/a\n$/);
});

t.test('the page lists its files, up to a limit', async (t) => {
  const page = renderHtmlSync(parseDiffSync(DIFF), { page: true });
  t.match(page, /<summary>5 files.*\+3.*−3/);
  t.match(page, '<a href="#F1">old → &lt;new&gt;</a>');
  const many = parseDiffSync('--- a\n+++ a\n@@ -1 +1 @@\n-x\n+y\n'.repeat(2003));
  t.match(renderHtmlSync(many, { page: true }), /2,003 files.*and 3 more files/s);
});

t.test('revisions and their diffs', async (t) => {
  const events = parseGitLogSync(repository.git('log', '-p'));
  const text = ansiText(renderAnsiSync(events));
  t.match(text, `commit ${events[0].id}\nAuthor: Test Author <author@example.org>\n`);
  t.match(text, `    Second <b>\n\n    ${withCarets(HOSTILE)}\n\ndiff --git`);
  t.equal(withCarets(htmlText(renderHtmlSync(events))), text);
  t.match(renderHtmlSync(events, { page: true }), '<h2>Second &lt;b&gt;</h2>');

  const xml = renderXmlSync(events);
  t.match(named(xml, 'revision'), [{ attributes: { summary: 'Second <b>' }, text: HOSTILE }, {}]);
  t.match(named(xml, 'file')[0].attributes, {
    oldPath: 'old',
    newPath: '<new>',
    status: 'renamed',
  });
  t.match(named(xml, 'add')[1], { attributes: { newLine: '3', noNewline: 'true' }, text: HOSTILE });
  t.throws(() => renderXmlSync(events, { vocabulary: 'vim' }), { code: 'BAD_EVENT' });
});

t.test('annotations', async (t) => {
  const revision = (level, date) => ({
    id: `a@example.org/x--main--1--patch-${level}`,
    summary: `Change ${level}`,
    creator: 'Test Author',
    email: 'a@example.org',
    date,
  });
  const [old, recent] = [revision(1, '2005-01-01T00:00:00Z'), revision(2, '2006-01-01T00:00:00Z')];
  const rows = [
    ['a', 1, old],
    ['a', 2, old],
    ['a', 3, recent],
    ['a', 4, null],
    ['a', 5, null, true],
    ['b', 1, old],
    ['b', 9, old],
  ];
  const events = rows.map(([path, line, revision, uncommitted]) => ({
    type: 'annotation',
    path,
    line,
    text: `<${line}>`,
    revision,
    ...(uncommitted && { uncommitted }),
  }));
  events.splice(1, 0, { type: 'notice', code: 'HISTORY_CUT', message: 'a log is pruned' });

  const page = renderHtmlSync(events, { page: true });
  const { elements } = readXml(page);
  const withClass = (name) => elements.filter((e) => e.attributes.class?.split(' ')[0] === name);
  t.same(
    withClass('group').map(({ attributes }) => attributes.style ?? attributes.class),
    [
      '--age:1.00;--rows:2',
      '--age:0.00;--rows:1',
      'group unknown',
      'group uncommitted',
      '--age:0.00;--rows:1',
      '--age:0.00;--rows:1',
    ],
    'neighbours are grouped, but not across a gap',
  );
  t.same(
    withClass('row').map(({ attributes }) => attributes.id),
    ['L1', 'L2', 'L3', 'L4', 'L5', 'F2-L1', 'F2-L9'],
  );
  t.equal(withClass('gutter')[0].text, 'Change 1Test Author2005-01-01patch-1');
  const branched = {
    ...events[0],
    line: 2,
    revision: { ...old, id: old.id.replace('--1--', '--2--') },
  };
  t.match(renderHtmlSync([events[0], branched]), /"id">1--patch-1<.*"id">2--patch-1</s);
  t.equal(withClass('note')[0].text, 'a log is pruned');
  t.equal(htmlText(codeOfPage(page)), '<1>\n<2>\n<3>\n<4>\n<5>\n<1>\n<9>\n');

  t.same(ansiText(renderAnsiSync(events)).split('\n').slice(0, 7), [
    'a',
    'main--1--patch-1         Test Author      2005-01-01     1  <1>',
    '! a log is pruned',
    'main--1--patch-1         Test Author      2005-01-01     2  <2>',
    'main--1--patch-2         Test Author      2006-01-01     3  <3>',
    'Origin unknown                                           4  <4>',
    'Not committed yet                                        5  <5>',
  ]);

  const xml = renderXmlSync(events);
  t.match(named(xml, 'annotation')[4], { attributes: { uncommitted: 'true' }, text: '<5>' });
  t.equal(named(xml, 'revision').length, 5);
});

t.test('a year of more than four digits keeps its month and day', async (t) => {
  const date = '+052671-12-25T12:26:40Z';
  const revision = { id: 'abc', summary: '', creator: 'A', email: '', date };
  const events = [{ type: 'annotation', path: 'a', line: 1, text: 'x', revision }];
  t.match(renderHtmlSync(events), '<span class="date">+052671-12-25</span>');
});
