// POSIX extended regular expressions, as tla reads them. They differ from JavaScript's: `\w` is a
// "w", a backslash within brackets is itself, and a repeat may stand with nothing before it.
import { quote, RevstreamError } from '../../../streams/core/error.js';

export type Pattern =
  | { kind: 'character'; accepts: (character: string) => boolean }
  | { kind: 'start' | 'end' }
  | { kind: 'sequence' | 'choice'; parts: Pattern[] }
  | { kind: 'repeat'; part: Pattern; least: number; most: number };

const CLASSES = new Map(
  Object.entries({
    alnum: /[A-Za-z\d]/,
    alpha: /[A-Za-z]/,
    blank: /[ \t]/,
    cntrl: /[^ -~]/,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /\s/,
    upper: /[A-Z]/,
    xdigit: /[\dA-Fa-f]/,
  }),
);

const SHORT_REPEATS = new Map([
  ['*', { least: 0, most: Infinity }],
  ['+', { least: 1, most: Infinity }],
  ['?', { least: 0, most: 1 }],
]);

const NOTHING: Pattern = { kind: 'sequence', parts: [] };
const MAX_NESTING = 100;

class PatternParser {
  readonly #source: string;
  #at = 0;

  constructor(source: string) {
    this.#source = source;
  }

  choice(depth: number, closer?: string): Pattern {
    if (depth > MAX_NESTING) this.#fail(`it nests deeper than ${MAX_NESTING}`);
    const parts: Pattern[] = [];
    do parts.push(this.#sequence(depth, closer));
    while (this.#skip('|'));
    if (closer !== undefined && !this.#skip(closer)) this.#fail('a "(" is not closed');
    return { kind: 'choice', parts };
  }

  #sequence(depth: number, closer: string | undefined): Pattern {
    const parts: Pattern[] = [];
    let repeats = 0;
    while (this.#at < this.#source.length && !this.#sees('|') && !(closer && this.#sees(closer))) {
      const bounds = this.#repeat();
      repeats = bounds ? repeats + 1 : 0;
      if (depth + repeats > MAX_NESTING) this.#fail(`it nests deeper than ${MAX_NESTING}`);
      parts.push(
        bounds ? { kind: 'repeat', part: parts.pop() ?? NOTHING, ...bounds } : this.#atom(depth),
      );
    }
    return { kind: 'sequence', parts };
  }

  #repeat(): { least: number; most: number } | undefined {
    const short = SHORT_REPEATS.get(this.#source.charAt(this.#at));
    if (short) this.#at++;
    if (short || !this.#sees('{')) return short;
    const [, from, comma, to] = this.#match(/\{(\d+)(,(\d*))?\}/y) ?? [];
    const least = Number(from);
    const most = comma ? Number(to || Infinity) : least;
    return least <= most ? { least, most } : this.#fail('a "{" starts no count like {2} or {1,3}');
  }

  #atom(depth: number): Pattern {
    if (this.#skip('[[:(')) return this.choice(depth + 1, '):]]');
    if (this.#skip('(')) return this.choice(depth + 1, ')');
    if (this.#skip('[')) return this.#bracket();
    if (this.#skip('^')) return { kind: 'start' };
    if (this.#skip('$')) return { kind: 'end' };
    if (this.#skip('.')) return { kind: 'character', accepts: () => true };
    if (this.#match(/\\[1-9]/y)) this.#fail('it refers back to a group');
    this.#skip('\\');
    const literal = this.#source[this.#at++] ?? this.#fail('it ends in a backslash');
    return { kind: 'character', accepts: (character) => character === literal };
  }

  #bracket(): Pattern {
    const isNegated = this.#skip('^');
    const members: ((character: string) => boolean)[] = [];
    do {
      const className = this.#match(/\[:(\w*):\]/y)?.[1];
      if (className === undefined) {
        const low = this.#bracketCharacter();
        const high = this.#match(/-(?!\])/y) ? this.#bracketCharacter() : low;
        if (low > high) this.#fail(`the range ${low}-${high} runs backwards`);
        members.push((character) => character >= low && character <= high);
      } else {
        const known = CLASSES.get(className) ?? this.#fail(`there is no class [:${className}:]`);
        members.push((character) => known.test(character));
      }
    } while (!this.#skip(']'));
    return {
      kind: 'character',
      accepts: (character) => members.some((holds) => holds(character)) !== isNegated,
    };
  }

  #bracketCharacter(): string {
    const collating = this.#match(/\[\.(.)\.\]/sy)?.[1];
    return collating ?? this.#source[this.#at++] ?? this.#fail('a "[" is not closed');
  }

  #sees(text: string): boolean {
    return this.#source.startsWith(text, this.#at);
  }

  #skip(text: string): boolean {
    const isThere = this.#sees(text);
    if (isThere) this.#at += text.length;
    return isThere;
  }

  #match(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.#at;
    const match = sticky.exec(this.#source);
    if (match) this.#at = sticky.lastIndex;
    return match;
  }

  #fail(reason: string): never {
    const message = `${quote(this.#source)} is not a POSIX regular expression: ${reason}`;
    throw new RevstreamError('BAD_RECORD', message);
  }
}

export function parsePattern(source: string): Pattern {
  return new PatternParser(source).choice(0);
}
