// Flags as Perl's Getopt::Long takes them, for the commands that succeed Perl programs.
import type { Command } from './program.js';

type Flag = Command['options'][number];

/**
 * The arguments with each long flag spelled out. One may come in any letter case, after one dash, and
 * cut to any start that no other shares. What is no flag of `program` is left for its parser.
 */
export function spellOutFlags(program: Command, args: readonly string[]): string[] {
  const shown = program.createHelp().visibleOptions(program);
  const letters = (takesValue: boolean): string =>
    shown
      .map(({ short = '', required }) => (required === takesValue ? short.slice(1) : ''))
      .join('');
  // Letters that stand alone, then perhaps one that takes a value, and that value.
  const bundle = new RegExp(`^-[${letters(false)}]*(?:[${letters(true)}](.*))?$`, 's');

  function findLong(arg: string, name: string): Flag | undefined {
    const start = `--${name.toLowerCase()}`;
    const whole = [...shown, ...program.options].find(({ long }) => long === start);
    if (whole ?? bundle.test(arg)) return whole;
    const [found, rival] = shown.filter(({ long }) => long?.startsWith(start));
    return rival ? undefined : found;
  }

  const spelled: string[] = [];
  const rest = [...args];
  for (let arg; (arg = rest.shift()) !== undefined;) {
    if (arg === '--') return [...spelled, arg, ...rest];
    const [, name, joined] = /^--?([^-=][^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    const flag = name === undefined ? undefined : findLong(arg, name);
    if (flag?.long) {
      const value = joined ?? (flag.required ? rest.shift() : undefined);
      const chosen = flag.argChoices ? value?.toLowerCase() : value;
      spelled.push(chosen === undefined ? flag.long : `${flag.long}=${chosen}`);
    } else {
      const wantsValue = bundle.exec(arg)?.[1] === '';
      spelled.push(arg, ...(wantsValue ? rest.splice(0, 1) : []));
    }
  }
  return spelled;
}
