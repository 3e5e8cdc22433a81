// Which language a file is in, by highlight.js's names.
import { basename } from 'node:path';
import { quote, RevstreamError } from '../../streams/core/error.js';
import { grammarOf } from './grammars.js';
import { loadEveryGrammar } from './load-grammars.cjs';

export const PERL = 'perl';
export const PLAIN_TEXT = 'plaintext';

/** How much of the first line may name the language. */
export const FIRST_LINE_LENGTH = 200;

/** Extensions, file names, interpreters and Vim's file types that are not a grammar's own name. */
const OTHER_NAMES: Record<string, string> = {
  ada: 'adb ads',
  asciidoc: 'adoc',
  awk: 'gawk mawk nawk',
  bash: 'sh ash dash ksh zsh bashrc bash_profile zshrc',
  c: 'h xs xpm',
  clojure: 'clj cljs edn',
  cmake: 'cmakelists.txt',
  coffeescript: 'coffee',
  cpp: 'c++ cc cxx h++ hh hpp hxx idl',
  csharp: 'cs c#',
  delphi: 'pas pascal',
  diff: 'patch',
  dos: 'bat cmd dosbatch',
  elixir: 'ex exs',
  erlang: 'erl hrl escript',
  fortran: 'f f90 f95',
  fsharp: 'fs',
  haskell: 'hs runghc',
  ini: 'cfg dosini toml',
  javascript: 'js cjs mjs jsx node nodejs',
  json: 'jsonc ndjson',
  julia: 'jl',
  kotlin: 'kt kts',
  latex: 'tex sty',
  lex: 'l y yacc',
  lisp: 'el lsp sbcl',
  m4: 'ac autoconf',
  makefile: 'make gnumakefile am mak mk',
  markdown: 'md',
  objectivec: 'm mm objc',
  ocaml: 'ml mli',
  [PERL]: 'pl pm t pod plx psgi ph cperl',
  [PLAIN_TEXT]: 'txt text none',
  po: 'pot',
  powershell: 'ps1 psm1 pwsh',
  protobuf: 'proto',
  python: 'py pyi pyw pypy',
  r: 'rscript',
  ruby: 'rb rake gemspec gemfile rakefile',
  rust: 'rs',
  scheme: 'scm ss guile',
  tcl: 'tk tclsh wish',
  typescript: 'ts cts mts tsx deno',
  verilog: 'v sv',
  vhdl: 'vhd',
  vim: 'vimrc',
  x86asm: 'asm nasm',
  xml: 'html htm shtml xhtml sgml wml rss atom glade svg xsd xsl xslt plist',
  yaml: 'yml',
};

const LANGUAGE_OF_NAME = new Map(
  Object.entries(OTHER_NAMES).flatMap(([language, names]) =>
    [language, ...names.split(' ')].map((name) => [name, language]),
  ),
);

const OPENINGS: [RegExp, string][] = [
  [/^<\?php/, 'php'],
  [/^<(\?xml |!doctype |html[ >])/i, 'xml'],
  [/^diff --(git|cc) /, 'diff'],
];

function languageNamed(name: string | undefined): string | undefined {
  const lower = name?.toLowerCase() ?? '';
  const known = LANGUAGE_OF_NAME.get(lower);
  if (known !== undefined || !/^[a-z\d][\w-]*$/.test(lower)) return known;
  return grammarOf(lower) && lower;
}

/** The language that a user means. Only a rare alias costs the loading of every grammar. */
export function findLanguage(name: string): string | undefined {
  const language = languageNamed(name);
  if (language !== undefined) return language;
  const everything = loadEveryGrammar();
  const grammar = everything.getLanguage(name);
  return grammar && everything.listLanguages().find((id) => everything.getLanguage(id) === grammar);
}

export function checkLanguage(name: string): string {
  const language = findLanguage(name);
  if (language !== undefined) return language;
  throw new RevstreamError(
    'BAD_OPTION',
    `the language ${quote(name)} is unknown: use perl, text or a name from highlight.js`,
  );
}

/** A file's name without its folder, and without the `.gz` that the engines see through. */
export function sourceName(filename: string): string {
  return basename(filename).replace(/(?<=.)\.gz$/i, '');
}

function plainName(filename: string): string {
  return sourceName(filename)
    .toLowerCase()
    .replace(/\.(in|orig|bak)$/, '');
}

function languageOfFile(filename: string): string | undefined {
  const name = plainName(filename);
  const isWholeName = /^(cmakelists\.txt|(gnumake|make|docker|gem|rake)file)$/.test(name);
  // A shell's .profile is not the output of Python's profiler.
  if (name === '.profile') return 'bash';
  return languageNamed(isWholeName ? name : /\.([^.]+)$/.exec(name)?.[1]);
}

/** The program of a `#!` line, without its folder and version, and looking through `env`. */
function interpreterOf(firstLine: string): string | undefined {
  if (!firstLine.startsWith('#!')) return undefined;
  const words = firstLine.slice(2).trim().split(/\s+/);
  const program = words.find((word) => !/^-|=|(^|\/)env$/.test(word));
  return basename(program ?? '').replace(/[\d.]*(-.*|exe)?$/, '');
}

/** The language that a first line declares, by `#!`, an Emacs mode or a well-known opening. */
function declaredLanguage(line: string): string | undefined {
  const firstLine = line.slice(0, FIRST_LINE_LENGTH);
  const interpreter = interpreterOf(firstLine);
  const mode = /-\*- *(?:.*\bmode: *)?([\w+-]+) *(?:;.*)?-\*-/i.exec(firstLine)?.[1];
  if (interpreter?.endsWith(PERL)) return PERL;
  return (
    languageNamed(mode) ??
    languageNamed(interpreter) ??
    OPENINGS.find(([opening]) => opening.test(firstLine))?.[1] ??
    (interpreter === undefined ? undefined : PLAIN_TEXT)
  );
}

/** Input without a name, a `cpanfile` and a CGI script are Perl, unless they declare a language. */
export function isPresumedPerl(filename: string | undefined, firstLine: string): boolean {
  const mayBePerl = filename === undefined || /^cpanfile$|\.f?cgi$/.test(plainName(filename));
  return mayBePerl && declaredLanguage(firstLine) === undefined;
}

/** By the name, unless the first line says Perl or the name says nothing. */
export function detectLanguage(filename: string | undefined, firstLine: string): string {
  const declared = declaredLanguage(firstLine);
  if (declared === PERL || isPresumedPerl(filename, firstLine)) return PERL;
  return languageOfFile(filename ?? '') ?? declared ?? PLAIN_TEXT;
}
