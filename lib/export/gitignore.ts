// Arch's naming rules as .gitignore files. A glob never matches more than its pattern did.
import { posix } from 'node:path';
import { type Members, parentOf } from '../arch/changeset/members.js';
import { parsePattern, type Pattern } from '../arch/inventory/posix-pattern.js';
import { type Directive, namingRulesIn } from '../arch/inventory/rules.js';
import { type FileChanges, isRefused } from './files.js';
import type { Losses } from './losses.js';
import { TREE_RULES, type TreeChange } from './trees.js';

/** One way to match, as pieces of a glob and anchors; undefined for a way that no glob can say. */
type Way = string[] | undefined;

const FOLDER_RULES = '.arch-inventory';
const GITIGNORE = '.gitignore';
const [START, END] = ['\0^', '\0$'];
const MOST_WAYS = 256;
const MOST_REPEATS = 8;
const NAME_CHARACTERS = Array.from({ length: 95 }, (_, at) => String.fromCharCode(32 + at)).filter(
  (character) => character !== '/',
);

/** Adds the .gitignore of each folder whose rules changed, unless it has one of its own. */
export function addIgnoreFiles(change: TreeChange, files: FileChanges, losses: Losses): void {
  for (const changed of change.replaced.keys()) {
    const isRules = [FOLDER_RULES, GITIGNORE].includes(posix.basename(changed));
    if (changed !== TREE_RULES && !isRules) continue;
    const folder = isRules ? parentOf(changed) : '';
    const path = posix.join(folder, GITIGNORE);
    if (isRefused(path, undefined)) continue;
    const own = change.members.get(path);
    if (own) {
      if (own.kind !== 'directory') files.set(path, own);
      continue;
    }
    const text = ignoreLines(change.members, folder, losses).join('');
    const content = Buffer.from(text, 'latin1');
    files.set(path, text === '' ? undefined : { kind: 'file', mode: 0o644, content });
  }
}

/** In git the last line wins. In Arch a folder's rules beat the tree's, and `source` comes last. */
function ignoreLines(members: Members, folder: string, losses: Losses): string[] {
  const rulesAt = (path: string): Directive[] => {
    const member = members.get(path);
    return member?.kind === 'file' ? namingRulesIn(member.content, path === TREE_RULES) : [];
  };
  const lines = (rules: Directive[], isSource: boolean, prefix: string): string[] =>
    rules
      .filter(({ keyword }) => keyword !== 'exclude' && (keyword === 'source') === isSource)
      .flatMap(({ value }) => globsOf(value, losses))
      .map((glob) => `${prefix}${glob}\n`);
  const own = rulesAt(posix.join(folder, FOLDER_RULES));
  return [
    ...lines(folder === '' ? rulesAt(TREE_RULES) : [], false, ''),
    ...lines(own, true, '!/'),
    ...lines(own, false, '/'),
  ];
}

function globsOf(source: string, losses: Losses): string[] {
  let globs: (string | undefined)[];
  try {
    globs = waysOf(parsePattern(source)).map(toGlob);
  } catch {
    // tla would refuse this rule, but the revision that holds it is sound.
    globs = [undefined];
  }
  if (globs.includes(undefined)) losses.add('ignoreRule', source);
  return [...new Set(globs.filter((glob) => glob !== undefined))];
}

function toGlob(way: Way): string | undefined {
  if (!way) return undefined;
  const pieces = [...(way[0] === START ? way.slice(1) : ['*', ...way])];
  if (pieces.at(-1) === END) pieces.pop();
  else pieces.push('*');
  if (pieces.length === 0 || pieces.includes(START) || pieces.includes(END)) return undefined;
  return pieces.filter((piece, at) => piece !== '*' || pieces[at - 1] !== '*').join('');
}

function waysOf(pattern: Pattern): Way[] {
  switch (pattern.kind) {
    case 'start':
      return [[START]];
    case 'end':
      return [[END]];
    case 'character':
      return [characterWay(NAME_CHARACTERS.filter(pattern.accepts))];
    case 'choice':
      return pattern.parts.flatMap(waysOf);
    case 'sequence':
      return inSequence(pattern.parts.map(waysOf));
    case 'repeat':
      return repeatWays(waysOf(pattern.part), pattern.least, pattern.most);
  }
}

function characterWay(characters: string[]): Way {
  if (characters.length === NAME_CHARACTERS.length) return ['?'];
  const escaped = characters
    .map((character) => character.replace(/[ !#*?[\\\]^-]/, '\\$&'))
    .join('');
  if (characters.length === 0) return undefined;
  return [characters.length === 1 ? escaped : `[${escaped}]`];
}

function inSequence(parts: Way[][]): Way[] {
  return parts.reduce<Way[]>(
    (heads, tails) =>
      heads.length * tails.length > MOST_WAYS
        ? [undefined]
        : heads.flatMap((head) => tails.map((tail) => head && tail && [...head, ...tail])),
    [[]],
  );
}

function repeatWays(ways: Way[], least: number, most: number): Way[] {
  if (least > MOST_REPEATS) return [undefined];
  const times = (count: number): Way[] => inSequence(Array.from({ length: count }, () => ways));
  if (most === Infinity && ways.length === 1 && ways[0]?.join('') === '?') {
    return inSequence([times(least), [['*']]]);
  }
  if (most > MOST_REPEATS) return [...times(least), undefined];
  return Array.from({ length: most - least + 1 }, (_, more) => times(least + more)).flat();
}
