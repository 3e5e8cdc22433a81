// The flags that `annotate` and `owners` share.
import type { AnnotatePathOptions, TraceSettings } from '../annotate/trace-paths.js';
import { warnOfNotices } from './notices.js';
import { addPatternFlags, type Command, repeatable } from './program.js';
import { Progress } from './progress.js';
import { archiveOption, systemOption } from './tree-flags.js';

export interface AnnotateFlags extends Omit<AnnotatePathOptions, 'archives' | 'noContinuation'> {
  archive?: string[];
  continuation: boolean;
  output?: string;
}

export function addAnnotateFlags(command: Command): Command {
  return addPatternFlags(command)
    .option('-r, --revision <name>', 'read this revision, not the working tree')
    .option('-L, --lines <first,last>', 'only these lines of each file (repeatable)', repeatable)
    .option('--cache <file>', 'git: keep the result here, so that the next run is quick')
    .option('--first-parent', 'git: credit merged lines to the merge')
    .option('-w, --ignore-whitespace', 'git: look past changes of white space')
    .option('-M, --find-moves', 'git: follow lines that moved within a file')
    .option(
      '-C, --find-copies',
      'git: and between files; repeat it to search further',
      (_, times?: number) => (times ?? 0) + 1,
    )
    .option('--ignore-rev <rev>', 'git: look past this commit (repeatable)', repeatable)
    .option(
      '--ignore-revs-file <file>',
      'git: look past the commits it lists (repeatable)',
      repeatable,
    )
    .option('--no-mailmap', 'git: show authors as they were committed')
    .addOption(archiveOption())
    .option('--one-version', 'Arch: do not follow tags into other versions')
    .option('--no-continuation', 'Arch: do not follow tags at all')
    .addOption(systemOption())
    .option('--encoding <name>', 'how to read lines that are not UTF-8 (default: windows-1252)');
}

/** Runs a trace with the options that the flags stand for, and shows its progress and notices. */
export async function tracing<Result>(
  flags: AnnotateFlags,
  trace: (options: AnnotatePathOptions, settings: TraceSettings) => Promise<Result>,
): Promise<Result> {
  const progress = new Progress();
  try {
    const options: AnnotatePathOptions = {
      ...flags,
      archives: flags.archive,
      noContinuation: !flags.continuation,
      onProgress: (count) => progress.update(() => `reading history: ${count} revisions`),
    };
    return await trace(options, { onNotice: warnOfNotices(progress) });
  } finally {
    progress.clear();
  }
}
