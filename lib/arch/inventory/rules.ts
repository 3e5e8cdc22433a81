// A tree's naming rules: {arch}/=tagging-method, and a folder's own .arch-inventory.
import { join } from 'node:path';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import type { EntryCategory } from '../../../streams/tla/events.js';
import { readOptional } from '../../system/files.js';
import { PatternSet } from './pattern-set.js';
import { parsePattern, type Pattern } from './posix-pattern.js';

/** How files get their ids. */
export type IdMethod = 'names' | 'explicit' | 'tagline' | 'implicit';
const ID_METHODS = ['names', 'explicit', 'tagline', 'implicit'] as const;

export type NameClass = Exclude<EntryCategory, 'tree'>;

export interface TreeRules {
  method: IdMethod;
  /** The class of what is named like source, but has no id. */
  untagged: NameClass;
  patterns: PatternSet;
}

/** In the order in which they win. A class's bit in a PatternSet is 1 << its index. */
export const CLASSES = ['exclude', 'junk', 'backup', 'precious', 'unrecognized', 'source'] as const;

/** What tla uses for a class that the tree does not give. */
const BUILT_IN = {
  exclude: String.raw`^(.arch-ids|\{arch\}|\.arch-inventory)$`,
  junk: '^,',
  backup: String.raw`(~|\.(bak|orig|rej|original|modified|reject))$`,
  precious: String.raw`^(\+.*|\.gdbinit|\.#ckpts-lock|=(build|install)\.*|CVS(\.adm)?|RCS(LOG)?|SCCS|TAGS)$`,
  unrecognized: String.raw`\.(o|a|so|core)$|^core$`,
  source: String.raw`^[_=a-zA-Z0-9]|^\.arch-project-tree$`,
};

export interface Directive {
  keyword: string;
  value: string;
  place?: { path: string; line: number; offset: number };
}

function readDirectives(path: string, bytes = readOptional(path)): Directive[] {
  const directives: Directive[] = [];
  const lines = bytes?.toString('latin1').split(/(?<=\n)/) ?? [];
  let offset = 0;
  lines.forEach((text, index) => {
    // tla wants white space after a keyword, so it overlooks one that ends the file.
    const keyword = /^[a-z-]+(?=[ \t-\r])/.exec(text)?.[0];
    const value = text.slice(keyword?.length).trim();
    if (keyword) directives.push({ keyword, value, place: { path, line: index + 1, offset } });
    offset += text.length;
  });
  return directives;
}

/** The rules of each class in turn. A class that is not given may take tla's own. */
function classRules(directives: Directive[], withBuiltIn: boolean): Directive[] {
  return CLASSES.flatMap((keyword) => {
    const given = directives.filter((directive) => directive.keyword === keyword);
    return given.length === 0 && withBuiltIn ? { keyword, value: BUILT_IN[keyword] } : given;
  });
}

/** The same for a rules file in memory. */
export function namingRulesIn(bytes: Buffer, withBuiltIn: boolean): Directive[] {
  return classRules(readDirectives('', bytes), withBuiltIn);
}

function compile(path: string, directives: Directive[], withBuiltIn: boolean): PatternSet {
  const patterns = classRules(directives, withBuiltIn).map((rule) => ({
    pattern: patternOf(rule),
    bit: 1 << CLASSES.findIndex((name) => name === rule.keyword),
  }));
  try {
    return new PatternSet(patterns);
  } catch (error) {
    throw withPath(error, path);
  }
}

function patternOf({ value, place }: Directive): Pattern {
  try {
    return parsePattern(value);
  } catch (error) {
    throw error instanceof RevstreamError
      ? new RevstreamError(error.code, error.reason, place)
      : error;
  }
}

function untaggedClassOf({ value, place }: Directive): NameClass {
  const name = CLASSES.find((known) => known === value);
  if (name !== undefined && name !== 'exclude') return name;
  const reason = `untagged-source takes one of ${CLASSES.slice(1).join(', ')}, not ${quote(value)}`;
  throw new RevstreamError('BAD_RECORD', reason, place);
}

/** The rules of the tree at `root`; outside a tree, the built-in ones. */
export function readTreeRules(root: string | undefined): TreeRules {
  const path = join(root ?? '', '{arch}', '=tagging-method');
  const directives = root === undefined ? [] : readDirectives(path);
  let method: IdMethod = 'names';
  let untagged: NameClass = 'source';
  for (const directive of directives) {
    const named = ID_METHODS.find((known) => known === directive.keyword);
    if (named) {
      method = named;
      untagged = named === 'explicit' ? 'precious' : 'source';
    } else if (directive.keyword === 'untagged-source') {
      untagged = untaggedClassOf(directive);
    }
  }
  return { method, untagged, patterns: compile(path, directives, true) };
}

export function readFolderPatterns(path: string): PatternSet {
  return compile(path, readDirectives(path), false);
}

/** The winning class among a PatternSet's bits, `exclude` aside. */
export function classOf(bits: number): NameClass | undefined {
  for (let index = 1; index < CLASSES.length; index++) {
    if (bits & (1 << index)) return CLASSES[index] as NameClass;
  }
  return undefined;
}

export const isExcluded = (bits: number): boolean => (bits & 1) !== 0;
