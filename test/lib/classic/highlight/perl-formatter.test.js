import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import t from 'tap';
import { PerlFormatter, perlFormat, PERL_KEYWORDS } from 'revstream';
import { Editor } from '../../../../examples/editor.js';
import { anyPerl, perlSoup } from '../../../helpers/perl.js';
import { seeded } from '../../../helpers/streams.js';
import { needs, ROOT, runNode } from '../../../helpers/tools.js';

const KINDS = `Comment_Normal Comment_POD Directive Label Quote String Subroutine Variable_Scalar
  Variable_Array Variable_Hash Variable_Typeglob Character Keyword Builtin_Function Builtin_Operator
  Operator Bareword Package Number Symbol CodeTerm DATA Regex Format`.split(/\s+/);

const tags = (...names) =>
  Object.fromEntries(names.map((name) => [name, [`<${name}>`, `</${name}>`]]));
const ENTITIES = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };
const tagging = (options) =>
  new PerlFormatter({ formats: tags(...KINDS), substitutions: ENTITIES, ...options });

t.test('formats are looked for in order: general, full, short, DEFAULT', async (t) => {
  const formatter = new PerlFormatter();
  t.equal(formatter.formatString('$x'), '$x');
  for (const name of ['DEFAULT', 'Scalar', 'Variable_Scalar', 'Variable']) {
    formatter.setFormat(tags(name));
    t.equal(formatter.formatString('$x'), `<${name}>$x</${name}>`);
    t.equal(formatter.getStartFormat('Variable', 'Scalar'), `<${name}>`);
    t.equal(formatter.getEndFormat('Variable_Scalar'), `</${name}>`);
  }
  t.equal(new PerlFormatter({ formats: tags('B', 'C') }).getStartFormat('A', 'B', 'C'), '<C>');
});

t.test('setting and listing formats', async (t) => {
  const formatter = new PerlFormatter();
  formatter.setStartFormat({ Number: '[', Label: '{' });
  formatter.setEndFormat({ Number: ']' });
  t.same(formatter.getFormatNamesList(), ['DEFAULT', 'Number', 'Label']);
  t.same(formatter.getStartFormatValuesList(), ['', '[', '{']);
  t.same(formatter.getEndFormatValuesList(), ['', ']', '']);
  t.throws(() => formatter.setFormat({ Number: '[]' }), { code: 'BAD_OPTION' });
});

t.test('stable formats nest and close at each line end; unstable ones never nest', async (t) => {
  const formatter = new PerlFormatter({ formats: { String: ['(', ')'], Variable: ['[', ']'] } });
  const source = '"a $b\n$c d" . /e+/';
  t.equal(formatter.unstable(), false);
  t.equal(formatter.formatString(source), '"(a [$b])\n([$c] d)" . /(e+)/');
  t.equal(formatter.unstable(true), true);
  t.equal(formatter.formatString(`;${source}`), ';"(a )[$b]\n[$c]( d)" . /(e)(+)/');
});

t.test('substitutions', async (t) => {
  const formatter = new PerlFormatter({ formats: { Operator: ['<', '>'] } });
  formatter.defineSubstitution('<', '&lt;');
  formatter.defineSubstitution('&', '$&amp;');
  formatter.defineSubstitution('<=', '≤');
  t.equal(formatter.formatString('1 < 2 & 3 <= 4;'), '1 <&lt;> 2 <$&amp;> 3 <≤> 4;');
  t.equal(formatter.formatToken('"a<', 'Operator'), '<"a&lt;>');
  t.equal(formatter.formatToken('', 'Operator'), '');
  t.notOk(formatter.inString(), 'formatToken parses nothing');
  const table = { 1: 'one' };
  formatter.defineSubstitution(table);
  table[2] = 'two';
  t.equal(formatter.substitutions(), table);
  t.equal(formatter.formatString('1<2'), 'one<<>two');
});

t.test('line breaks are kept, and the end of a string ends a line', async (t) => {
  const formatter = new PerlFormatter({ formats: { Comment: ['(', ')'] } });
  t.same(formatter.formatString(['#a\r\n#b\r\n', '#c\r#d', '', '#e']), [
    '(#a)\r\n(#b)\r\n',
    '(#c)\r(#d)',
    '',
    '(#e)',
  ]);
  t.equal(formatter.lineCount(), 6);
  const piped = new PerlFormatter({ formats: { Comment: ['(', ')'] }, lineSeparator: '||' });
  t.equal(piped.formatString('#a||1||'), '(#a)||1||');
  t.throws(() => new PerlFormatter({ lineSeparator: '' }), { code: 'BAD_OPTION' });
});

