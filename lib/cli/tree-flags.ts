import { Option, repeatable } from './program.js';
// The flags that the commands on a tree share.

type Flag = InstanceType<typeof Option>;

export function systemOption(): Flag {
  return new Option('--system <name>', 'for a folder that is in both').choices(['git', 'arch']);
}

export function archiveOption(): Flag {
  return new Option(
    '-A, --archive <dir>',
    'an Arch archive that is not registered, or a library (repeatable)',
  ).argParser(repeatable);
}
