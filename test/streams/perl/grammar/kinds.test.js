import t from 'tap';
import { isSamePerlState, tokenizePerlLines, tokenizePerlSync } from 'revstream';

const tokensOf = (source, options) =>
  tokenizePerlSync(source, options).flatMap(({ tokens }) => tokens);

/** Each row is a source and, for some kinds, the texts of all its tokens of that kind. */
function check(title, rows, options) {
  t.test(title, async (t) => {
    for (const [source, expected] of rows) {
      const tokens = tokensOf(source, options);
      const textsOf = (kind) => tokens.filter((token) => token.kind === kind).map((x) => x.text);
      const found = Object.fromEntries(Object.keys(expected).map((kind) => [kind, textsOf(kind)]));
      t.strictSame(found, expected, JSON.stringify(source));
    }
  });
}

const r = String.raw;

t.test('a line event', async (t) => {
  t.strictSame(tokenizePerlSync('say "a$b";\r\n\n1'), [
    {
      type: 'line',
      number: 1,
      tokens: [
        { kind: 'Builtin_Operator', text: 'say' },
        { kind: 'Whitespace', text: ' ' },
        { kind: 'Quote', text: '"' },
        { kind: 'String', text: 'a' },
        { kind: 'Variable_Scalar', text: '$b', inString: true },
        { kind: 'Quote', text: '"' },
        { kind: 'Symbol', text: ';' },
      ],
      eol: '\r\n',
    },
    { type: 'line', number: 2, tokens: [], eol: '\n' },
    { type: 'line', number: 3, tokens: [{ kind: 'Number', text: '1' }], eol: '' },
  ]);
  t.strictSame(tokenizePerlSync(''), []);
});

t.test('tokenizePerlLines takes a string as its lines', async (t) => {
  t.strictSame([...tokenizePerlLines('my\r\n$x\n')], [...tokenizePerlLines(['my\r\n', '$x\n'])]);
});

check('comments, directives, POD and data', [
  ['#!perl -w\n#!again', { Directive: ['#!perl -w'], Comment_Normal: ['#!again'] }],
  ['# line 7 "a b"\n # line 8\n# line of text', { Directive: ['# line 7 "a b"'] }],
  [
    '=a\n=cutlery\n=cut here\nmy',
    { Comment_POD: ['=a', '=cutlery', '=cut here'], Keyword: ['my'] },
  ],
  ['=cut\nmy\n=cut\nour', { Keyword: ['our'] }],
  ['1\n=head1 A\n=cut\n+ 2', { Number: ['1', '2'] }],
  ['__END__ # a\nb\n=pod\n=cut\nc', { CodeTerm: ['__END__'], DATA: ['b', 'c'] }],
  ['"\x04";\n\x1a\n"a', { CodeTerm: ['\x1a'], DATA: ['"a'] }],
  ['__DATA__\n=pod', { CodeTerm: ['__DATA__'], DATA: ['=pod'] }],
  ['$h{__END__}; (__DATA__ => 1)', { CodeTerm: [], String: ['__END__', '__DATA__'] }],
  ['print <<A; __END__\na\nA\nb', { String: ['a'], DATA: ['b'] }],
]);

