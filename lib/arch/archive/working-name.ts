// Names as a storage takes them: in several forms, and with FIRST and LATEST.
import { checkArgument } from '../../../streams/core/arguments.js';
import { quote, RevstreamError } from '../../../streams/core/error.js';
import { type ArchName, formatArchName, parseArchName } from '../../../streams/tla/names.js';

/** A name as text, by its parts, or as `[archive, category, branch, version, level]`. */
export type ArchNameInput = string | ArchName | readonly string[];

const PARTS = ['archive', 'category', 'branch', 'version', 'level'] as const;

/** An alias, unless a number follows it: then it is a branch that happens to have this name. */
const ALIAS = /--(FIRST|LATEST)(?=$|--\D)/g;

export function isAlias(part: string | undefined): part is 'FIRST' | 'LATEST' {
  return part === 'FIRST' || part === 'LATEST';
}

/** Like `parseArchName`, but the version and the level may be aliases. */
export function readName(input: ArchNameInput): ArchName {
  const text = typeof input === 'string' ? input : formatArchName(byPart(input));
  const start = text.indexOf('/') + 1;
  if (start === 0 && text.includes('@')) return parseArchName(text);
  const aliases: ArchName = {};
  // Stand-ins take the place of aliases while the rest is checked.
  const local = text.slice(start).replace(ALIAS, (_, alias: string, at: number, whole: string) => {
    const isLevel = aliases.version !== undefined || /--\d/.test(whole.slice(0, at));
    aliases[isLevel ? 'level' : 'version'] = alias;
    return isLevel ? '--base-0' : '--0';
  });
  try {
    return { ...parseArchName(text.slice(0, start) + local), ...aliases };
  } catch (error) {
    const { reason } = error as RevstreamError;
    throw new RevstreamError(
      'BAD_NAME',
      reason.replace(/^".*?"(?= is not)/s, () => quote(text)),
    );
  }
}

function byPart(input: ArchName | readonly string[]): ArchName {
  checkArgument('the name', input, 'object', 'BAD_NAME');
  const parts = Array.isArray(input) ? (input as string[]) : toParts(input as ArchName);
  // Only the archive and the branch can be left out before a later part.
  const [, category, branch, version, level] = parts;
  if (parts.length > PARTS.length || (!category && (branch || version)) || (!version && level)) {
    throw new RevstreamError('BAD_NAME', `${JSON.stringify(input)} are not the parts of a name`);
  }
  return Object.fromEntries(PARTS.map((part, index) => [part, parts[index]]));
}

/** From the archive to the last part that the name has; one that it skips is empty. */
export function toParts(name: ArchName): string[] {
  const parts = PARTS.map((part) => name[part] ?? '');
  return parts.slice(0, parts.findLastIndex((part) => part !== '') + 1);
}

/** The name up to and with `last`, and without its archive. */
export function localName(name: ArchName, last: (typeof PARTS)[number] = 'level'): string {
  return toParts(name)
    .slice(1, PARTS.indexOf(last) + 1)
    .filter((part) => part !== '')
    .join('--');
}
