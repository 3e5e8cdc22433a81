// A user's own markup for tokens: which format applies, and how a line is written with it.
import type { Token } from '../../../streams/core/tokens.js';

/** The text before and after a token. */
export type TokenFormat = readonly [start: string, end: string];

export type Substitutions = Record<string, string>;

const NO_FORMAT: TokenFormat = ['', ''];

export class FormatTable {
  readonly #formats: Map<string, TokenFormat>;
  /** The format that each kind of token came to, or null for none of its own. */
  readonly #found = new Map<string, TokenFormat | null>();

  constructor(source?: FormatTable) {
    this.#formats = new Map(source?.entries ?? [['DEFAULT', NO_FORMAT]]);
  }

  get entries(): [string, TokenFormat][] {
    return [...this.#formats];
  }

  /** Keeps the start or the end that is not given. */
  set(name: string, start: string | undefined, end: string | undefined): void {
    const [oldStart, oldEnd] = this.#formats.get(name) ?? NO_FORMAT;
    this.#formats.set(name, [start ?? oldStart, end ?? oldEnd]);
    this.#found.clear();
  }

  formatOf(names: readonly string[]): TokenFormat {
    return this.#find(names) ?? this.#default;
  }

  /** Nested, a string's format stays open around what the string holds. */
  paint(tokens: readonly Token[], isNested: boolean, substitute: (text: string) => string): string {
    const string = this.#ownFormat('String') ?? this.#default;
    let painted = '';
    let isStringOpen = false;
    for (const { kind, text, inString } of tokens) {
      const own = this.#ownFormat(kind);
      // Tables written before these two kinds existed keep their look.
      const isText = kind === 'String' || (!own && (kind === 'Regex' || kind === 'Format'));
      const needsString = isNested && (isText || inString === true);
      if (needsString !== isStringOpen) painted += string[needsString ? 0 : 1];
      isStringOpen = needsString;
      let format = own ?? this.#default;
      if (isText) format = isNested ? NO_FORMAT : string;
      painted += format[0] + substitute(text) + format[1];
    }
    return isStringOpen ? painted + string[1] : painted;
  }

  get #default(): TokenFormat {
    return this.#formats.get('DEFAULT') ?? NO_FORMAT;
  }

  #ownFormat(kind: string): TokenFormat | null {
    let format = this.#found.get(kind);
    if (format === undefined) this.#found.set(kind, (format = this.#find([kind]) ?? null));
    return format;
  }

  /** For `Variable_Scalar`: `Variable`, then `Variable_Scalar`, then `Scalar`. */
  #find(names: readonly string[]): TokenFormat | undefined {
    const parts = names.flatMap((name) => name.split('_'));
    const joined = parts.map((_, last) => parts.slice(0, last + 1).join('_'));
    const name = [...joined, ...parts.toReversed()].find((known) => this.#formats.has(known));
    return name === undefined ? undefined : this.#formats.get(name);
  }
}

/** Replaces in one pass, so no replacement is replaced again. The longest key wins. */
export function substituter(table: Substitutions): (text: string) => string {
  const keys = Object.keys(table)
    .filter((key) => key !== '')
    .sort((a, b) => b.length - a.length)
    .map((key) => key.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  if (keys.length === 0) return (text) => text;
  const pattern = new RegExp(keys.join('|'), 'g');
  return (text) => text.replace(pattern, (key) => table[key] ?? key);
}
