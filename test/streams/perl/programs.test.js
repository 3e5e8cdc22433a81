// Whole programs: the hard cases, and Perl's own library beside PPI.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { tokenizePerlLines, tokenizePerlSync } from 'revstream';
import { long } from '../../helpers/long.js';
import { HARD_CASES, joinLines, libraryModules } from '../../helpers/perl.js';
import { needs } from '../../helpers/tools.js';

const CLASSES = {
  Comment_Normal: 'comment',
  Comment_POD: 'pod',
  DATA: 'data',
  String: 'literal',
  Character: 'literal',
  Regex: 'literal',
  Format: 'literal',
};

function classAt({ tokens }, column) {
  let end = 0;
  return CLASSES[tokens.find(({ text }) => (end += text.length) > column).kind] ?? 'code';
}

for (const { name, source, about, probes } of HARD_CASES) {
  t.test(`${name}: ${about}`, async (t) => {
    const lines = tokenizePerlSync(source);
    const texts = source.split('\n');
    const read = ({ line, text }) => classAt(lines[line - 1], texts[line - 1].indexOf(text));
    t.same(
      probes.map((probe) => ({ ...probe, is: read(probe) })),
      probes,
    );
    t.equal(joinLines(lines), source);
  });
}

long.test(
  "every module of Perl's library joins back and ends balanced",
  needs('perl'),
  async (t) => {
    const paths = libraryModules();
    const faulty = paths.filter((path) => {
      const source = readFileSync(path, 'utf8');
      const lines = [...tokenizePerlLines(source.split(/(?<=\n)/))];
      const { brackets, frames } = lines.at(-1).state;
      return joinLines(lines) !== source || brackets.length > 0 || frames.length > 0;
    });
    t.ok(paths.length > 100);
    t.same(faulty, []);
  },
);

/** Prints, for each file, where PPI finds variables, comments, POD and plain strings. */
const PPI_PROBES = String.raw`
  for my $path (@ARGV) {
    my $document = PPI::Document->new($path);
    for my $token ($document->tokens) {
      my ($class, $shift) =
          $token->isa('PPI::Token::Symbol') ? ('code', 0)
        : $token->isa('PPI::Token::Pod') ? ('pod', 0)
        : $token->isa('PPI::Token::Comment') && $token =~ /^(\s*)#(?!!|\s*line)/ ? ('comment', length $1)
        : $token->isa('PPI::Token::Quote') && $token =~ /^["']\w/ ? ('literal', 1)
        : next;
      print join("\t", $path, $token->line_number, $token->column_number - 1 + $shift, $class), "\n";
    }
  }`;

long.test('the library reads as PPI reads it', needs('perl:PPI'), async (t) => {
  // PPI is slow, so a sample stands for the library unless ALL_MODULES is set.
  const paths = libraryModules()
    .filter((_, index) => process.env.ALL_MODULES || index % 16 === 0)
    .filter((path) => !/[^\t\n -~]/.test(readFileSync(path, 'latin1')));
  const lines = new Map(paths.map((path) => [path, tokenizePerlSync(readFileSync(path))]));
  const probes = execFileSync('perl', ['-MPPI', '-e', PPI_PROBES, ...paths], { maxBuffer: 1 << 28 })
    .toString()
    .trimEnd()
    .split('\n');
  const disagreements = probes.filter((probe) => {
    const [path, line, column, expected] = probe.split('\t');
    return classAt(lines.get(path)[line - 1], Number(column)) !== expected;
  });
  t.ok(probes.length > 1000);
  t.same(disagreements, []);
});
