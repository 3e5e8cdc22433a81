// Arch names: archive/category--branch--version--level, or any leading part of that.
import { checkArgument } from '../core/arguments.js';
import { quote, RevstreamError } from '../core/error.js';

/** The parts of a name. A partial name lacks the later ones; any name may lack archive and branch. */
export interface ArchName {
  archive?: string;
  category?: string;
  branch?: string;
  /** The number alone, as `1.0`. */
  version?: string;
  /** `base-0`, `patch-N`, `version-0` or `versionfix-N`. */
  level?: string;
}

/** What a name names, which its last part tells. */
export type ArchNameKind = 'archive' | 'category' | 'branch' | 'version' | 'revision';

const ARCHIVE = /^[\w.-]+@[A-Za-z\d.-]*$/;
const WORD = /^[A-Za-z][A-Za-z\d%-]*$/;
/** tla has only digits and dots. baz allowed all that the version of a Debian package may hold. */
const VERSION = /^\d[A-Za-z\d.+:~-]*$/;
const LEVEL = /^(?:base-0|(?:patch|version|versionfix)-\d+)$/;
const PHASES = ['base', 'patch', 'version', 'versionfix'];

export const isLevel = (text: string): boolean => LEVEL.test(text);

/** Whether a path of a tree is Arch's own: its patch logs, its rules, or the file of an id. */
export const isControlPath = (path: string): boolean =>
  /(?:^|\/)(?:\{arch\}|\.arch-ids)(?:\/|$)/.test(path);

export function isArchiveName(text: string): boolean {
  // Before the "@", a dot or an underscore only joins two words.
  return ARCHIVE.test(text) && !/(?:^|[._])(?:[._]|$)/.test(text.slice(0, text.indexOf('@')));
}

function isVersionNumber(text: string): boolean {
  return VERSION.test(text) && !/[.-]$/.test(text) && !text.includes('..');
}

/** The parts of a name, or the reason why it is none. */
function split(text: string): ArchName | string {
  const name: ArchName = {};
  const slash = text.indexOf('/');
  if (slash >= 0 || text.includes('@')) {
    name.archive = slash < 0 ? text : text.slice(0, slash);
    if (!isArchiveName(name.archive)) return 'an archive is named like user@example.org--2005';
    if (slash < 0) return name;
  }
  const [category = '', ...rest] = text.slice(slash + 1).split('--', 5);
  const branch = /^\d/.test(rest[0] ?? '') ? undefined : rest.shift();
  const [version, level, surplus] = rest;
  if (!WORD.test(category) || (branch !== undefined && !WORD.test(branch))) {
    return 'a category or branch is a letter, then letters, digits, "%" and single "-"';
  }
  if (version !== undefined && !isVersionNumber(version)) {
    return 'a version is a digit, then digits, letters, "+", ":", "~" and single "." or "-"';
  }
  if (surplus !== undefined || (level !== undefined && !isLevel(level))) {
    return 'a level is base-0, patch-N, version-0 or versionfix-N';
  }
  name.category = category;
  if (branch !== undefined) name.branch = branch;
  if (version !== undefined) name.version = version;
  if (level !== undefined) name.level = level;
  return name;
}

export function archNameKind(name: ArchName): ArchNameKind {
  const { category, branch, version, level } = checkArgument('the name', name, 'object');
  if (level !== undefined) return 'revision';
  if (version !== undefined) return 'version';
  if (branch !== undefined) return 'branch';
  return category === undefined ? 'archive' : 'category';
}

/** Splits a whole or partial name, which must be of `kind` if that is given. */
export function parseArchName(text: string, kind?: ArchNameKind): ArchName {
  checkArgument('the name', text, 'string');
  const name = split(text);
  if (typeof name === 'string') {
    throw new RevstreamError('BAD_NAME', `${quote(text)} is not an Arch name: ${name}`);
  }
  if (kind === undefined || archNameKind(name) === kind) return name;
  throw new RevstreamError(
    'BAD_NAME',
    `${quote(text)} is the name of an Arch ${archNameKind(name)}, not of an Arch ${kind}`,
  );
}

