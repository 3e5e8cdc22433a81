import { once } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import {
  renderAnsi,
  renderAnsiSync,
  renderHtml,
  renderHtmlSync,
  renderXml,
  renderXmlSync,
  tokenizePerl,
  tokenizePerlSync,
} from 'revstream';
import t from 'tap';
import { ansiText, HOSTILE, htmlText, readXml, withCarets, xmlText } from '../../helpers/markup.js';
import { attempt, cut, seeded, through } from '../../helpers/streams.js';

const line = (...tokens) => ({
  type: 'line',
  number: 1,
  tokens: tokens.map(([kind, text]) => ({ kind, text })),
  eol: '\n',
});
const plain = (text) => [line(['Text', text])];
const SOURCE = 'my $s = "a<b"; # c\n';
const LINES = tokenizePerlSync(SOURCE);
const FACES = [
  ['renderHtml', renderHtml, renderHtmlSync],
  ['renderAnsi', renderAnsi, renderAnsiSync],
  ['renderXml', renderXml, renderXmlSync],
];

t.test('each output, exactly', async (t) => {
  t.equal(
    renderHtmlSync(LINES),
    '<span class="syntax_keyword">my</span> <span class="syntax_variable">$s</span> = ' +
      '<span class="syntax_string">&quot;a&lt;b&quot;</span>; <span class="syntax_comment"># c</span>\n',
  );
  t.equal(
    renderAnsiSync(LINES),
    '\x1b[35mmy\x1b[0m \x1b[33m$s\x1b[0m = \x1b[32m"a<b"\x1b[0m; \x1b[90m# c\x1b[0m\n',
  );
  t.equal(
    renderXmlSync([line(['Keyword', 'my'], ['Whitespace', ' '])], { filename: 'a&b' }),
    '<listing filename="a&amp;b"><line number="1"><Keyword>my</Keyword> </line>\n</listing>\n',
  );
  t.equal(renderAnsiSync(LINES, { color: false, lineNumbers: true }), `    1  ${SOURCE}`);
});

t.test('removing the markup gives back any lines', async (t) => {
  const kind = fc.constantFrom('Keyword', 'String', 'Quote', 'Whitespace', 'Text', 'Number');
  const unit = fc.constantFrom(...'a <>&"\'\t\0\x01\x1b\f;#é😀', '\rx', '&amp;', ']]>', '</span>');
  const tokens = fc.array(fc.record({ kind, text: fc.string({ unit, minLength: 1 }) }));
  const lines = fc.array(fc.record({ tokens, eol: fc.constantFrom('\n', '\r\n') }));
  const property = fc.property(lines, fc.boolean(), (parts, lineNumbers) => {
    const events = parts.map((part, at) => ({ type: 'line', number: at + 1, ...part }));
    const source = parts.map((part) => part.tokens.map(({ text }) => text).join('') + part.eol);
    const text = source.join('');
    return (
      htmlText(renderHtmlSync(events, { lineNumbers })) === text &&
      xmlText(`<a>${renderHtmlSync(events, { xhtml: true })}</a>\n`) === text &&
      xmlText(renderXmlSync(events)) === text &&
      xmlText(renderXmlSync(events, { vocabulary: 'vim' })) === text &&
      ansiText(renderAnsiSync(events)) === withCarets(text)
    );
  });
  t.doesNotThrow(() => fc.assert(property, seeded(200)));
});

t.test('the rarer controls', async (t) => {
  const text = '\x7f\x9b\u202e\ufffe\uffff\ud800';
  t.equal(xmlText(renderXmlSync(plain(text))), `${text}\n`);
  t.equal(htmlText(renderHtmlSync(plain(text))), `${text}\n`);
  t.equal(renderAnsiSync(plain('\x7f\x9b\u202e')), '^?<U+009B><U+202E>\n');
  t.equal(renderHtmlSync(plain('\x1b')), '<span class="control" data-shown="^[">&#27;</span>\n');
  const [root] = readXml(renderXmlSync([], { filename: 'a\x01\n"b' })).elements;
  t.equal(root.attributes.filename, 'a␁\n"b');
});

t.test('a caller chooses each style', async (t) => {
  const last = (style) => (_token, index, tokens) =>
    index === tokens.length - 1 ? style : undefined;
  const events = [line(['Keyword', 'a'], ['Keyword', 'b'])];
  t.equal(renderHtmlSync(events, { classOf: last('x"') }), 'a<span class="x&quot;">b</span>\n');
  t.equal(renderAnsiSync(events, { styleOf: last('1;4') }), 'a\x1b[1;4mb\x1b[0m\n');
  t.match(renderXmlSync(events, { elementOf: last('end') }), '>a<end>b</end><');
  t.throws(() => renderAnsiSync(events, { styleOf: last('red') }), { code: 'BAD_OPTION' });
  t.throws(() => renderXmlSync(events, { elementOf: last('a b') }), { code: 'BAD_OPTION' });
  t.throws(() => renderXml({ vocabulary: 'html' }), { code: 'BAD_OPTION' });
});

t.test('a page', async (t) => {
  const page = (options, events = LINES) =>
    readXml(renderHtmlSync(events, { page: true, ...options })).elements;
  const named = (elements, name) => elements.filter((element) => element.name === name);
  const hostile = page({ title: HOSTILE, stylesheetUrl: '"><x' });
  t.equal(named(hostile, 'title')[0].text, withCarets(HOSTILE));
  t.equal(named(hostile, 'link')[0].attributes.href, '"><x');
  t.same(named(hostile, 'style'), []);
  t.equal(named(hostile, 'code')[0].text, SOURCE);
  t.equal(named(page({ stylesheet: 'b {}' }), 'style')[0].text, '\nb {}');
  t.notMatch(renderHtmlSync([], { page: true, stylesheet: '</style><b>' }), '</style><b>');
  t.equal(named(page({}, []), 'main').length, 1, 'no input is still a page, and well-formed');
});

for (const [name, stage, sync] of FACES) {
  t.test(name, async (t) => {
    const source = SOURCE.repeat(2000);
    const output = await through(cut(source, [997]), tokenizePerl(), stage());
    t.equal(output.join(''), sync(tokenizePerlSync(source)), 'the two faces agree');

    const refusals = [
      [[Buffer.from('my $x')], /takes events, not text or bytes/],
      [[{ type: 'entry' }], /not "entry" events/],
      [[7], /not a value without a type/],
      [[{ type: 'line' }], /missing or wrong field/],
      [[{ type: 'line', tokens: ['a'], eol: '' }], /missing or wrong field/],
      [[...LINES, { type: 'text', text: '' }], /cannot mix line and text events/],
    ];
    for (const [input, message] of refusals) {
      t.match((await attempt(input, stage())).error, { code: 'BAD_EVENT', message });
    }

    const problem = { type: 'problem', code: 'LIMIT_EXCEEDED', message: 'too <long>', line: 3 };
    t.match(sync([problem, ...LINES]), /too (<|&lt;)long/, 'a problem is shown');
  });

  t.test(`${name} waits for a slow consumer`, async (t) => {
    let taken = 0;
    const endless = Readable.from(
      (function* () {
        for (; taken < 1e6; taken++) yield LINES[0];
      })(),
    );
    const renderer = endless.pipe(stage());
    const stuck = new Writable({ write: () => stuck.emit('written') });
    await once(renderer.pipe(stuck), 'written');
    await sleep(50);
    t.ok(taken < 10_000, `${taken} lines were taken`);
    endless.destroy();
  });
}