t.test('given line by line, a pattern that starts on its own line is taken for /x', async (t) => {
  const formatter = new PerlFormatter({ formats: { Comment: ['(', ')'] } });
  t.same(formatter.formatString(['m{', ' a # b', '}x']), ['m{', ' a (# b)', '}x']);
});

const QUERIES = ['inHeredoc', 'inString', 'inPod', 'wasPod', 'inData'];
const JOURNEY = [
  ['print <<A;', 'inHeredoc'],
  ['text', 'inHeredoc'],
  ['A', ''],
  ['print "a', 'inString'],
  ['b";', ''],
  ['=pod', 'inPod wasPod'],
  ['', 'inPod wasPod'],
  ['=cut', 'wasPod'],
  ['1;', ''],
  ['__DATA__', 'inData'],
];

t.test('state queries and reset', async (t) => {
  const formatter = tagging({ unstable: true });
  const answers = () => QUERIES.filter((query) => formatter[query]()).join(' ');
  for (const [line, expected] of JOURNEY) {
    formatter.formatString(line);
    t.equal(answers(), expected, line);
  }
  t.equal(formatter.lineCount(), JOURNEY.length);
  formatter.reset();
  t.same([answers(), formatter.lineCount(), formatter.unstable()], ['', 0, true]);
  t.equal(formatter.formatString('1'), '<Number>1</Number>');
});

t.test('a clone is separate, and a state moves between formatters', async (t) => {
  const first = tagging();
  first.formatString('"open');
  const second = first.clone();
  second.setFormat({ String: ['(', ')'] });
  second.defineSubstitution('a', 'b');
  t.equal(second.formatString('a"'), '(b)<Quote>"</Quote>');
  t.equal(first.formatString('a'), '<String>a</String>');
  second.setState(first.getState());
  t.equal(second.formatString('c'), '(c)');
});

t.test('word lists can be replaced', async (t) => {
  const formatter = tagging({ keywords: [...PERL_KEYWORDS, 'has'] });
  formatter.setWordLists({ builtins: ['croak'] });
  t.equal(
    formatter.clone().formatString('has croak die'),
    '<Keyword>has</Keyword> <Builtin_Operator>croak</Builtin_Operator> <Bareword>die</Bareword>',
  );
});

t.test('a string past a limit is refused whole', async (t) => {
  const formatter = new PerlFormatter({ maxNesting: 1 });
  t.throws(() => formatter.formatString('((\nrest\n'), { code: 'LIMIT_EXCEEDED', line: 1 });
  t.equal(formatter.formatString('next'), 'next');
});

function isBalanced(line) {
  const open = [];
  for (const [, slash, name] of line.matchAll(/<(\/?)(\w+)>/g)) {
    if (!slash) open.push(name);
    else if (open.pop() !== name) return false;
  }
  return open.length === 0;
}

t.test('without its markup the output is the source, and each line is balanced', async (t) => {
  const plain = (html) =>
    Object.entries(ENTITIES).reduce(
      (text, [character, entity]) => text.replaceAll(entity, character),
      html.replace(/<\/?\w+>/g, ''),
    );
  const property = fc.property(anyPerl, fc.boolean(), (source, unstable) => {
    const html = tagging({ unstable }).formatString(source);
    return plain(html) === source && html.split('\n').every(isBalanced);
  });
  t.doesNotThrow(() => fc.assert(property, seeded(1000)));
});

t.test('beside the original', needs('perl:Syntax::Highlight::Perl::Improved'), async (t) => {
  const original = (lines, afterEach) => {
    const program = `
      my $f = Syntax::Highlight::Perl::Improved->new;
      $f->set_format(map { $_ => ["<$_>", "</$_>"] } qw(${KINDS.join(' ')}));
      $f->define_substitution('<' => '&lt;', '>' => '&gt;', '&' => '&amp;');
      for my $line (@ARGV) { my $text = $f->format_string($line); print ${afterEach}, "\\n" }`;
    const args = ['-MSyntax::Highlight::Perl::Improved', '-e', program, '--', ...lines];
    return execFileSync('perl', args).toString().split('\n').slice(0, -1);
  };
  const lines = [
    '#!/usr/bin/perl',
    'package A::B; use strict; # note',
    'sub f { my ($a, @b, %c) = @_; return $b[0] + $c{k} - 1.5 }',
    'print "a $a\\n", length($a), f(key => \'v\'), $a->g if -e $a;',
    'local *G; &f; open FH, q{x} or die;',
    '=head1 A',
    '=cut',
    '__END__',
    'data',
  ];
  // The original cuts some tokens, such as comments, into pieces.
  const joined = (html) => html.replace(/<\/(\w+)><\1>/g, '');
  t.same(tagging().formatString(lines).map(joined), original(lines, '$text').map(joined));

  const perlName = (query) => query.replace(/[A-Z]/, (letter) => `_${letter.toLowerCase()}`);
  const answers = QUERIES.map((query) => `$f->${perlName(query)} ? '${query}' : ()`);
  const journey = JOURNEY.map(([line]) => line);
  t.same(
    original(journey, `join(' ', ${answers.join(', ')})`),
    JOURNEY.map(([, expected]) => expected),
  );
});

