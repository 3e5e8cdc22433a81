import { type Command, createProgram, packageVersion, runProgram } from './program.js';

export interface CommandModule {
  define(command: Command): void;
}

/** Runs `revstream` with these commands, which are all or just the one that was asked for. */
export function runRevstream(commands: Record<string, CommandModule>): Promise<void> {
  return runProgram(async () => {
    const program = createProgram('revstream').description(
      'Streaming parsers for diffs, git and GNU Arch history, and Perl source.',
    );
    if (Object.keys(commands).length > 1) program.version(packageVersion());
    for (const [name, module] of Object.entries(commands)) module.define(program.command(name));
    await program.parseAsync();
  });
}