/** Whether `parseArchName` would accept the same arguments. */
export function isArchName(text: string, kind?: ArchNameKind): boolean {
  if (typeof text !== 'string') return false;
  const name = split(text);
  return typeof name !== 'string' && (kind === undefined || archNameKind(name) === kind);
}

/** Whether this is a revision's name with its archive. */
export function isFullRevision(text: string): boolean {
  return text.includes('/') && isArchName(text, 'revision');
}

export function formatArchName(name: ArchName): string {
  const { archive, category, branch, version, level } = checkArgument('the name', name, 'object');
  const local = [category, branch, version, level].filter(Boolean).join('--');
  return [archive, local].filter(Boolean).join('/');
}

/** `a@b/c--1--patch-2` gives `a@b`. */
export const archiveOf = (name: string): string => name.slice(0, name.indexOf('/'));

/** `a@b/c--1--patch-2` gives `a@b/c--1`. */
export const versionOf = (revision: string): string =>
  revision.slice(0, revision.lastIndexOf('--'));

/** `a@b/c--1--patch-2` gives `patch-2`. */
export const levelOf = (revision: string): string => revision.slice(revision.lastIndexOf('--') + 2);

/** The nested folders that trees, libraries and tla's own archive layout keep a version in. */
export function versionFolders({ category = '', branch, version = '' }: ArchName): string[] {
  const qualifiedBranch = branch === undefined ? category : `${category}--${branch}`;
  return [category, qualifiedBranch, `${qualifiedBranch}--${version}`];
}

/** The level before this one; undefined for `base-0`, and for `version-0`, whose name does not tell. */
export function previousLevel(level: string): string | undefined {
  const [phase, digits] = level.split('-');
  const number = Number(digits);
  if (phase === 'patch') return number > 1 ? `patch-${number - 1}` : 'base-0';
  if (phase === 'versionfix') return number > 1 ? `versionfix-${number - 1}` : 'version-0';
  return undefined;
}

function compareText(a = '', b = ''): number {
  return a < b ? -1 : Number(a > b);
}

/** Compares digits as numbers, however many there are. */
function compareDigits(a = '', b = ''): number {
  const width = Math.max(a.length, b.length);
  return compareText(a.padStart(width, '0'), b.padStart(width, '0'));
}

function compareVersionNumbers(a = '', b = ''): number {
  const [first, second] = [a.match(/\d+|\D+/g) ?? [], b.match(/\d+|\D+/g) ?? []];
  for (let at = 0; at < Math.min(first.length, second.length); at++) {
    // Runs of digits and of other characters take turns.
    const order = (at % 2 === 0 ? compareDigits : compareText)(first[at], second[at]);
    if (order !== 0) return order;
  }
  return first.length - second.length || compareText(a, b);
}

export function compareLevels(a: string, b: string): number {
  const [firstPhase = '', firstNumber] = a.split('-');
  const [secondPhase = '', secondNumber] = b.split('-');
  return (
    PHASES.indexOf(firstPhase) - PHASES.indexOf(secondPhase) ||
    compareDigits(firstNumber, secondNumber)
  );
}

/** Orders names, or bare levels, for `sort`. A partial name comes before all that it contains. */
export function compareArchNames(a: ArchName | string, b: ArchName | string): number {
  const [first, second] = [partsOf(a), partsOf(b)];
  return (
    compareText(first.archive, second.archive) ||
    compareText(first.category, second.category) ||
    compareText(first.branch, second.branch) ||
    compareVersionNumbers(first.version, second.version) ||
    compareLevels(first.level ?? '', second.level ?? '')
  );
}

function partsOf(name: ArchName | string): ArchName {
  if (typeof name !== 'string') return checkArgument('the name', name, 'object');
  return isLevel(name) ? { level: name } : parseArchName(name);
}
