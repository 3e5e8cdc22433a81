#!/usr/bin/env node
import { isatty } from 'node:tty';
import { parseArgs } from 'node:util';
import { quote, RevstreamError, withPath } from '../../streams/core/error.js';
import { checkEncoding } from '../../streams/core/input/encoding.js';
import { findPerlModule, perlSearchPath } from '../classic/highlight/perl-modules.js';
import { PerlViewer, type ViewOptions } from '../classic/highlight/perl-viewer.js';
import { showInTool } from '../system/tool.js';
import { spellOutFlags } from './getopt.js';
import { inputName, isColourAllowed, print, readInput } from './io.js';
import {
  addExamples,
  createProgram,
  EXIT_FAILED,
  packageVersion,
  runProgram,
  warn,
} from './program.js';

type Source = { code: string } | { path: string };

interface Options extends ViewOptions {
  /** Of files; a `-c` string is text already. */
  encoding?: string;
}

const MAX_SHIFT = 100;
const DEFAULT_PAGER = 'less -RF';

const program = createProgram('viewperl')
  .description('Shows Perl source in colour. With no FILE, or with -, it reads standard input.')
  .usage('[OPTION]... [FILE]...')
  .option('-c, --code <CODE>', 'show CODE as if it were a file')
  .option('-m, --module <NAME>', "show a module on perl's path, such as Getopt::Long")
  .option('-l, --lines', 'number the lines')
  .option('-L, --no-lines', 'do not number them (default)')
  .option('-n, --name', 'put its name above each file (default)')
  .option('-N, --no-name', 'leave the names out')
  .option('-p, --pod', 'show POD (default)')
  .option('-P, --no-pod', 'hide the POD within the code; its lines are still counted')
  .option('-r, --reset', 'start each file afresh, at line 1 (default)')
  .option('-R, --no-reset', 'go on from the file before; implies --no-name')
  .option('-s, --shift <WIDTH>', 'the width of a tab (default: 4)')
  .option('-t, --tabs', 'turn tabs into spaces (default)')
  .option('-T, --no-tabs', 'keep tabs')
  .option('--encoding <NAME>', 'how to read lines that are not UTF-8 (default: windows-1252)')
  .helpOption(false)
  .option('-V, --version', 'print the version')
  .option('-h, --help', 'print this help');
addExamples(
  program,
  'viewperl -lP script.pl',
  'viewperl -m Getopt::Long',
  "viewperl -c 'print 1;'",
);

/** Commander loses the order of files among flags, so it only describes them. */
function* argumentsInOrder(): Generator<[flag: string, value: string]> {
  const flags = new Map(
    program.options.map(({ long = '', short, required }) => [
      long.slice(2),
      { type: required ? 'string' : 'boolean', ...(short && { short: short.slice(1) }) } as const,
    ]),
  );
  const args = spellOutFlags(program, process.argv.slice(2));
  const options = Object.fromEntries(flags);
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') yield ['file', token.value];
    if (token.kind !== 'option') continue;
    const flag = flags.get(token.name);
    if (!flag) return program.error(`error: unknown option ${quote(token.rawName)}`);
    if ((flag.type === 'string') !== (token.value !== undefined)) {
      program.error(`error: ${token.rawName} takes ${flag.type === 'string' ? 'a' : 'no'} value`);
    }
    yield [token.name, token.value ?? ''];
  }
}

function parseShift(value: string): number {
  if (/^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= MAX_SHIFT) return Number(value);
  const reason = `--shift must be a whole number from 1 to ${MAX_SHIFT}, not ${quote(value)}`;
  throw new RevstreamError('BAD_OPTION', reason);
}

/** Applies the flags to `options`, and gives what is to be shown. */
async function readArguments(options: Options): Promise<Source[]> {
  const sources: Source[] = [];
  let searchPath: string[] | undefined;
  for (const [flag, value] of argumentsInOrder()) {
    if (flag === 'help') program.help();
    if (flag === 'version') {
      await print(`${packageVersion()}\n`);
      return [];
    }
    if (flag === 'file') sources.push({ path: value });
    else if (flag === 'code') sources.push({ code: value });
    else if (flag === 'shift') options.shift = parseShift(value);
    else if (flag === 'encoding') options.encoding = checkEncoding(value);
    else if (flag === 'module') {
      const path = findPerlModule(value, (searchPath ??= await perlSearchPath()));
      if (path === undefined) {
        warn(`the module ${value} is not on perl's path`);
        process.exitCode = EXIT_FAILED;
      } else sources.push({ path });
    } else {
      Object.assign(options, { [flag.replace(/^no-/, '')]: !flag.startsWith('no-') });
      if (flag === 'no-reset') options.name = false;
    }
  }
  return sources.length === 0 && !searchPath ? [{ path: '-' }] : sources;
}

async function* viewAll(sources: Source[], options: Options): AsyncGenerator<string> {
  const viewer = new PerlViewer(options);
  for (const source of sources) {
    try {
      if ('code' in source) yield* viewer.view('CODE', [Buffer.from(source.code)]);
      else yield* viewer.view(source.path, readInput(source.path), options.encoding);
    } catch (error) {
      throw withPath(error, 'path' in source ? inputName(source.path) : 'CODE');
    }
  }
}

/** A pager would compete for the keyboard with source that is being typed. */
function wantsPager(sources: Source[]): boolean {
  const isTyped = isatty(0) && sources.some((source) => 'path' in source && source.path === '-');
  return isatty(1) && !isTyped && sources.length > 0;
}

async function page(texts: AsyncIterable<string>): Promise<boolean> {
  const [command = '', ...args] = (process.env.PAGER ?? DEFAULT_PAGER).trim().split(/\s+/);
  // Without -R, less spells out the colour codes.
  if (/(^|\/)less$/.test(command) && !args.includes('-RF')) args.push('-R');
  return command !== '' && showInTool({ command, installHint: 'set PAGER' }, args, texts);
}

await runProgram(async () => {
  const defaults = { lines: false, name: true, pod: true, reset: true, tabs: true, shift: 4 };
  const options = { ...defaults, color: isColourAllowed() };
  const sources = await readArguments(options);
  const texts = viewAll(sources, options);
  if (wantsPager(sources) && (await page(texts))) return;
  for await (const text of texts) await print(text);
});
