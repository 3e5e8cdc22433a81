import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import {
  parseDiffSync,
  renderAnnotatedPage,
  renderAnsiSync,
  renderDiffAnsi,
  renderDiffAnsiSync,
  renderDiffPage,
  renderDiffPageSync,
  renderHtmlSync,
} from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { ansiText, HOSTILE, htmlText, readXml, spansOf } from '../../helpers/markup.js';
import { through } from '../../helpers/streams.js';
import { needs, programPath, runNode } from '../../helpers/tools.js';

const SAMPLE = readFileSync(new URL('fixtures/page.diff', import.meta.url), 'utf8');

const pageOf = (diff, options) => renderDiffPageSync(parseDiffSync(diff), options);
const all = (html, pattern) => Array.from(html.matchAll(pattern), (match) => match[1]);
const marksOf = (html) => all(html, /<mark>(.*?)<\/mark>/g).map(htmlText);
const endsOf = (html) => all(html, /class="line_end" data-shown="(.*?)"/g);
const rowsOf = (html) => all(html, /<\/a>(.*)\n<\/span>/g).map(htmlText);
const colouredIn = (html, role) =>
  spansOf(html).flatMap(([text, name]) => (name === `syntax_${role}` ? text.trim() : []));

/** A hunk of these lines, each with its sign. */
function hunk(lines, start = 1) {
  const count = (absent) => lines.filter((line) => line[0] !== absent).length;
  return `@@ -${start},${count('+')} +${start},${count('-')} @@\n${lines.join('\n')}\n`;
}
const fileOf = (path, ...hunks) => `--- ${path}\n+++ ${path}\n${hunks.join('')}`;
const marks = (...lines) => marksOf(pageOf(fileOf('a', hunk(lines))));
const numbered = (length, line) => Array.from({ length }, (_, at) => line(at));

t.test('a page has colours, marks, line ends and headings', async (t) => {
  const page = pageOf(SAMPLE);
  t.same(marksOf(page), ['price', 'cost', '19', '07', '  ']);
  t.same(endsOf(page), ['CRLF', 'CRLF', 'LF', 'LF', 'No newline at end of file', 'LF']);
  t.match(colouredIn(page, 'keyword'), ['def', 'return']);
  t.same(colouredIn(page, 'comment'), ['# reduced rate']);
  t.same(all(page, /class="badge">(.*?)</g), ['binary', 'renamed', 'mode 100644 → 100755']);
  t.notMatch(page, /diff --git|ddaa8e5|\+\+\+/);
  t.equal(readXml(page).elements.filter(({ name }) => name === 'section').length, 7);
});

t.test('the command and the library give the same', async (t) => {
  const run = (...flags) =>
    runNode([programPath('revstream'), 'diff', ...flags], { input: SAMPLE });
  const streamed = async (stage) => (await through(parseDiffSync(SAMPLE), stage)).join('');
  t.equal(run('-f', 'html').stdout, pageOf(SAMPLE));
  const page = run('-f', 'html', '--side-by-side', '--title', '<T>').stdout;
  t.equal(page, await streamed(renderDiffPage({ sideBySide: true, title: '<T>' })));
  t.match(page, /<h1>&lt;T&gt;<.*class="sides"/s);
  t.equal(run('-f', 'ansi').stdout, await streamed(renderDiffAnsi()));
  t.match(run('--side-by-side'), { status: 2, stderr: /--side-by-side needs --format html/ });
});

t.test('a line too large to escape is an error, not a crash', async (t) => {
  const input = fileOf('a', hunk([`+${'\x01'.repeat(1e6)}`]));
  const args = ['--max-old-space-size=64', programPath('revstream'), 'diff', '-f', 'html'];
  t.match(runNode(args, { input }), { status: 1, stderr: /^revstream: escaping a line/ });
});

t.test('a fragment is the patch, unless sections are asked for', async (t) => {
  const events = parseDiffSync(SAMPLE);
  const tokenize = () => t.fail('a fragment is not coloured');
  t.equal(htmlText(renderHtmlSync(events, { tokenize, sideBySide: false })), SAMPLE);
  t.match(renderHtmlSync(events, { sideBySide: true }), /^<section.*class="sides"/s);
  t.match(pageOf(SAMPLE, { page: false }), /^<section.*syntax_keyword/s);
  t.same(rowsOf(pageOf(SAMPLE, { tokenize: () => [] })), rowsOf(pageOf(SAMPLE)));
});