check('words', [
  ['A: for (;;) { next A; last; goto B }', { Label: ['A:', 'A', 'B'] }],
  ['$x ? a : b; sub : lvalue { }', { Label: [] }],
  ['length($x) + length $y', { Builtin_Function: ['length'], Builtin_Operator: ['length'] }],
  ['-e $x and -d($y) or $z -f', { Builtin_Operator: ['-e'], Builtin_Function: ['-d'] }],
  ['CORE::say 1; CORE::GLOBAL::die()', { Builtin_Operator: ['CORE::say'] }],
  [
    r`sub a {} b(); &c; \&D::e; $o->print; &$f`,
    { Subroutine: ['a', 'b', '&c', '&D::e', 'print', '&$f'] },
  ],
  ['early 1; sub early; early 2', { Bareword: ['early'], Subroutine: ['early', 'early'] }],
  ['package A::B; use strict; no if 1; require C', { Package: ['A::B', 'strict', 'if', 'C'] }],
  ['A->new; new B(1); C::; my D $x; STDOUT->flush; E->{a}', { Package: ['A', 'B', 'C::', 'D'] }],
  ['require q(a); use v5.36; use 5.010', { Package: [], Number: ['v5.36', '5.010'] }],
  ['print OUT (1); <IN>; close IN', { Bareword: ['OUT', 'IN', 'IN'] }],
  ['$a x3 eq $b; $a x= 2; x(); $a isa B; isa()', { Operator: ['x', 'eq', 'x=', 'isa'] }],
  [
    'class A { field $x; method m {} ADJUST {} }',
    { Keyword: ['class', 'field', 'method', 'ADJUST'] },
  ],
  ['class(1); field "a"; method($x); state(2); format(3); try()', { Keyword: [] }],
  ['try {} catch ($e) {} finally {} defer {}', { Keyword: ['try', 'catch', 'finally', 'defer'] }],
  ['sub a ($;$) :b(c) {}', { Symbol: ['($;$)', '{', '}'], Bareword: ['b'], String: ['c'] }],
  ['sub ($a, $, @) {}', { Variable_Scalar: ['$a', '$'], Variable_Array: ['@'] }],
  ['sub größe {} $цена → 1', { Subroutine: ['größe'], Variable_Scalar: ['$цена'] }],
]);

const NUMBERS = '1 1_000 1.5 1. .5 1e3 1.5E-3 0x1F 0x1.8p3 0b10 017 0o17 1.2.3 v1.22'.split(' ');
const OPERATORS = '<=> ** **= ||= //= &&= ... .. =~ !~ != <= >> <<= ^^ |. &.= ~~ x ?'.split(' ');

check('numbers and operators', [
  [NUMBERS.join(', '), { Number: NUMBERS }],
  ['0or 1if 2x3', { Number: [...'0123'], Operator: ['or', 'x'] }],
  ['1..2; $a.1', { Number: ['1', '2', '1'], Operator: ['..', '.'] }],
  [`$a ${OPERATORS.join(' $a ')} $a`, { Operator: OPERATORS }],
]);

check('a variable has the kind of what it is read from', [
  [
    '$a $b[0] $c{k} $d->[0] @e @f[0] @g{k}; %h; %i[0]; $#j; *k{IO}',
    {
      Variable_Scalar: ['$a', '$d'],
      Variable_Array: ['$b', '@e', '@f', '%i', '$#j'],
      Variable_Hash: ['$c', '@g', '%h'],
      Variable_Typeglob: ['*k'],
    },
  ],
  [
    '$$a; $$b[0]; @$c; ${$d}{k}; @{e}; $#{$f}',
    { Variable_Array: ['$$b', '@$c', '@{e}', '$#'], Variable_Hash: ['$'] },
  ],
  [
    '$_; $$; $1; $^W; ${^A_B}; $::a; $"; $)',
    { Variable_Scalar: ['$_', '$$', '$1', '$^W', '${^A_B}', '$::a', '$"', '$)'] },
  ],
  ['@_; $-[0]; $+{a}; %!', { Variable_Array: ['@_', '$-'], Variable_Hash: ['$+', '%!'] }],
  [
    '$a->@*; $a->%{k}; $a->$#*; $a->&*',
    { Variable_Array: ['@*', '$#*'], Variable_Hash: ['%'], Subroutine: ['&*'] },
  ],
  ['$a % $b & $c * $d', { Operator: ['%', '&', '*'] }],
]);

