/* global document, getComputedStyle, getSelection, window */
import { text } from 'node:stream/consumers';
import { highlight, parseDiffSync, renderAnnotatedPage, renderDiffPageSync } from 'revstream';
import t from 'tap';
import { axeViolations, openTab, savePage } from '../../helpers/browser.js';
import { HOSTILE } from '../../helpers/markup.js';
import { through } from '../../helpers/streams.js';
import { needs } from '../../helpers/tools.js';

const LINES = ['', 'my $x = 1;', '', '', `\t# ${HOSTILE}`, `# ${'long'.repeat(90)}`, '', 'exit;'];
const SOURCE = `${LINES.join('\n')}\n`;
const DIFF = `--- a.pl\n+++ a.pl\n@@ -1,2 +1,9 @@\n same\n-my $x = 2;\r\n${LINES.map((line) => `+${line}\n`).join('')}@@ -9,2 +16,2 @@\n-old\n+new\n end\n`;
const [OLD_SIDE, NEW_SIDE] = ['same\nmy $x = 2;\nold\nend', `same\n${SOURCE}new\nend`];
const BOTH_SIDES = `same\nmy $x = 2;\n${SOURCE}old\nnew\nend`;

const revision = (id, date) => ({ id, date, summary: HOSTILE, creator: HOSTILE, email: HOSTILE });
const old = revision('0123456789abcdef', '2005-01-01T00:00:00Z');
const recent = revision(HOSTILE, '2020-01-01T00:00:00Z');
const ORIGINS = [old, old, old, recent, old, null, null, recent];
const annotations = (path) =>
  LINES.map((text, at) => ({
    type: 'annotation',
    path,
    line: at + 1,
    text,
    revision: ORIGINS[at],
    ...(at === 6 && { uncommitted: true }),
  }));

async function makePages() {
  const options = { page: true, title: HOSTILE };
  const notice = { type: 'notice', code: 'HISTORY_CUT', message: HOSTILE };
  const annotated = [...annotations(`${HOSTILE}.pl`), notice, ...annotations('other.c')];
  const [file, ...rest] = parseDiffSync(DIFF);
  const log = [
    { type: 'revision', ...recent, body: HOSTILE },
    { ...file, newPath: `${HOSTILE}.pl` },
    ...rest,
  ];
  return {
    annotated: (await through(annotated, renderAnnotatedPage(options))).join(''),
    source: await text(highlight(SOURCE, { ...options, format: 'html', lineNumbers: true })),
    diff: renderDiffPageSync(log, options),
    sides: renderDiffPageSync(log, { ...options, sideBySide: true }),
  };
}

/** Selects from the first row of the first file to its last, copies, and pastes. */
async function copyCode(page) {
  await page.evaluate(() => {
    const rows = document.querySelector('.file, .source').querySelectorAll('.row');
    const last = rows[rows.length - 1];
    getSelection().setBaseAndExtent(rows[0], 0, last, last.childNodes.length);
  });
  return copySelection(page);
}

async function copySelection(page) {
  await page.keyboard.press('ControlOrMeta+C');
  await page.evaluate(() => document.body.appendChild(document.createElement('textarea')).focus());
  await page.keyboard.press('ControlOrMeta+V');
  return (await page.inputValue('textarea')).replace(/\n$/, '');
}

const styleOf = (page, selector, property) =>
  page
    .locator(selector)
    .evaluateAll(
      (elements, name) => elements.map((element) => getComputedStyle(element)[name]),
      property,
    );

