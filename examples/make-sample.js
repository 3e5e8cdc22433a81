// Makes the sample project, a tree and its archive, with real tla. faketime gives it its dates.
// Usage: node examples/make-sample.js NEW_FOLDER
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const ARCHIVE = 'tally@example.org--2005';
const DEVEL = `${ARCHIVE}/tally--devel--0`;
const STABLE = `${ARCHIVE}/tally--stable--1.0`;
const MAINTAINER = 'Maintainer <maintainer@example.org>';
const CONTRIBUTOR = 'Contributor <contributor@example.org>';

if (process.argv.length !== 3) {
  console.error('Usage: node examples/make-sample.js NEW_FOLDER');
  process.exit(2);
}
const sample = resolve(process.argv[2]);
const [archive, tree] = [join(sample, 'archive'), join(sample, 'tree')];
mkdirSync(sample);
mkdirSync(tree);
const home = mkdtempSync(join(tmpdir(), 'revstream-sample-'));
process.on('exit', () => rmSync(home, { recursive: true }));
let clock = '2005-03-07 09:00:00';

function tla(...args) {
  const env = { PATH: process.env.PATH, HOME: home, TZ: 'UTC', NO_FAKE_STAT: '1' };
  execFileSync('faketime', ['-f', clock, 'tla', ...args], { cwd: tree, env, stdio: 'pipe' });
}

function startWork(who, when) {
  clock = when;
  tla('my-id', who);
}

function write(path, text) {
  mkdirSync(dirname(join(tree, path)), { recursive: true });
  writeFileSync(join(tree, path), text);
}

function edit(path, from, to) {
  write(
    path,
    readFileSync(join(tree, path), 'utf8').replaceAll(from, () => to),
  );
}

/** Gives explicit ids to what has no `arch-tag:` line. */
function add(...paths) {
  for (const path of paths) tla('add', '--id', `tally/${path}`, path);
}

startWork(MAINTAINER, '2005-03-07 09:12:40');
tla('make-archive', '--tla', ARCHIVE, archive);
tla('init-tree', DEVEL);
tla('id-tagging-method', 'tagline');
write('README', 'tally counts the words of a text.\n\n    perl -Ilib bin/tally README\n');
write(
  'lib/WordCount.pm',
  String.raw`package WordCount;
# arch-tag: the word counter

use strict;
use warnings;

sub new {
    my ($class) = @_;
    return bless { seen => {} }, $class;
}

sub add {
    my ($self, $text) = @_;
    for my $word ($text =~ /(\w+)/g) {
        $self->{seen}{$word}++;
    }
    return $self;
}

sub top {
    my ($self, $limit) = @_;
    my $seen  = $self->{seen};
    my @words = sort { $seen->{$b} <=> $seen->{$a} } keys %$seen;
    return map { [ $_, $seen->{$_} ] } splice @words, 0, $limit;
}

1;
`,
);
write(
  'bin/tally',
  String.raw`#!/usr/bin/perl
# arch-tag: the tally command
use strict;
use warnings;
use WordCount;

my $tally = WordCount->new;
$tally->add($_) while <>;
printf "%6d %s\n", $_->[1], $_->[0] for $tally->top(10);
`,
);
chmodSync(join(tree, 'bin/tally'), 0o755);
add('README', 'bin', 'lib');
tla('import', '-s', 'Count the words of a text');

startWork(MAINTAINER, '2005-03-09 18:40:05');
edit('lib/WordCount.pm', '($text =~', '(lc($text) =~');
write(
  't/count.t',
  `# arch-tag: the tests of counting
use strict;
use Test::More 'no_plan';
use WordCount;

is_deeply [ WordCount->new->add('To be, to see')->top(1) ], [ [ to => 2 ] ];
`,
);
add('t');
tla('commit', '-s', 'Ignore case');

startWork(CONTRIBUTOR, '2005-04-18 21:03:27');
edit(
  'lib/WordCount.pm',
  `($class) = @_;
    return bless { seen => {} }, $class;`,
  `($class, %args) = @_;
    my %skip = map { lc($_) => 1 } @{ $args{skip} || [] };
    return bless { seen => {}, skip => \\%skip }, $class;`,
);
edit('lib/WordCount.pm', '{$word}++;', '{$word}++ unless $self->{skip}{$word};');
edit('bin/tally', '->new;', '->new(skip => [qw(a and of the)]);');
tla('commit', '-s', 'Skip common words', '-L', 'They filled the top of every list.');

startWork(MAINTAINER, '2005-05-02 10:25:51');
mkdirSync(join(tree, 'lib/Text'));
add('lib/Text');
tla('mv', 'lib/WordCount.pm', 'lib/Text/Tally.pm');
for (const path of ['lib/Text/Tally.pm', 'bin/tally', 't/count.t']) {
  edit(path, 'WordCount', 'Text::Tally');
}
tla('commit', '-s', 'Rename the module to Text::Tally');

startWork(MAINTAINER, '2005-06-13 08:30:00');
tla('tag', DEVEL, STABLE);
tla('join-branch', STABLE);
tla('set-tree-version', STABLE);

startWork(CONTRIBUTOR, '2005-06-20 22:47:13');
edit('lib/Text/Tally.pm', String.raw`/(\w+)/g`, String.raw`/(\w+(?:'\w+)*)/g`);
edit(
  't/count.t',
  '2 ] ];\n',
  `2 ] ];\nis_deeply [ Text::Tally->new->add("don't")->top(1) ], [ [ "don't" => 1 ] ];\n`,
);
tla('commit', '-s', 'Keep apostrophes in words');

startWork(MAINTAINER, '2005-08-01 14:02:36');
edit('lib/Text/Tally.pm', '$seen->{$a} }', '$seen->{$a} or $a cmp $b }');
edit('lib/Text/Tally.pm', 'use warnings;\n', "use warnings;\n\nour $VERSION = '1.0';\n");
tla('commit', '-s', 'Order ties, and release 1.0');

// A name that starts with "+" is precious: the inventory lists it, but it is never committed.
write('+ideas', 'Count pairs of words too.\n');

// Caches hold inode numbers and locks are empty folders, so neither survives a copy through git.
for (const path of [
  'tree/{arch}/++pristine-trees',
  'tree/{arch}/,,inode-sigs',
  'archive/tally/tally--devel/tally--devel--0/patch-3/++revision-lock',
  'archive/tally/tally--stable/tally--stable--1.0/patch-2/++revision-lock',
]) {
  rmSync(join(sample, path), { recursive: true });
}