check('line breaks and comments change no kind', [
  ['$ # why\n list [0]', { Variable_Array: ['$', 'list'], Variable_Scalar: [] }],
  ['$list # why\n\n [0]', { Variable_Array: ['$list'] }],
  ['$hash\n{\nkey\n}', { Variable_Hash: ['$hash'], String: ['key'] }],
  ['(key # why\n => 1, y\n => 2, time\n => 3)', { String: ['key', 'y', 'time'] }],
  ['length\n(1); mine\n(2)', { Builtin_Function: ['length'], Subroutine: ['mine'] }],
  ['print <<A, $x\n[body]\nA\n;', { Variable_Scalar: ['$x'] }],
]);

check('a key is a string only when it stands alone', [
  ['$h{a}{-b}{shift}{-s}', { String: ['a', 'b', 'shift', 's'] }],
  ['$h{a . b}; $h{+shift}; $h{c()}; do { d }', { String: [] }],
]);

check('strings', [
  [
    r`"\n\x1a\x{263A}\644\c[\o{17}\N{EM DASH}\🙂"`,
    { Character: r`\n|\x1a|\x{263A}|\644|\c[|\o{17}|\N{EM DASH}|\🙂`.split('|') },
  ],
  [r`'a\n$b\'\\'`, { String: [r`a\n$b`], Character: [r`\'`, r`\\`] }],
  [
    '"$a[0] $b{k}[1] $c->{k} ${d}[0] ${e[0]} @f a@ 5$"',
    {
      Variable_Scalar: ['$c', '${d}'],
      Variable_Array: ['$a', '$', 'e', '@f'],
      Variable_Hash: ['$b'],
    },
  ],
  [
    '"$a->b %c @{[ d(1) ]} $e->@*"',
    { Subroutine: ['d'], String: ['->b %c ', ' '], Variable_Array: ['@', '@*'] },
  ],
  [r`"$h{\"k\"} a" . 1`, { Number: ['1'], String: [' a'] }],
  [
    'q{a} qq (b) s{c} {d}g y/e/f/r `g` q«h»',
    { Quote: 'q{ } qq ( ) s{ } { }g y/ / /r ` ` q« »'.split(' ') },
  ],
  ["qx'$a' . s'$b'$c' . tr/$d// . <<'A' . <<\\B\n$e\nA\n$f\nB", { Variable_Scalar: [] }],
  ['<<~A\n  $a\n  A\n', { Quote: ['<<~A', 'A'], Variable_Scalar: ['$a'] }],
  ['<<"" . "a\nb\n\nc"', { String: ['a', 'b', 'c'], Quote: ['<<""', '"', '"'] }],
  ['<<A\n@{[ <<B,\nb\nB\n1 ]}\nA\n2', { String: ['b'], Number: ['1', '2'] }],
]);

check('patterns', [
  [
    r`/^(?<n>a|b.)+?[^\d_-][x-z[:alpha:]]{2,}$/`,
    { Regex: '^ (?<n> | . ) +? [^ ] [ - [:alpha:] ] {2,} $'.split(' '), Character: [r`\d`] },
  ],
  [r`/[].(]\Q.*\E\p{L}\k<n>a{/`, { Regex: ['[', ']'], Character: r`\Q \E \p{L} \k<n>`.split(' ') }],
  [
    '/$a{2}$b[0]$c[a-z]$d{k}$|$)/',
    { Variable_Scalar: ['$a', '$c'], Variable_Array: ['$b'], Variable_Hash: ['$d'] },
  ],
  ['/a(?#b)c # d/', { Comment_Normal: ['(?#b)'] }],
  ['m{(?x: a # b\n) # c}', { Comment_Normal: ['# b'] }],
  ['m{(?-x: a # b\n) # c}x', { Comment_Normal: ['# c'] }],
  ['/(?{ f() })(?&g)(*FAIL)/', { Subroutine: ['f'], Regex: ['(?', ')', '(?&g)', '(*FAIL)'] }],
  ['s/a/f($1)/e; s/a/g($1)/', { Subroutine: ['f'] }],
  ['s{a # b\n} # c\n{ s{d}{ f() }e }xe', { Comment_Normal: ['# b', '# c'], Subroutine: ['f'] }],
]);