t.test('whole words are marked', async (t) => {
  t.same(marks('-my $count = 1;', '+my $counter = 1;'), ['count', 'counter']);
  t.same(marks('-say "😀";', '+say "😁";'), ['😀', '😁']);
  t.same(marks('-价格是十元', '+价格是五元'), ['十', '五']);
  t.same(marks('-return $net;', '+return $n * $net;'), ['$n * ']);
  t.same(marks('-f(a)', '+f(a, b)'), [', b']);
  t.same(marks('-move(a, speed, b)', '+move(x, speed, y)'), ['a', 'b', 'x', 'y']);
  t.same(marks('-\tgo();', '+\t\tgo();'), ['\t']);
  t.same(marks('-        one thing', '+        quite another'), []);
  t.same(marks('-// Gone', '-open(file, 1);', '-close(it);', '+open(file, 2);'), ['1', '2']);
  const long = (word) => numbered(3000, (at) => (at % 1000 === 500 ? word : `w${at}`)).join(' ');
  t.same(marks(`-${long('x')}`, `+${long('y')}`), [...'xxxyyy']);
});

t.test('a large block is paired, however the hunk is cut', async (t) => {
  const line = (sign, value) => (at) => `${sign}set(key${at}, name${at}, ${value});`;
  const extra = numbered(300, (at) => `+# Remark ${at}`);
  const diff = fileOf(
    'a.py',
    hunk([...numbered(2500, line('-', 'off')), ...extra, ...numbered(2500, line('+', 'on'))]),
  );
  const page = pageOf(diff);
  t.same(marksOf(page), [...Array(2500).fill('off'), ...Array(2500).fill('on')]);
  t.ok(renderDiffPageSync(parseDiffSync(diff, { maxHunkLines: 7 })) === page);
});

t.test('a hunk too large to hold loses no line', async (t) => {
  const texts = numbered(60_000, String);
  const page = pageOf(fileOf('a', hunk(texts.map((text, at) => (at < 11_000 ? '-' : '+') + text))));
  t.ok(rowsOf(page).join() === texts.join());
  t.equal(all(page, /<div class="patch_line">(.*)/g).length, 1);
});

t.test('no text is lost or changed', async (t) => {
  const word = fc.constantFrom(
    'a',
    'if',
    ' ',
    '\t',
    '"',
    '/*',
    '*/',
    'é',
    '😀',
    '\u0301',
    '<',
    '1',
  );
  const line = fc
    .tuple(fc.constantFrom(...' +-'), fc.array(word))
    .map((all) => all.flat().join(''));
  const path = fc.constantFrom('a.c', 'a.pl', 'a.py', 'a');
  const isKept = (name, lines) => {
    const diff = fileOf(name, hunk(lines, 5));
    const texts = lines.map((text) => text.slice(1));
    const copies = lines.flatMap((text, at) => Array(text[0] === ' ' ? 2 : 1).fill(texts[at]));
    return (
      rowsOf(pageOf(diff)).join('\n') === texts.join('\n') &&
      rowsOf(pageOf(diff, { sideBySide: true }))
        .sort()
        .join('\n') === copies.sort().join('\n') &&
      ansiText(renderDiffAnsiSync(parseDiffSync(diff))) === diff
    );
  };
  const property = fc.property(path, fc.array(line, { minLength: 1 }), isKept);
  t.doesNotThrow(() => fc.assert(property, { seed: Number(process.env.SEED ?? 1) }));
  t.same(rowsOf(pageOf(fileOf('a.c', hunk([`+${HOSTILE}`])))), [HOSTILE]);
});

t.test('each side of each hunk is coloured alone', async (t) => {
  const page = pageOf(
    fileOf('a.pl', hunk(['-print "open', '+return;'], 5), hunk(['+return;'], 20)),
  );
  t.same(colouredIn(page, 'string'), ['"open']);
  const script = pageOf(fileOf('run', hunk([' #!/usr/bin/python', '+x']), hunk(['+pass'], 9)));
  t.same(colouredIn(script, 'keyword'), ['pass'], 'a #! line holds for later hunks');
});

