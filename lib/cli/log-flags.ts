// The flags that `log` and `load` share.
import { type Command, wholeNumber } from './program.js';
import { systemOption } from './tree-flags.js';

/** What commander gives under another name than the option's. */
export interface LogFlags {
  merges: boolean;
  path?: string[];
}

/** `all` says what `--all` reads. */
export function addLogFlags(command: Command, all: string): Command {
  return command
    .option('--since <date>', 'only what was committed on or after this day or time')
    .option('--until <date>', 'only what was committed on or before this day or time')
    .option('-n, --max-count <count>', 'at most this many revisions', wholeNumber)
    .option('--revision <name>', 'read this branch, revision or range, in place of HEAD')
    .option('--since-revision <id>', 'for a folder, only the revisions after this one')
    .option('--all', all)
    .option('--first-parent', 'git: follow only the first parent of a merge')
    .option('--no-merges', 'git: leave out merges')
    .option('--mailmap', 'git: give people the names and addresses of .mailmap')
    .option(
      '-j, --jobs <count>',
      'git: processes to run at once (default: cores, up to 8)',
      wholeNumber,
    )
    .addOption(systemOption())
    .option('--timezone <zone>', 'the zone of dates that have none: +01:00, Europe/Oslo or local')
    .option('--pretty <format>', 'the string that a saved log was written with: git log --format')
    .option('--oneline', 'read the log as --oneline, though it looks like a custom format')
    .option(
      '--max-record-length <bytes>',
      'the largest record to accept, without its diff',
      wholeNumber,
    )
    .addHelpText(
      'after',
      "\nToday's .gitattributes tells git which files are binary,\nso it changes the counts of old commits too.",
    );
}

export function optionsOf<Flags extends LogFlags>(
  flags: Flags,
): Omit<Flags, keyof LogFlags> & { noMerges: boolean; paths: string[] | undefined } {
  const { merges, path, ...same } = flags;
  return { ...same, noMerges: !merges, paths: path };
}