t.test('the editor example', async (t) => {
  const { stdout } = runNode(['examples/editor.js'], { cwd: ROOT });
  t.match(stdout, 'Change a number: formatted 1 of 6 lines');
  t.match(stdout, /formatted 3 of 6 lines[^]*⟨# the year⟩/);

  const linesOf = (source) => source.split('\n');
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), perlSoup, fc.nat(2)), { maxLength: 4 });
  const property = fc.property(anyPerl, edits, (start, changes) => {
    const source = linesOf(start);
    const editor = new Editor(tagging());
    editor.edit(0, 0, ...source);
    for (const [pick, wanted, text, added] of changes) {
      const index = pick % (source.length + 1);
      const edit = [
        index,
        Math.min(wanted, source.length - index),
        ...linesOf(text).slice(0, added),
      ];
      editor.edit(...edit);
      source.splice(...edit);
    }
    const textsOf = (rows) => JSON.stringify(Array.from(rows, ({ text }) => text));
    return textsOf(editor.rows) === textsOf(tagging().formatLines(source));
  });
  t.doesNotThrow(() => fc.assert(property, seeded(1000)), 'edits give what a fresh start gives');
});

// Last, because it changes what every new formatter starts from.
t.test('a byte-order mark is kept and hides nothing, and bytes are refused', async (t) => {
  const formatter = new PerlFormatter({ formats: { POD: ['(', ')'] } });
  t.equal(formatter.formatString('\ufeff=pod'), '\ufeff(=pod)');
  t.throws(() => formatter.formatString(Buffer.from('1')), { code: 'BAD_OPTION' });
});

t.test('the plain functions share a default formatter, which new ones copy', async (t) => {
  const earlier = new PerlFormatter();
  const { formatString, setFormat } = perlFormat;
  setFormat({ Number: ['(', ')'] });
  t.equal(formatString('1 . "'), '(1) . "');
  t.ok(perlFormat.inString());
  perlFormat.reset();
  t.equal(new PerlFormatter().formatString('2'), '(2)');
  t.equal(earlier.clone().formatString('3'), '3');
  const methods = Object.getOwnPropertyNames(PerlFormatter.prototype);
  t.same(
    methods.filter((name) => !Object.hasOwn(perlFormat, name)),
    ['constructor', 'clone'],
  );
});

t.test('lists, wherever the original takes them', async (t) => {
  const formatter = new PerlFormatter();
  formatter.defineSubstitution('<', '&lt;', '>', '&gt;');
  formatter.defineSubstitution(['&', '&amp;']);
  formatter.setFormat('Number', ['(', ')'], 'Keyword', ['[', ']']);
  formatter.setStartFormat('Scalar', '{', 'Array', '«');
  formatter.setEndFormat('Scalar', '}', 'Array', '»');
  const sources = ['my $a <=> 1', '& @b'];
  const expected = ['[my] {$a} &lt;=&gt; (1)', '&amp; «@b»'];
  t.strictSame(formatter.formatString(...sources), expected);
  t.strictSame(['1', '2'].map(formatter.formatString, formatter), ['(1)', '(2)']);
  for (const method of ['defineSubstitution', 'setStartFormat', 'setEndFormat', 'setFormat']) {
    t.throws(() => formatter[method]('a', 'b', 'c'), { code: 'BAD_OPTION' }, method);
    t.throws(() => formatter[method]({}, {}), { code: 'BAD_OPTION' }, method);
  }
});

t.test('formatLines keeps a byte-order mark, and reads what follows it', async (t) => {
  const lines = Array.from(tagging().formatLines(['\ufeff=pod', '']), ({ text }) => text);
  t.strictSame(lines, ['\ufeff<Comment_POD>=pod</Comment_POD>', '']);
});