t.test('a hunk may begin inside a comment', async (t) => {
  const keywords = (path, ...lines) => colouredIn(pageOf(fileOf(path, hunk(lines, 9))), 'keyword');
  t.same(keywords('a.c', "  * if it's so", '  */', '+break;'), ['break']);
  t.same(keywords('a.c', '  * if so,', '+ * do it'), []);
  t.same(keywords('a.py', '     if not.', '     """', '+    pass'), ['pass']);
  t.same(keywords('a.py', ' def f():', '     """', '+    if not.'), ['def']);
  t.same(keywords('a.sh', ' \tif x', " '", '+done'), ['done']);
  t.same(keywords('a.pm', " if it's so", ' ', ' =cut', '+my $x;'), ['my']);
});

t.test('a hunk of Perl may begin inside POD or a heredoc', async (t) => {
  const keywords = (heading, ...lines) => {
    const diff = fileOf('a.pm', hunk(lines, 9).replace('@@\n', `@@ ${heading}\n`));
    return colouredIn(pageOf(diff), 'keyword');
  };
  t.same(keywords('', ' Use it if you must,', '+or else not.'), [], 'prose');
  t.same(keywords('', ' L<Kiln>', '+  my $x;'), [], 'a formatting code');
  t.same(keywords('', '   my $x;', ' ', '+=head1 USE'), [], 'an example above a command');
  t.same(keywords('Kiln::Log - keeps notes', '+  my $x;'), [], 'an example below prose');
  t.same(keywords('', ' my $x;', '+=end testing'), [], 'the end of a region');
  t.same(keywords('sub fire {', '+  my $x;'), ['my']);
  t.same(keywords('Fires the kiln.', '+  my $x;', ' }'), ['my'], 'the lines outweigh the heading');
  t.same(keywords('', '+  my $x;', ' }', ' ', ' =item cool'), ['my'], 'code above a command');
  t.same(keywords('', '+use Kiln::Log', '   if => 1;'), ['use']);
  t.same(keywords('', " if it's so", ' EOT', '+my $x;'), ['my'], 'the end of a heredoc');
  t.same(keywords('', '+  my $x = <<EOT;', ' Use it if you must.'), ['my'], 'and its start');
});

t.test('each range of an annotated file is coloured as an excerpt', async (t) => {
  const texts = { 3: 'my $x = "open', 20: 'Use it if you must.', 40: 'our $y;' };
  const events = Object.entries(texts).map(([line, text]) => ({
    type: 'annotation',
    path: 'a.pm',
    line: Number(line),
    text,
    revision: null,
  }));
  const page = (await through(events, renderAnnotatedPage())).join('');
  t.same(colouredIn(page, 'keyword'), ['my', 'our']);
  t.same(colouredIn(page, 'comment'), [texts[20]]);
  t.equal(page.match(/<hr/g).length, 2, 'a rule shows each gap');
});

