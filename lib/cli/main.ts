import { type Command, createProgram, packageVersion, runProgram } from './program.js';

export interface CommandModule {
  define(command: Command): void;
}

/** What users of git, tla and their like will type, by the command that does that job. */
const OTHER_NAMES = {
  annotate: ['blame', 'praise'],
  apply: ['am', 'patch', 'apply-changeset'],
  browse: ['abrowse', 'rbrowse', 'revisions'],
  changes: ['status', 'what-changed'],
  diff: ['diffstat'],
  export: ['fast-export', 'archimport'],
  inventory: ['ls-files'],
  log: ['rev-list', 'show', 'whatchanged'],
  owners: ['shortlog', 'authors', 'contributors', 'fame', 'who'],
};

function refuseOtherName(program: Command, [first, second]: string[]): void {
  const typed = (first === 'help' ? second : first) ?? '';
  const [meant] = Object.entries(OTHER_NAMES).find(([, names]) => names.includes(typed)) ?? [];
  if (meant) program.error(`error: unknown command '${typed}'\n(Did you mean ${meant}?)`);
}

/** Runs `revstream` with these commands, which are all or just the one that was asked for. */
export function runRevstream(commands: Record<string, CommandModule>): Promise<void> {
  return runProgram(async () => {
    const program = createProgram('revstream').description(
      'Streaming parsers for diffs, git and GNU Arch history, and Perl source.',
    );
    if (Object.keys(commands).length > 1) program.version(packageVersion());
    for (const [name, module] of Object.entries(commands)) module.define(program.command(name));
    refuseOtherName(program, process.argv.slice(2));
    await program.parseAsync();
  });
}
