import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ROOT } from './tools.js';

const FIXTURES = join(ROOT, 'test/streams/perl/fixtures');

/** Programs that trip highlighters, each with model-labelled probes of how perl reads it. */
export const HARD_CASES = readdirSync(FIXTURES)
  .filter((name) => name.endsWith('.pl'))
  .map((name) => {
    const path = join(FIXTURES, name);
    const labels = JSON.parse(readFileSync(path.replace(/pl$/, 'json'), 'utf8'));
    return { name, path, source: readFileSync(path, 'utf8'), ...labels };
  });

/** The paths of the modules in the installed Perl's own library. */
export function libraryModules() {
  const folder = execFileSync('perl', ['-MConfig', '-e', 'print $Config{privlibexp}']).toString();
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.pm'))
    .sort()
    .map((name) => join(folder, name));
}

export const joinLines = (lines) =>
  lines.map(({ tokens, eol }) => tokens.map(({ text }) => text).join('') + eol).join('');

const FRAGMENTS = [
  ...String.raw`{ } ( ) [ ] ; , / // " ' ${'`'} \ # $ @ % & * < > << -> => = : :: . - ? $# $x @y %h 1 1.5
    s s{ }{ }e }x /x m qr q qq qw tr y <<A <<~A <<'A' A @{[ ]} (?{ (?x) (?# \Q \E \x{ sub my use
    constant print map shift format x foo BAR -e =pod =cut __END__ é 🙂 « »`.split(/\s+/),
  ...[' ', ' ', ' ', '\t', '\n', '\n', '\n', '\r\n', '\nA\n', '\n.\n', 'format =\n', '\n=pod\n'],
];

/** Text made of Perl's pieces in any order, which reaches states that no real program does. */
export const perlSoup = fc
  .array(fc.constantFrom(...FRAGMENTS), { maxLength: 60, size: 'max' })
  .map((fragments) => fragments.join(''));

export const anyPerl = fc.oneof(
  { arbitrary: perlSoup, weight: 3 },
  { arbitrary: fc.constantFrom(...HARD_CASES.map(({ source }) => source)), weight: 1 },
);