t.test('each line has its own link', async (t) => {
  const twice = fileOf('a', hunk([' a', '-b', '+c']), hunk([' a', '-b', '+c'])).repeat(2);
  const merge = `diff --cc m\nindex 1,2..3\n--- a/m\n+++ b/m\n@@@ -1,2 -1,3 +1,2 @@@\n  a\n- b\n -c\n -d\n++e\n`;
  for (const sideBySide of [false, true]) {
    const page = pageOf(twice + merge, { sideBySide });
    const ids = all(page, /<span class="row.*? id="(.*?)"/g);
    t.equal(new Set(ids).size, sideBySide ? 22 : 17);
    t.same(all(page, /<a href="#(F[^"]*-[^"]*)"/g), ids);
    t.same(all(page, /patch_del[^>]* data-markers="(.*?)"/g), ['- ', ' -', ' -']);
  }
});

t.test('text and notes stand outside the code', async (t) => {
  const diff = `Subject: <b>\n\n--- old/a\n+++ new/a\n@@ -1,5 +1,5 @@\n-x\n+y\n`;
  const page = renderDiffPageSync(parseDiffSync(diff, { lenient: true }));
  t.match(page, /class="between"><code>Subject: &lt;b&gt;.*old\/a → new\/a.*class="note"/s);
  t.match(pageOf(`--- a/x\n+++ b/x\n${hunk(['+y'])}`), '<h2>x</h2>');
  t.notMatch(all(page, /<code>(.*?)<\/code>/gs).join(''), 'class="note"');
});

t.test('deleted, generated and large files start closed', async (t) => {
  const foldsOf = (diff, options) =>
    all(renderDiffPageSync(parseDiffSync(diff, options)), /<section.*?>(.*)/g).map((top) =>
      [/^<(.*?)[=>]/.exec(top)[1], ...all(top, /class="badge.*?">(.*?)</g)].join(': '),
    );
  const added = (count, start) => hunk(Array(count).fill('+x'), start);
  t.same(foldsOf(fileOf('a', added(1500)) + fileOf('b', added(1))), [
    'details open',
    'details open',
  ]);
  t.same(foldsOf(fileOf('a', added(750), added(751, 2000))), ['details: large']);
  t.same(foldsOf(fileOf('a', hunk([`+${'x'.repeat(200_001)}`]))), ['details: large']);
  t.same(foldsOf(`--- a\n+++ /dev/null\n@@ -1 +0,0 @@\n-x\n`), ['details: deleted']);
  t.same(foldsOf(fileOf('web/yarn.lock', added(1))), ['details: generated']);
  t.same(foldsOf(fileOf('a.min.js', added(1))), ['details: generated']);
  const marked = (start) => fileOf('a', hunk([' // Made by gen. DO NOT EDIT.', '+x'], start));
  t.same(foldsOf(marked(1) + marked(40)), ['details: generated', 'details open']);
  t.same(foldsOf('Binary files a and b differ\n'), ['header: binary'], 'nothing to fold');
  const cut = fileOf('yarn.lock', '@@ -1,5 +1,5 @@\n-x\n+y\n');
  t.same(foldsOf(cut, { lenient: true }), ['details open'], 'a repair stays in view');
});

t.test('the rows of a large file leave before it ends', async (t) => {
  const stage = renderDiffPage();
  let page = '';
  stage.on('data', (text) => (page += text));
  const events = parseDiffSync(
    fileOf('a', ...numbered(40, (at) => hunk(Array(100).fill('+x'), at * 200 + 1))),
  );
  for (const event of events.slice(0, -1)) stage.write(event);
  await new Promise(setImmediate);
  t.ok(rowsOf(page).length > 3000);
  stage.destroy();
});

t.test('a commit above a diff is its heading', needs('git'), async (t) => {
  const repository = new GitRepository();
  repository.commit('Añ <b>\n\nWhy\n\ncommit 0123456789', { a: '1\n' });
  repository.commit('Second', { a: '2\n' });
  const git = (...args) => repository.git(...args);
  const textOf = (page) => all(page, /class="between"><code>(.*?)<\/code>/gs).join('');
  for (const command of [
    ['log', '-p', '--reverse'],
    ['log', '-p', '--reverse', '--stat', '--format=fuller', '--decorate'],
    ['log', '-p', '--reverse', '--format=raw'],
    ['format-patch', '--stdout', '--root'],
  ]) {
    const page = pageOf(git(...command));
    t.same(
      all(page, /<h([23]>.*?)</g),
      ['2>Añ &lt;b&gt;', '3>a', '2>Second', '3>a'],
      command.join(' '),
    );
    t.match(page, /<pre>Why\n\ncommit 0123456789<\/pre>/);
    t.notMatch(textOf(page), /Author|Subject|Why/);
  }
  t.same(all(pageOf(git('show', '--oneline')), /<h2>(.*?)</g), ['Second']);
  t.match(textOf(pageOf(git('show', '--stat', '-p'))), 'a | 2 +-', 'other text stays');
  t.match(
    textOf(pageOf(git('show', '--format=fuller'))),
    /^Commit: +Test Committer.*\nCommitDate: .*\n$/,
  );
  t.match(pageOf(git('show', '--date=relative')), /<h2>Second<.*<code>Date: .* ago\n<\/code>/s);
  const prose = 'commit 0123456 is to blame\nfor this.\n';
  t.equal(textOf(pageOf(prose + fileOf('a', hunk(['+x'])))), prose);
});

t.test('a terminal gets the patch with colours and marks', async (t) => {
  const events = parseDiffSync(SAMPLE);
  const text = renderDiffAnsiSync(events);
  t.equal(ansiText(text), SAMPLE.replaceAll('\r', '^M'));
  t.match(text, '\x1b[35mdef\x1b[0m');
  t.match(text, '\x1b[7;31m19\x1b[0m');
  t.match(text, '\x1b[7;32m07\x1b[0m');
  t.equal(renderDiffAnsiSync(events, { color: false }), SAMPLE);
  t.notMatch(renderAnsiSync(events), '\x1b[7;');
});