check('formats', [
  [
    'format OUT =\n# note\nplain $a\n@<< ^>>\n$b, f()\n@#.#\n{ $c,\n  $d }\n.\nmy',
    {
      Comment_Normal: ['# note'],
      Format: ['plain $a', '@<< ^>>', '@#.#'],
      Variable_Scalar: ['$b', '$c', '$d'],
      Quote: ['.'],
      Keyword: ['format', 'my'],
    },
  ],
]);

check('a term or an operator', [
  ['do { 1 } / 2; sub { 1 } / 2; +{} / 2; $f->(1){a} / 2; $o->m / 2; $$ / 2', { Quote: [] }],
  ['for $i (1) {} /a/; print {$fh} /b/; print $fh /c/; map({ 1 } /d/)', { String: [...'abcd'] }],
  ['use constant { a => 1, b => 2 }; a /b, b /a;', { Quote: [] }],
  ['sub a :prototype() {} a /b, b/a;', { String: [] }],
  ['imported /a/, 1; imported <<A;\nb\nA', { String: ['a', 'b'] }],
  ['PI /2, 4/2; pi / 2 / 2; pi /2; # a / b\nbits << 2; bits <<2', { Quote: [] }],
  ['print OUT<<A; croak<<B; BITS<<C;\na\nA\nb\nB\nc', { String: ['a', 'b'] }],
  ['is < a"b >, 1; is <*.c *.h>; ok < c >; my', { String: [' a"b ', '*.c *.h', ' c '] }],
  ['low < $a, $b > 1; low < $a->{b}; low < 1 ? ">" : f(a =>); low <=> $a', { Quote: ['"', '"'] }],
  ['ok / a"b /x, 1; ok / c /; ok /=d/; my', { String: [' a"b ', ' c ', '=d'] }],
  [
    'size / $t, " (bytes/s) "; size /= 2; pi / 2 / x; print $a / 2, " /s, "',
    { Quote: [...'""""'] },
  ],
  ['croak\n  <<A;\n"a\nA\nbits\n  << 2; low\n  < 3', { String: ['"a'], Number: ['2', '3'] }],
  ['DEBUG <<A;\na\nA\nONE <<BITS;\nmy', { String: ['a'], Keyword: ['my'] }],
  ['N %3; N *$a; MASK &$b; print $c %2', { Operator: ['%', '*', '&', '%'] }],
  ['try { 1 } // 2', { Operator: ['//'] }],
]);

check('one mistake does not spread', [
  [
    'print "lost;\nprint "a";\nmy $x = "b";',
    { Keyword: ['my'], String: ['lost;', 'print ', ';', 'b'] },
  ],
  ['"@{[ \' ( "; my', { Keyword: ['my'] }],
  ['<<A;\n@{ "\nA\nmy', { Keyword: ['my'] }],
  ['s/a/ { " /e; my', { Keyword: ['my'] }],
  ['if (1) { f((; } /a/', { String: ['a'] }],
  [') ] } /a/', { String: ['a'] }],
]);

check('what is never closed runs to the end', [
  ['"a\nmy', { String: ['a', 'my'] }],
  ['<<A\nmy\n A', { String: ['my', ' A'] }],
  ['s{a}{b\nmy', { String: ['a', 'b', 'my'] }],
  ['=pod\nmy', { Comment_POD: ['=pod', 'my'] }],
]);

check(
  'replaced lists change kinds, not the grammar',
  [
    [
      'has my $x = croak(1) + split /a/ |> b then c',
      {
        Keyword: ['has'],
        Builtin_Function: ['croak'],
        Operator: ['=', '|>', 'then'],
        Bareword: ['my', 'split', 'b', 'c'],
        Symbol: ['(', ')', '+'],
        String: ['a'],
      },
    ],
    ['$a x3; $a x= 1', { Operator: [] }],
  ],
  { keywords: ['has'], builtins: ['croak'], operators: ['=', '|>', 'then'] },
);

