// What the three programs share: exit statuses, messages and the common flags.
import { createRequire } from 'node:module';
import type * as Commander from 'commander';
import { RevstreamError } from '../../streams/core/error.js';
import { printable } from '../../streams/render/text/printable.js';
import { OutputClosed, print } from './io.js';

const require = createRequire(import.meta.url);

// Required, not imported: the ES module face of commander is slower to load.
export const { Command, CommanderError, InvalidArgumentError, Option } =
  require('commander') as typeof Commander;
export type Command = Commander.Command;

export const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

let programName = 'revstream';

export function createProgram(name: string): Command {
  programName = name;
  return new Command(name)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => void runProgram(() => print(text)),
      writeErr: (text) => tell(printable(text)),
    })
    .showHelpAfterError('Add --help to see the usage.');
}

export function packageVersion(): string {
  return (require('../../../package.json') as { version: string }).version;
}

/** Writes a line to stderr under the program's name. */
export function warn(message: string): void {
  tell(`${programName}: ${printable(message)}\n`);
}

/** A job goes on though nobody hears it: the exit status still tells how it went. */
function tell(text: string): void {
  process.stderr.off('error', ignore).on('error', ignore).write(text);
}

function ignore(): void {
  // There is nowhere left to report it.
}

/** Runs a program, and turns however it ends into a message and an exit status. */
export async function runProgram(run: () => Promise<unknown>): Promise<void> {
  try {
    await run();
  } catch (error) {
    if (error instanceof OutputClosed) return;
    if (error instanceof CommanderError) {
      if (error.exitCode !== 0) process.exitCode = EXIT_USAGE;
    } else if (error instanceof RevstreamError) {
      warn(error.message);
      process.exitCode = error.code === 'BAD_OPTION' ? EXIT_USAGE : EXIT_FAILED;
    } else {
      throw error;
    }
  }
}

/** `--format`, whose first choice is the default. */
export function formatOption(...choices: [string, ...string[]]): Commander.Option {
  return new Option('-f, --format <format>', 'what to write').choices(choices).default(choices[0]);
}

/** Parses a flag's value as a whole number. */
export function wholeNumber(value: string): number {
  if (/^\d{1,15}$/.test(value)) return Number(value);
  throw new InvalidArgumentError('It must be a whole number.');
}

/** Gathers the values of a flag that may be repeated. */
export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds the flags that stand for `ParseOptions`; commander gives them under the same names. */
export function addParseOptions(command: Command): Command {
  return command
    .option('--encoding <name>', 'how to read lines that are not UTF-8 (default: windows-1252)')
    .option('--max-line-length <bytes>', 'the longest line to accept', wholeNumber)
    .addOption(
      new Option('--on-error <action>', 'stop at a damaged record, or report it and carry on')
        .choices(['throw', 'emit'])
        .default('throw'),
    );
}

/** Adds the flags that stand for `PatternOptions`. */
export function addPatternFlags(command: Command): Command {
  return command
    .option(
      '--include <pattern>',
      'only files that match, as in .gitignore (repeatable)',
      repeatable,
    )
    .option('--exclude <pattern>', 'leave out files that match (repeatable)', repeatable);
}

/** Ends a command's help with examples. */
export function addExamples(command: Command, ...examples: string[]): Command {
  const title = examples.length === 1 ? 'Example' : 'Examples';
  return command.addHelpText('after', `\n${title}:\n${examples.map((e) => `  ${e}`).join('\n')}`);
}
