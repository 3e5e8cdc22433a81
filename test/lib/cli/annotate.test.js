import { join } from 'node:path';
import { annotatePath, renderAnnotatedPage, renderHtml } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { long } from '../../helpers/long.js';
import { revstream, scratch } from '../../helpers/tools.js';

const repo = new GitRepository();
const first = repo.commit('Start </pre><script>', {
  'lib/a.pl': 'my $a = "é";\n',
  'lib/b': '\x1b[31m\n',
  picture: '\0',
});
repo.commit(
  'More',
  { 'lib/a.pl': 'my $a = "é";\nprint $a;\nexit;\n' },
  '--author=Other <other@example.org>',
);
repo.write({ 'lib/a.pl': 'my $a = "é";\nprint $a;\nexit;\n# later\n' });
const run = (...args) => revstream(['annotate', ...args], { cwd: repo.path });

t.test('text is the default, and escapes in a file are shown', async (t) => {
  const { stdout, stderr, status } = run('lib');
  t.same([status, stderr], [0, '']);
  t.match(
    stdout,
    new RegExp(`^lib/a.pl\n${first.slice(0, 8)} +Test Author +2024-03-05 +1  my \\$a = "é";\n`),
  );
  t.match(stdout, /\nNot committed yet +4 {2}# later\n\nlib\/b\n.* 1 {2}\^\[\[31m\n$/);
});

t.test('ndjson is the annotation events, and notices go to stderr', async (t) => {
  const { stdout, stderr, status } = run('--format', 'ndjson');
  const events = await annotatePath(repo.path).toArray();
  const annotations = events.filter(({ type }) => type === 'annotation');
  t.equal(stdout, annotations.map((event) => `${JSON.stringify(event)}\n`).join(''));
  t.same([status, stderr], [0, 'revstream: picture is binary; skipped\n']);
});

t.test('paths start at the root, wherever the command runs', async (t) => {
  const { stdout } = revstream(['annotate', 'a.pl'], { cwd: join(repo.path, 'lib') });
  t.equal(stdout, run('lib/a.pl').stdout);
});

t.test('html is one highlighted page', async (t) => {
  const { stdout } = run('lib/a.pl', '--format', 'html');
  t.match(stdout, /^<!DOCTYPE html>.*<title>lib\/a.pl<.*class="syntax_.*<\/html>\n$/s);
  t.notMatch(stdout, '<script>');
});

t.test('--commit-url links each revision, and stays text', async (t) => {
  const page = (template) => run('lib/b', '--format=html', '--commit-url', template);
  t.match(
    page('https://example.org/{id}?a="<&').stdout,
    `<a href="https://example.org/${first}?a=&quot;&lt;&amp;">`,
  );
  t.match(page('../commit/').stdout, `<a href="../commit/${first}">${first.slice(0, 8)}</a>`);
  t.match(page(' JavaScript:alert({id})'), {
    status: 2,
    stdout: /^$/,
    stderr: /commitUrl must be/,
  });
  for (const render of [renderHtml, renderAnnotatedPage]) {
    const html = await annotatePath(repo.path)
      .pipe(render({ commitUrl: '/c/%s.html' }))
      .toArray();
    t.match(html.join(''), `<a href="/c/${first}.html">Start &lt;/pre&gt;&lt;script&gt;</a>`);
  }
});

long.test('the flags of git blame', async (t) => {
  const repo = new GitRepository();
  repo.commit('1', { '.mailmap': 'Mapped <author@example.org>\n', f: 'a\n' });
  repo.git('checkout', '-qb', 'topic');
  repo.write({ list: repo.commit('2', { f: ' a\n' }) });
  repo.git('checkout', '-q', 'main');
  repo.git('merge', '-q', '--no-ff', '-m', 'merge', 'topic');
  const writer = (...flags) => {
    const { stdout } = revstream(['annotate', 'f', '--format=ndjson', ...flags], {
      cwd: repo.path,
    });
    const { summary, creator } = JSON.parse(stdout).revision;
    return `${summary} ${creator}`;
  };
  t.equal(writer(), '2 Mapped');
  t.equal(writer('--first-parent', '--no-mailmap'), 'merge Test Author');
  t.equal(writer('-w'), '1 Mapped');
  t.equal(writer('--ignore-rev', 'topic', '--ignore-rev', 'main'), '1 Mapped');
  t.equal(writer('--ignore-revs-file', 'list'), '1 Mapped');
});

t.test('a whole tree needs no temporary folder', async (t) => {
  const env = { TMPDIR: join(scratch(), 'absent') };
  const { stdout, status } = revstream(['annotate'], { cwd: repo.path, env });
  t.same([status, stdout], [0, run().stdout]);
});

t.test('--summary', async (t) => {
  t.equal(
    run('--summary', 'lib').stdout,
    `lib/a.pl: 4 lines
       2  50.0%  Other <other@example.org>
       1  25.0%  Test Author <author@example.org>
       1  25.0%  (not committed yet)

lib/b: 1 line
       1 100.0%  Test Author <author@example.org>

Total: 5 lines
       2  40.0%  Other <other@example.org>
       2  40.0%  Test Author <author@example.org>
       1  20.0%  (not committed yet)
`,
  );
  const total = run('--summary', '--format=ndjson', '--revision', first)
    .stdout.trim()
    .split('\n')
    .at(-1);
  t.has(JSON.parse(total), { type: 'authors', path: null, lines: 2, uncommitted: 0 });
});

t.test('failures and help', async (t) => {
  t.match(run('absent'), {
    status: 1,
    stdout: /^$/,
    stderr: /^revstream: absent: there is no file/,
  });
  t.match(run('absent', '--format=html'), { status: 1, stdout: /^$/ });
  t.match(run(scratch()), { status: 1, stderr: /not in a git repository or an Arch tree/ });
  t.match(run('--summary', '--format=html'), { status: 2 });
  t.match(run('--encoding=klingon'), { status: 2 });
  t.match(revstream(['annotate'], { cwd: repo.path, env: { PATH: '' } }), {
    status: 1,
    stderr: /git was not found/,
  });
  t.match(run('--help').stdout, /Examples:\n {2}revstream annotate/);
});