check('a package separator where an attribute could stand', [
  ['sub home ::Path { 1 }', { Subroutine: ['home'], Bareword: ['::Path'], Number: ['1'] }],
  ['my $x :a ::b = 2;', { Bareword: ['a', '::b'], Number: ['2'] }],
]);

check('a pattern over several lines, after an imported word', [
  ['ok /^ " \\w+\n /x, 1;\n# end', { Quote: ['/', '/x'], Comment_Normal: ['# end'] }],
  ["ok /\n a' # b\n/xms;\n# end", { Quote: ['/', '/xms'], Comment_Normal: ['# b', '# end'] }],
  ['ok /^a\nb/;', { Quote: ['/', '/'] }],
  ['pi /2;\nm/x, y/', { Operator: ['/'] }],
  ['{ pi / 2 }\n# see /linux', { Operator: ['/'], Comment_Normal: ['# see /linux'] }],
  ['total /2 +\n $a/max', { Operator: ['/', '+', '/'] }],
]);

check('a file test before a name in main', [
  ['-s::LOG;\n# end', { Builtin_Operator: ['-s'], Bareword: ['::LOG'], Comment_Normal: ['# end'] }],
  ['-Foo::bar', { Operator: ['-'], Bareword: ['Foo::bar'] }],
]);

check('a heredoc in the first of two parts waits for the end of the second', [
  [
    's{${\\<<A}}{${\\<<B}\nb\nB\n}ex;\na\nA\n# end',
    { String: ['b', 'a'], Comment_Normal: ['# end'] },
  ],
  ['s{${\\<<A}}\n{${\\<<B}}e;\na\nA\nb\nB\nmy', { String: ['a', 'b'], Keyword: ['my'] }],
  ['f(<<A, s{${\\<<B}}{\na\nA\n});\nb\nB\nmy', { String: ['a', 'b'], Keyword: ['my'] }],
]);

check(
  "a format's head over several lines",
  ['format OUT\n=', 'format\nOUT # a\n  = # b', 'format\n='].map((head) => [
    `${head}\n' @<<\n$x\n.\nmy`,
    { Keyword: ['format', 'my'], Format: ["' @<<"], Variable_Scalar: ['$x'] },
  ]),
);

check('a prototype over several lines', [
  ['sub f ($;\n\\@_$) { 1 } /a/', { Symbol: ['(', '$;', '\\@_$', ')', '{', '}'], String: ['a'] }],
  ['sub ($\n;$) { 1 } / 2', { Variable_Scalar: [], Operator: ['/'] }],
  ['sub N (\n) { 1 } N /2; # /', { Operator: ['/'], Comment_Normal: ['# /'] }],
  ['sub f (\n$x, $\n) { }', { Variable_Scalar: ['$x', '$'] }],
]);

check("a glob after sort's sub", [
  ["sort $f <it's*>;\n# end", { String: ["it's*"], Comment_Normal: ['# end'] }],
  ['map $n <$m, @a', { Operator: ['<', ','] }],
]);

check("a hash at a statement's start", [
  ['% {$x} = (); % $y = (); % z = ()', { Variable_Hash: ['%', '%', '%', 'z'] }],
  ['* {$x} = 1; & {$y}', { Variable_Typeglob: ['*'], Subroutine: ['&'] }],
  ['try { 1 } % $n', { Operator: ['%'] }],
  ...['{a=>1}', '{\n"a" # b\n, 1}', '{}', '{A, 1}'].map((hash) => [
    `${hash} / 2; my $x / 3`,
    { Keyword: ['my'] },
  ]),
  ['{ f, 1 } /a/; { $x => 1 } /b/', { String: ['a', 'b'] }],
]);

