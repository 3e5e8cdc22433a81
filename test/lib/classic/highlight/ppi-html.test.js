import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { PpiHtml } from 'revstream';
import { anyPerl } from '../../../helpers/perl.js';
import { seeded } from '../../../helpers/streams.js';
import { needs, scratch } from '../../../helpers/tools.js';

const CHARACTERS = { lt: '<', gt: '>', quot: '"', amp: '&' };
const textOf = (html) =>
  html.replace(/<[^>]*>/g, '').replace(/&(\w+);/g, (_, name) => CHARACTERS[name]);

/** The runs of each class, without the white space, which shows no colour. */
function runsOf(html) {
  const runs = [];
  for (const [, name, inner] of html.matchAll(/<span class="(\w+)">(.*?)<\/span>/gs)) {
    const text = textOf(inner).replace(/\s/g, '');
    if (runs.at(-1)?.name === name) runs.at(-1).text += text;
    else if (text !== '') runs.push({ name, text });
  }
  return runs;
}

const EVERY_CLASS = String.raw`#!/usr/bin/perl
package A::B; use strict; no warnings; use List::Util qw(max); require C;
BEGIN { our @list = (1, -2, 1.5, 1e3, 0x1f, 0b1, 017, v1.2.3, 1.2.3) }
sub f ($;$) :lvalue :tag(a b) { my $x = shift; return undef unless defined $x }  # note
LINE: for my $i (<F>, <$fh>, <*.c>) { next LINE if -e $i and -d _ } continue { local $_ }
if ($a) { @$b = %{$c}; $#$d = $#e; \&g; *h = $$i[0] } elsif (@_) { $! } else { $1 }
while (my $l = $o->m(key => 1, -flag => $h{k}, return => 2)) { $l->@* }
print 'a', "b $c[0] @{[ 1 ]}", q(c), qq(d), qx(e), ${'`f`'}, <<A, <<'B';
body $x
A
raw
B
/a+/i; m{b # c
}x; qr/c/; s{d} {f(1)}e; tr/a/b/; y/c/d/;

=pod

=cut

__END__
rest
`;

t.test('the classes are those of the original', needs('perl:PPI::HTML'), async (t) => {
  const original = (source, options = '') => {
    const program = `local $/; print PPI::HTML->new(${options})->html(\\<STDIN>)`;
    return execFileSync('perl', ['-MPPI::HTML', '-e', program], { input: source }).toString();
  };
  for (const source of [EVERY_CLASS, '1;\n__DATA__\nrows\n']) {
    t.same(runsOf(new PpiHtml().html(source)), runsOf(original(source)));
  }
  const source = 'my $x = "<a>";\nprint $x;';
  t.equal(new PpiHtml().html(source), original(source));
  t.equal(
    new PpiHtml({ colors: { symbol: 'red' } }).html(source),
    original(source, 'colors => { symbol => "red" }'),
  );
  t.equal(new PpiHtml({ lineNumbers: true }).html('1;\n2'), original('1;\n2', 'line_numbers => 1'));
});

t.test('line numbers are as wide as the last one', async (t) => {
  const lines = textOf(new PpiHtml({ lineNumbers: true }).html('1;\n'.repeat(10))).split('\n');
  t.same([lines[0], ...lines.slice(9)], [' 1: 1;', '10: 1;', '']);
});

t.test('a page, with colours over a stylesheet', async (t) => {
  const css = { body: { margin: '0' }, '.number': { color: 'blue', 'font-weight': 'bold' } };
  const highlighter = new PpiHtml({ page: true, css, colours: { number: 'red' } });
  const page = highlighter.html('\n1;\n');
  t.match(page, /^<!DOCTYPE html>[^]*<\/html>\n$/);
  t.match(page, 'body {\n\tmargin: 0;\n}\n.number {\n\tcolor: red;\n\tfont-weight: bold;\n}');
  t.match(page, '<pre>\n\n<span class="number">1</span><span class="structure">;</span>\n</pre>');
  t.equal(highlighter.css, css);
  t.equal(css['.number'].color, 'blue', 'the given rules are not changed');
  t.match(
    new PpiHtml({ page: true, css: '.pod { color: grey }', colors: { pod: 'red' } }).html(''),
    /\.pod \{ color: grey \}\n\.pod \{\n\tcolor: red/,
  );
});

t.test('source and styles stay text', async (t) => {
  const attack = '</style></pre><script>alert(1)</script>';
  const page = new PpiHtml({ page: true, colors: { pod: attack } }).html(`# ${attack}\x1b`);
  t.equal(page.match(/<\/style>|<\/pre>/g).length, 2);
  t.notMatch(page.slice(page.indexOf('</style>')), '<script');
  t.notMatch(page, '\x1b');
});

t.test('files, and bad input', async (t) => {
  const path = join(scratch(), 'old.pl');
  writeFileSync(path, Buffer.from('# caf\xe9', 'latin1'));
  t.equal(await new PpiHtml().htmlFile(path), '<span class="comment"># café</span>');
  await t.rejects(new PpiHtml().htmlFile(`${path}x`), { code: 'NOT_FOUND', path: `${path}x` });
  writeFileSync(path, Buffer.from([0x7f, 1, 2, 0, 0, 3]));
  await t.rejects(new PpiHtml().htmlFile(path), { code: 'BINARY_INPUT', path });
});

t.test('without its markup the output is the source, and each line is balanced', async (t) => {
  const isBalanced = (line) => !/<(?!br>)/.test(line.replace(/<span [^>]*>[^<]*<\/span>/g, ''));
  const property = fc.property(anyPerl, (source) => {
    const html = new PpiHtml().html(source);
    return textOf(html) === source && html.split('\n').every(isBalanced);
  });
  t.doesNotThrow(() => fc.assert(property, seeded(2000)));
});