t.test('the pages in Chromium', needs('chromium'), async (t) => {
  const pages = await makePages();
  const urls = Object.fromEntries(
    Object.entries(pages).map(([name, html]) => [name, savePage(html)]),
  );
  const page = await openTab(t);
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));

  for (const [name, url] of Object.entries(urls)) {
    await t.test(name, async (t) => {
      requests.length = 0;
      await page.goto(url);
      t.same(requests, [url], 'it is self-contained');
      t.equal(await page.evaluate(() => window.ran), undefined, 'hostile text is not run');
      t.equal(await page.locator('script, img').count(), 0);
      t.match(await page.innerText('main'), '<script>window.ran=1</script>', 'it is shown');

      const backgrounds = [];
      for (const colorScheme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme });
        const [colour] = await styleOf(page, 'body', 'backgroundColor');
        backgrounds.push(Number(/\d+/.exec(colour)) > 128);
      }
      t.same(backgrounds, [true, false], 'light and dark');

      for (const width of [360, 1280]) {
        await page.setViewportSize({ width, height: 700 });
        await page.reload();
        const right = await page.evaluate(() => {
          const range = document.createRange();
          range.selectNodeContents(document.querySelector('code'));
          return Math.max(
            document.documentElement.scrollWidth,
            range.getBoundingClientRect().right,
          );
        });
        t.equal(right, width, `nothing sticks out at ${width}px`);
        const diffs = { diff: BOTH_SIDES, sides: width > 800 ? NEW_SIDE : BOTH_SIDES };
        const expected = diffs[name] ?? SOURCE.slice(0, -1);
        t.equal(await copyCode(page), expected, 'copying gives the code and no gutter');
      }
      t.same(await axeViolations(page, pages[name]), [], 'axe-core finds nothing');
    });
  }

  await t.test('two columns are level, and each is selected alone', async (t) => {
    const boxOf = (id) => page.locator(`#F1-${id}`).boundingBox();
    for (const [first, last, expected] of [
      ['L1', 'L10', OLD_SIDE],
      ['R1', 'R17', NEW_SIDE],
    ]) {
      await page.goto(urls.sides);
      const [from, to] = [await boxOf(first), await boxOf(last)];
      await page.mouse.move(from.x + 74, from.y + 10);
      await page.mouse.down();
      await page.mouse.move(to.x + 300, to.y + 10, { steps: 3 });
      await page.mouse.up();
      t.equal(await copySelection(page), expected);
    }
    t.equal((await boxOf('L2')).y, (await boxOf('R3')).y, 'an edited line is beside its old self');
    t.equal((await boxOf('L10')).y, (await boxOf('R17')).y, 'also below a line that wraps');
    await page.click('#F1-L9 > a');
    t.equal(await page.textContent(':target'), 'old\n');
    const shown = await page
      .locator('.line_end')
      .evaluateAll((ends) => ends.map((end) => getComputedStyle(end, '::before').content));
    t.same(shown, ['"CRLF"', '"LF"']);
  });

  await t.test('a file folds, and a link into a closed one lands', async (t) => {
    const large = `--- b\n+++ b\n@@ -0,0 +1,1600 @@\n${'+x\n'.repeat(1600)}`;
    const url = savePage(renderDiffPageSync(parseDiffSync(DIFF + large)));
    const isInView = (id) =>
      page.locator(id).evaluate((row) => {
        const { x, y } = row.getBoundingClientRect();
        return row.contains(document.elementFromPoint(x + 200, y + 10));
      });
    await page.goto(url);
    t.same([await isInView('#F1-R1'), await page.isVisible('#F2-R1')], [true, false]);
    await page.click('#F1 h2');
    t.notOk(await page.isVisible('#F1-R1'));
    t.match(await page.innerText('#F1'), /^a\.pl\s+\+9 −2$/, 'its name and counts stay');
    await page.goto(`${url}#F1-R17`);
    t.ok(await isInView('#F1-R17'), 'from within the page');
    await page.goto('about:blank');
    await page.goto(`${url}#F2-R1200`);
    t.ok(await isInView('#F2-R1200'), 'from outside');
  });

  await t.test('a line that wraps keeps its indentation', async (t) => {
    const line = `\t  f(${'word, '.repeat(40)});`;
    const events = parseDiffSync(`--- a.pl\n+++ a.pl\n@@ -0,0 +1 @@\n+${line}\n`);
    const source = (options) => text(highlight(line, { format: 'html', page: true, ...options }));
    for (const html of [
      renderDiffPageSync(events),
      await source(),
      await source({ lineNumbers: true }),
    ]) {
      await page.goto(savePage(html));
      for (const width of [400, 1280]) {
        await page.setViewportSize({ width, height: 700 });
        const columns = await page.evaluate(() => {
          const first = document.querySelector('.syntax_funcdef').getBoundingClientRect();
          const range = document.createRange();
          range.selectNodeContents(document.querySelector('.row, .indented').lastChild);
          const last = [...range.getClientRects()].findLast(({ width }) => width > 0);
          return (last.x - first.x) / first.width;
        });
        t.equal(Math.round(columns), 2, 'the rest starts two columns further in');
      }
      await page.evaluate(() => getSelection().selectAllChildren(document.querySelector('code')));
      t.equal(await copySelection(page), line, 'it is copied as one line');
    }
  });

  await t.test('the annotated page has links, colours and a gutter', async (t) => {
    await page.goto(urls.annotated);
    await page.click('#L2 .line_number');
    t.equal(await page.textContent(':target'), 'my $x = 1;');
    t.equal(await page.textContent('#L2 .syntax_keyword'), 'my');
    const colours = await styleOf(page, '#F1 .gutter', 'borderRightColor');
    t.equal(colours[0], colours[2], 'one colour for one revision');
    t.equal(new Set(colours).size, 4, 'old, recent, unknown and uncommitted differ');
    t.match(
      await page.innerText('#F1'),
      /2005-01-01.*01234567.*Origin unknown.*Not committed yet/s,
    );
    t.ok(await page.isVisible('.note'));
    await page.click('.index summary');
    await page.click('.index a >> text=other.c');
    t.equal(await page.textContent(':target h2'), 'other.c');
  });
});
