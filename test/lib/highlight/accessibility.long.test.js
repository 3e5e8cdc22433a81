// Every kind of page under axe-core, with every colour on every ground.
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { highlight, parseDiffSync, PpiHtml, renderDiffPageSync, renderHtmlSync } from 'revstream';
import t from 'tap';
import { axeViolations, openTab } from '../../helpers/browser.js';
import { GitRepository } from '../../helpers/git.js';
import { needs, revstream, runProgram } from '../../helpers/tools.js';

const SAMPLE = readFileSync(new URL('fixtures/page.diff', import.meta.url), 'utf8');
const MERGE = `diff --cc m\nindex 1,2..3\n--- a/m\n+++ b/m\n@@@ -1,2 -1,2 +1,2 @@@\n  a\n- b\n -c\n++e\n`;
const CUT = '--- a\n+++ a\n@@ -1,5 +1,5 @@\n-x\n+y\n';

const SAME = 'keep(all, of, these, words, so, that, the, two, lines, are, paired, as, one, edit);';
const OLD = `${SAME} use A; sub f { my $x = length "a\\n" x 1 } # one\n`;
const NEW = `${SAME} no B; sub g { our $y = chomp "b\\t" x 2 } # two\n`;

t.test('no page has a violation', needs('chromium', 'git', 'vim'), async (t) => {
  const repository = new GitRepository();
  repository.commit('First', { 'a.pl': `${OLD}1;\n`, gone: 'x\n' });
  repository.commit('Second\n\nWhy', { 'a.pl': `${NEW}1;\n`, gone: null, 'yarn.lock': 'x\n' });
  repository.commit('', { 'b.c': 'int x;\n' });
  repository.write({ 'b.c': 'int x;\nint y;\n' });
  const diffPage = (diff, options) =>
    renderDiffPageSync(parseDiffSync(diff, { lenient: true }), options);
  const annotated = (...args) =>
    revstream(['annotate', '--format', 'html', ...args], { cwd: repository.path }).stdout;
  const commit = diffPage(repository.git('show', '--stat', '-p', 'HEAD~'));
  t.equal(new Set(commit.match(/(?<=<mark>(?:(?!<\/mark>).)*)syntax_\w+/g)).size, 9);

  const pages = {
    commit,
    log: diffPage(repository.git('log', '-p', '--decorate'), { sideBySide: true }),
    diff: diffPage(SAMPLE + MERGE + CUT, { title: 'Sample' }),
    empty: diffPage(''),
    uncoloured: renderHtmlSync(parseDiffSync(SAMPLE), { page: true }),
    'annotated file': annotated('a.pl', '--commit-url', 'https://example.org/'),
    'annotated tree': annotated('--commit-url', 'https://example.org/'),
    source: await text(highlight(OLD, { format: 'html', page: true })),
    'PPI::HTML': new PpiHtml({ page: true, lineNumbers: true }).html(OLD),
    'text-vimcolor': runProgram('text-vimcolor', ['--format', 'html', '--full-page', 'a.pl'], {
      cwd: repository.path,
    }).stdout,
  };
  const tab = await openTab(t);
  for (const [name, html] of Object.entries(pages)) {
    t.same(await axeViolations(tab, html), [], name);
  }
  t.match(await axeViolations(tab, commit.replace(/ aria-label=".*?"/, '')), [/link-name/]);
});
