#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { RevstreamError } from '../../streams/core/error.js';
import type { Token } from '../../streams/core/tokens.js';
import { vimGroupOf } from '../../streams/render/text/vim-groups.js';
import { readWhole, retokenize } from '../highlight/engines.js';
import { tokenizeLines } from '../highlight/internal.js';
import { findLanguage, PLAIN_TEXT } from '../highlight/languages.js';
import { aboutInput, renderBatches, rendererFor } from '../highlight/pipeline.js';
import type { SourceEvent } from '../highlight/source-lines.js';
import { tokenizeWithVim, type VimVariables } from '../highlight/vim.js';
import { spellOutFlags } from './getopt.js';
import { inputName, isColourAllowed, isStandardInput, readInput } from './io.js';
import {
  addExamples,
  createProgram,
  InvalidArgumentError,
  Option,
  packageVersion,
  runProgram,
  warn,
} from './program.js';
import { save } from './save.js';
import { vimcolorStyles } from './vimcolor-ansi.js';

interface Flags {
  format: 'ansi' | 'html' | 'xml' | 'pdf';
  filetype?: string;
  encoding?: string;
  output?: string;
  fullPage?: true;
  inlineStylesheet?: boolean;
  let?: VimVariables;
  unlet?: VimVariables;
  debug?: true;
}

const STYLESHEET = new URL('../../../lib/cli/text-vimcolor.css', import.meta.url);

function addLet(setting: string, earlier?: VimVariables): VimVariables {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(setting) ?? [];
  if (name === undefined || value === undefined) {
    throw new InvalidArgumentError('It must be NAME=VALUE.');
  }
  return { ...earlier, [name.trim()]: value };
}

function addUnlet(name: string, earlier?: VimVariables): VimVariables {
  return { ...earlier, [name]: null };
}

function classOf(token: Token): string | undefined {
  const group = vimGroupOf(token);
  return group && `syn${group}`;
}

function showCommand(command: string[], script: string): void {
  process.stderr.write(`${command.join(' ')}\n\nscript.vim:\n${script}`);
}

async function* tokenize(
  filename: string | undefined,
  flags: Flags,
): AsyncGenerator<SourceEvent[]> {
  const plain = await readWhole(readInput(filename), { encoding: flags.encoding });
  const isDebugged = flags.debug ?? !['', '0'].includes(process.env.TEXT_VIMCOLOR_DEBUG ?? '');
  yield* retokenize(plain, async (lines) => {
    try {
      return await tokenizeWithVim(lines, {
        filename,
        language: flags.filetype,
        vimVariables: { ...flags.unlet, ...flags.let },
        onWarning: warn,
        onCommand: isDebugged ? showCommand : undefined,
      });
    } catch (error) {
      if (!(error instanceof RevstreamError) || error.code !== 'TOOL_MISSING') throw error;
      warn('vim was not found, so the built-in engines are used');
      return tokenizeLines(filename, lines, builtInLanguage(flags.filetype));
    }
  });
}

function builtInLanguage(filetype: string | undefined): string | undefined {
  if (filetype === undefined) return undefined;
  const language = findLanguage(filetype);
  if (language === undefined) warn(`they do not know the file type ${filetype}`);
  return language ?? PLAIN_TEXT;
}

async function run(input: string | undefined, flags: Flags): Promise<void> {
  const { format, output, fullPage, inlineStylesheet = true } = flags;
  if (format === 'pdf' && output === undefined) {
    throw new RevstreamError('BAD_OPTION', '--format pdf needs --output FILE');
  }
  const filename = isStandardInput(input) ? undefined : input;
  const renderer = rendererFor({
    format,
    filename,
    vocabulary: 'vim',
    xhtml: true,
    classOf,
    page: fullPage,
    color: isColourAllowed() && !process.env.ANSI_COLORS_DISABLED,
    styleOf: format === 'ansi' ? vimcolorStyles(process.env.TEXT_VIMCOLOR_ANSI) : undefined,
    onWarning: warn,
    ...(inlineStylesheet
      ? { stylesheet: readFileSync(STYLESHEET, 'utf8') }
      : { stylesheetUrl: STYLESHEET.href }),
  });
  try {
    await save(renderBatches(renderer, tokenize(filename, flags)), { input, output });
  } catch (error) {
    throw aboutInput(error, inputName(input));
  }
}

await runProgram(() => {
  const program = createProgram('text-vimcolor')
    .description('Highlight a file with Vim, for a terminal or as HTML, XML or PDF.')
    .version(packageVersion())
    .argument('[file]', 'the source; standard input if absent or -')
    .addOption(
      new Option('--format <format>', 'what to write')
        .choices(['ansi', 'html', 'xml', 'pdf'])
        .default('ansi'),
    )
    .option('--filetype <type>', "Vim's name for the language, where it cannot tell")
    .option('--encoding <name>', 'how to read lines that are not UTF-8 (default: windows-1252)')
    .option('--output <file>', 'write to a file, not to standard output; needed for pdf')
    .option('--full-page', 'write a whole HTML page, not a fragment')
    .addOption(new Option('--fullpage').implies({ fullPage: true }).hideHelp())
    .addOption(new Option('--inline-stylesheet').hideHelp())
    .option('--no-inline-stylesheet', "link the page's stylesheet, not hold it")
    .option('--let <name=value>', 'set a Vim variable to an expression; repeatable', addLet)
    .option('--unlet <name>', 'leave out a default variable; repeatable', addUnlet)
    .option('--debug', 'show on stderr how Vim is run')
    .option('--usage', 'the same as --help')
    .action(run);
  program.on('option:usage', () => program.help());
  addExamples(
    program,
    "TEXT_VIMCOLOR_ANSI='Comment=green;Statement=bold magenta' text-vimcolor script.sh",
    'text-vimcolor --format html --full-page script.sh > script.html',
    'text-vimcolor --format pdf --filetype prolog --output rules.pdf rules.pl',
  );
  return program.parseAsync(spellOutFlags(program, process.argv.slice(2)), { from: 'user' });
});
