#!/usr/bin/env node
import { type Command, createProgram, packageVersion, runProgram } from './program.js';

interface CommandModule {
  define(command: Command): void;
}

const COMMANDS = [
  'diff',
  'log',
  'inventory',
  'annotate',
  'highlight',
  'history',
  'changes',
  'bunches',
  'browse',
];

await runProgram(async () => {
  const program = createProgram('revstream').description(
    'Streaming parsers for diffs, git and GNU Arch history, and Perl source.',
  );
  // Loading only the command that runs keeps start-up short.
  const chosen = COMMANDS.find((name) => name === process.argv[2]);
  if (!chosen) program.version(packageVersion());
  for (const name of chosen ? [chosen] : COMMANDS) {
    const module = (await import(`./commands/${name}.js`)) as CommandModule;
    module.define(program.command(name));
  }
  await program.parseAsync();
});
