import type { DiffOptions } from '../../streams/diff/options.js';
import { addParseOptions, addPatternFlags, type Command, repeatable } from './program.js';

export interface DiffFlags extends Omit<DiffOptions, 'paths'> {
  path?: string[];
}

/** The flags that `diff` and `log` share. */
export function addDiffFlags(command: Command): Command {
  return addParseOptions(
    addPatternFlags(command)
      .option('--path <path>', 'only files at or under this path (may be repeated)', repeatable)
      .option('--no-lines', 'leave out the lines of hunks')
      .option('--no-hunks', 'leave out hunks, and keep the counts'),
  );
}