t.test('tokenizePerlLines drops a byte-order mark, but only before the first line', async (t) => {
  const [first, second] = tokenizePerlLines(['\ufeff#!perl', '\ufeff']);
  t.strictSame(first.tokens, [{ kind: 'Directive', text: '#!perl' }]);
  t.equal(second.tokens[0].text, '\ufeff');
  t.strictSame([...tokenizePerlLines(['\ufeff'], { state: first.state })], [second]);
});

check('any and all are built in where their features are on', [
  [
    "use feature 'keyword_any'; any { 1 } /a/; all { 1 } @x",
    { Builtin_Operator: ['any'], Bareword: ['all'] },
  ],
  ['use feature qw{\nsay\nkeyword_all\n}; all({ 1 } @x)', { Builtin_Function: ['all'] }],
  ["use experimental 'keyword_all', # keyword_any\n'try'; any { 1 } @x", { Bareword: ['any'] }],
  ["use feature ':all'; any { 1 } @x; no feature; all { 1 } @x", { Builtin_Operator: ['any'] }],
  ["use feature ':all'; use v5.42; any { 1 } @x", { Bareword: ['any'] }],
  ["use feature ':all'; $h{any}; $x->all; any => 1", { Builtin_Operator: [], Subroutine: ['all'] }],
  ["use List::Util 'any'; any { 1 } @x; CORE::all { 1 } @x", { Builtin_Operator: ['CORE::all'] }],
]);

check('an apostrophe joins names until its feature is off', [
  ...[
    'use v5.42',
    'use 5.042',
    'use 5.41.0',
    'no feature "apostrophe_as_package_separator"',
    "no feature ':all'",
  ].map((pragma) => [`${pragma}; "$a's"; f'b'`, { Variable_Scalar: ['$a'], Bareword: ['f'] }]),
  ...[
    'use v5.40',
    'use 5.006_001',
    'no v5.42',
    'require v5.42',
    "use v5.42; use feature 'apostrophe_as_package_separator'",
    '{ use v5.42; f() }',
    's/a/{ use v5.42/e',
  ].map((code) => [`${code}; "$a's"`, { Variable_Scalar: ["$a's"] }]),
  ['use v5.42; { use v5.36; $a\'b } "$c\'d"', { Variable_Scalar: ["$a'b", '$c'] }],
]);

t.test('features are part of a state', async (t) => {
  const [before, after] = tokenizePerlLines(['1;', 'use v5.42;']);
  t.notOk(isSamePerlState(before.state, after.state));
  const [line] = tokenizePerlLines(['"$a\'s"'], { state: JSON.parse(JSON.stringify(after.state)) });
  t.equal(line.tokens[1].text, '$a');
});

check("Perl 5.42's methods and operators", [
  ['my method m ($x) { $self->&m(1) / 2 }', { Keyword: ['my', 'method'], Subroutine: ['m', '&m'] }],
  [
    'field $x :reader :writer; $a ^^= 1',
    { Bareword: ['reader', 'writer'], Operator: [':', ':', '^^='] },
  ],
]);

check('postfix slices in strings', [
  ['"$r->@[0,$i] a"', { Variable_Array: ['@'], Number: ['0'], String: [' a'] }],
  ['qq($r->[0]->@{qw/a b/})', { Variable_Hash: ['@'], Operator: ['->', '->'], String: ['a b'] }],
  ['"$r->%[0] $r->@ [0]"', { String: ['->%[0] ', '->@ [0]'] }],
]);

check("a pattern that touches an imported function's name", [
  ...[r`is/^\'/, 1`, 'ok/a # b/', 'f(ok/#/i)', r`$x = is/\w #/`, '$x = is/[#] /, 1'].map((code) => [
    `${code}; # end`,
    { Comment_Normal: ['# end'] },
  ]),
  ...['pi/2', 'pi/2/3', '$x = pi/2 + pi/e', 'f(pi/2,split(/,/))', 'pi/.5', 'pi/(2)'].map((code) => [
    `${code}; my $y; # /`,
    { Keyword: ['my'], Comment_Normal: ['# /'] },
  ]),
]);
