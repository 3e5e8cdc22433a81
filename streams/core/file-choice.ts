// Which files a job is about: by literal paths, and by the patterns of `.gitignore`.
import type { Ignore } from 'ignore';
import type { OptionKinds } from './arguments.js';
import { loadIgnore } from './load-ignore.cjs';

export interface PatternOptions {
  /** Only files that match these patterns, which are those of a `.gitignore` at the root. */
  include?: string | readonly string[] | undefined;
  /** No files that match these patterns. */
  exclude?: string | readonly string[] | undefined;
}

export const PATTERN_OPTIONS: OptionKinds<PatternOptions> = {
  include: 'stringOrStrings',
  exclude: 'stringOrStrings',
};

const SHARED_CHOICE = Symbol('file choice');

interface ChoiceOptions extends PatternOptions {
  paths?: readonly string[] | undefined;
  [SHARED_CHOICE]?: FileChoice | undefined;
}

/** The matcher remembers every path, so it is made anew after this many. */
const PATHS_PER_MATCHER = 10_000;

class Patterns {
  readonly #patterns: readonly string[];
  #matcher: Ignore | undefined;
  #asked = 0;

  constructor(patterns: readonly string[]) {
    this.#patterns = patterns;
  }

  match(path: string): boolean {
    if (this.#asked++ % PATHS_PER_MATCHER === 0) this.#matcher = undefined;
    const settings = { ignorecase: false, allowRelativePaths: true };
    this.#matcher ??= loadIgnore()(settings).add(this.#patterns);
    return this.#matcher.ignores(path.replace(/^(\.?\/)+/, ''));
  }
}

/** A path or a pattern that has matched nothing so far. */
interface Unmatched {
  warning: string;
  match: (path: string) => boolean;
}

export class FileChoice {
  readonly #folders: string[] | undefined;
  readonly #include: Patterns | undefined;
  readonly #exclude: Patterns | undefined;
  #unmatched: Unmatched[];

  constructor({ paths, include = [], exclude = [] }: ChoiceOptions) {
    const [included, excluded] = [[include].flat(), [exclude].flat()];
    this.#folders = paths?.map(folderOf);
    if (included.length > 0) this.#include = new Patterns(included);
    if (excluded.length > 0) this.#exclude = new Patterns(excluded);
    this.#unmatched = [
      ...(paths ?? []).map(unmatchedPath),
      ...included.map((pattern) => unmatchedPattern('--include', pattern)),
      ...excluded.map((pattern) => unmatchedPattern('--exclude', pattern)),
    ];
  }

  /** A path is from the root, with `/` between its parts. */
  readonly wants = (path: string | null | undefined): boolean => {
    if (typeof path !== 'string') return false;
    if (this.#unmatched.length > 0) {
      this.#unmatched = this.#unmatched.filter(({ match }) => !match(path));
    }
    if (this.#folders?.some((folder) => isAtOrUnder(path, folder)) === false) return false;
    return (this.#include?.match(path) ?? true) && !this.#exclude?.match(path);
  };

  /** One for each path and pattern that matched none of the files that were asked about. */
  warnings(): string[] {
    return this.#unmatched.map(({ warning }) => warning);
  }
}

/** Undefined where every file is wanted. */
export function fileChoiceOf(options: ChoiceOptions): FileChoice | undefined {
  const { paths, include = [], exclude = [] } = options;
  if (paths === undefined && [include, exclude].flat().length === 0) return undefined;
  return options[SHARED_CHOICE] ?? new FileChoice(options);
}

/** Options for which `fileChoiceOf` always gives one and the same, so that its warnings can be read. */
export function sharingFileChoice<Options extends ChoiceOptions>(options: Options): Options {
  return { ...options, [SHARED_CHOICE]: fileChoiceOf(options) };
}

const folderOf = (path: string): string => path.replace(/^\.(\/|$)|\/$/g, '');

function isAtOrUnder(path: string, folder: string): boolean {
  if (folder === '' || path === folder) return true;
  return path[folder.length] === '/' && path.startsWith(folder);
}

function unmatchedPath(given: string): Unmatched {
  const folder = folderOf(given);
  const advice = /[*?[]/.test(given) ? '; it is literal, so give a pattern to --include' : '';
  return {
    warning: `--path ${given} matched no file${advice}`,
    match: (path) => isAtOrUnder(path, folder),
  };
}

function unmatchedPattern(flag: string, pattern: string): Unmatched {
  const alone = new Patterns([pattern.replace(/^!/, '')]);
  return { warning: `${flag} ${pattern} matched no file`, match: (path) => alone.match(path) };
}
