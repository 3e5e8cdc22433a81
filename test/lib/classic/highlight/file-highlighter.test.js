import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FileHighlighter } from 'revstream';
import t from 'tap';
import { HOSTILE, htmlText, spansOf } from '../../../helpers/markup.js';
import { needs, runNode, scratch } from '../../../helpers/tools.js';

const C = `#include <a.h>\nint\nmain(void)\n{\n  /* a\n  ${HOSTILE} */ return "s" + 1;\n}\n`;
const highlight = (filters, ...file) => new FileHighlighter(filters).highlight(...file);
const classes = (html) => Object.fromEntries(spansOf(html));

t.test('instance gives the latest highlighter, or makes one', async (t) => {
  const first = FileHighlighter.instance(['none']);
  t.same(first.filters, ['none']);
  t.equal(FileHighlighter.instance(['internal']), first);
  const second = new FileHighlighter();
  t.equal(FileHighlighter.instance(), second);
  t.same(second.filters, existsSync('/usr/bin/enscript') ? ['enscript', 'internal'] : ['internal']);
});

t.test('internal uses exactly the eight classes', async (t) => {
  const perl = '#!/usr/bin/perl\nsub f { print "a", $x, 1 } # c\n';
  const html = await highlight(['internal'], 'script', perl);
  t.same(classes(html), {
    '#!/usr/bin/perl': 'syntax_special',
    sub: 'syntax_keyword',
    f: 'syntax_funcdef',
    print: 'syntax_builtin',
    '"a"': 'syntax_string',
    $x: 'syntax_vartype',
    1: 'syntax_constant',
    '# c': 'syntax_comment',
  });
  t.equal(htmlText(html), perl);
  t.equal(htmlText(await highlight(['internal'], 'a.c', C)), C);
});

t.test('the first filter that takes a file is used', async (t) => {
  const filters = ['internal(pm+c)', 'none(txt+py)', 'internal(:xml+py)'];
  const isMarked = async (name) => (await highlight(filters, name, '<a b="c"/>')).includes('<span');
  for (const name of ['a.pm', 'A.C', 'a.c.in', 'a.glade', 'a.htm'])
    t.ok(await isMarked(name), name);
  for (const name of ['a.txt', 'a.py', 'a.js', 'c']) t.notOk(await isMarked(name), name);
  t.equal(await highlight([], 'a.c', 'int <a>'), 'int &lt;a&gt;');
  for (const filter of ['vim', 'internal(pm', '']) {
    t.throws(() => new FileHighlighter([filter]), { code: 'BAD_OPTION' });
  }
});

t.test('a file is read only when there is no content', async (t) => {
  const path = join(scratch(), 'a.txt');
  await t.rejects(highlight(['none'], path), { code: 'NOT_FOUND', path });
  writeFileSync(path, Buffer.from('caf\xe9 <', 'latin1'));
  t.equal(await highlight(['none'], path), 'café &lt;');
  t.equal(await highlight(['none'], path, ''), '');
  await t.rejects(highlight(['none'], path, Buffer.of(1, 0, 0)), { code: 'BINARY_INPUT', path });
});

t.test('enscript', needs('enscript'), async (t) => {
  const html = await highlight(['enscript'], 'a.c', C);
  t.has(classes(html), {
    include: 'syntax_special',
    int: 'syntax_vartype',
    main: 'syntax_funcdef',
    '/* a': 'syntax_comment',
    return: 'syntax_keyword',
    '"s"': 'syntax_string',
  });
  t.equal(htmlText(html), C);

  const mono = await highlight(['enscript(mono)'], 'a.c', C);
  t.has(classes(mono), { int: 'syntax_keyword', '/* a': 'syntax_comment' });
  t.equal(htmlText(mono), C);

  const rust = ['a.rs', 'fn f() {}'];
  t.match(await highlight(['enscript', 'internal'], ...rust), '<span', 'no markup is a failure');
  t.equal(await highlight(['enscript(asis)', 'internal'], ...rust), rust[1]);
  t.equal(await highlight(['enscript(asis)', 'internal'], 'a.md', '# a'), '# a');
  t.equal(await highlight(['enscript(mono+h)'], 'a.c', 'int a;'), 'int a;');
});

t.test('without enscript, one warning and the next filter', async (t) => {
  const script = `
    import { FileHighlighter } from 'revstream';
    const highlighter = new FileHighlighter(['enscript', 'internal'], { onWarning: console.error });
    for (const name of ['a.c', 'b.c']) console.log(await highlighter.highlight(name, 'int'));`;
  const options = { cwd: import.meta.dirname, env: { PATH: scratch() } };
  const { stdout, stderr } = runNode(['--input-type=module', '-e', script], options);
  t.equal(stdout, '<span class="syntax_vartype">int</span>\n'.repeat(2));
  t.match(stderr, /^enscript was not found: .*\n$/);
});

t.test('filters are an array, and an extension may have its dot', async (t) => {
  t.throws(() => new FileHighlighter('internal'), { code: 'BAD_OPTION' });
  t.match(await highlight(['internal(.c)', 'none'], 'a.c', 'int a;'), 'syntax_vartype');
});

t.test("internal marks the comments that arch-perl's did", async (t) => {
  const files = {
    'a.conf': ['a = "b # c" #fff\n  ', '# one', '\nb = it"s ', '# two'],
    'de.po': ['', '#: a.c:1', '\nmsgid "# a"\n', '#~ msgid "b"'],
    'a.m4': ["define(`a', `$#') ", "dnl it's", '\n', '# two'],
    'configure.ac': ['', "dnl it's", '\nAC_INIT\n', '# two'],
    'a.y': ["%%\na: '\"' ", '/* one */', ' | "/*" ', '// two'],
    'a.l': ['%%\n["\'/*] \\" ', '/* one */', '\n"//" ', '// two'],
    'a.idl': ['', '/* one */', '\ninterface A {}; ', '// two'],
    'a.shtml': ['<p>', '<!--#echo var="a" -->'],
  };
  for (const [name, parts] of Object.entries(files)) {
    const spans = spansOf(await highlight(['internal'], name, parts.join('')));
    const comments = spans.filter(([, kind]) => kind === 'syntax_comment').map(([text]) => text);
    t.same(
      comments,
      parts.filter((_, at) => at % 2 === 1),
      name,
    );
  }
});
