// The lines that wait to be lexed, and the few questions that only later lines can answer.
import { closerOf, type Delimiters, findCloser } from '../delimiters.js';
import {
  charAt,
  isNameStart,
  matchEnd,
  matchesAt,
  nameEnd,
  significantAt,
  spaceEnd,
} from './characters.js';

export interface SourceLine {
  text: string;
  eol: string;
  /** The line's first byte in the input. */
  offset: number;
}

/** Reads one line after another until it has its answer. */
export type Scout = (text: string, from: number) => string | undefined;

/** Thrown by a step that needs a line which has not come. The step runs again when one has. */
export const STARVED = new Error('the lexer needs another line');

interface Search {
  scout: Scout;
  linesRead: number;
  charactersRead: number;
}

export class LineQueue {
  /** Set while no more lines are to be waited for. */
  isFinal = false;
  /** How many lines after the current one a search has depended on. */
  reach = 0;
  readonly #maxLookAhead: number;
  #lines: SourceLine[] = [];
  #next = 0;
  /** Kept while starved, so that no line is searched twice. */
  #search: Search | undefined;

  constructor(maxLookAhead: number) {
    this.#maxLookAhead = maxLookAhead;
  }

  add(line: SourceLine): void {
    if (this.#next * 2 > this.#lines.length) {
      this.#lines = this.#lines.slice(this.#next);
      this.#next = 0;
    }
    this.#lines.push(line);
  }

  take(): SourceLine | undefined {
    if (this.#next === this.#lines.length) {
      // A finished stream outlives several collections, and each would copy the lines that it held.
      this.#lines = [];
      this.#next = 0;
      return undefined;
    }
    if (this.reach > 0) this.reach--;
    return this.#lines[this.#next++];
  }

  /** Gives a scout the rest of the current line and then later lines, up to the limit. */
  search(scout: Scout, text: string, from: number): string | undefined {
    let answer = this.#search ? undefined : scout(text, from);
    if (answer !== undefined) return answer;
    const search = (this.#search ??= { scout, linesRead: 0, charactersRead: 0 });
    while (answer === undefined && search.charactersRead < this.#maxLookAhead) {
      const line = this.#lines[this.#next + search.linesRead];
      if (!line && !this.isFinal) throw STARVED;
      search.linesRead++;
      if (!line) break;
      search.charactersRead += line.text.length + 1;
      answer = search.scout(line.text, 0);
    }
    this.reach = Math.max(this.reach, search.linesRead);
    this.#search = undefined;
    return answer;
  }
}

/** The next character that is neither space nor comment; both characters of an arrow. */
export function scoutSymbol(text: string, from: number): string | undefined {
  const at = significantAt(text, from);
  if (at < 0) return undefined;
  const first = text.charAt(at);
  if ((first !== '=' && first !== '-') || charAt(text, at + 1) !== '>') return first;
  return first === '=' ? '=>' : '->';
}

/** The symbol after the name that comes next; empty when no name does. */
export function scoutPastName(joinsAtApostrophe: boolean): Scout {
  let hasName = false;
  return (text, from) => {
    if (hasName) return scoutSymbol(text, from);
    const at = significantAt(text, from);
    if (at < 0) return undefined;
    hasName = isNameStart(text, at);
    return hasName ? scoutSymbol(text, nameEnd(text, at, joinsAtApostrophe)) : '';
  };
}

const FIRST_KEY = /\w+|'(?:[^'\\]|\\.){0,512}'|"(?:[^"\\]|\\.){0,512}"/y;

/** Whether a brace that starts a statement opens a `hash` or a `block`, by perl's own guess. */
export function scoutBrace(): Scout {
  let key = '';
  return (text, from) => {
    let at = significantAt(text, from);
    if (at < 0) return undefined;
    if (key === '') {
      key = text.slice(at, matchEnd(FIRST_KEY, text, at));
      if (key === '') return text.charAt(at) === '}' ? 'hash' : 'block';
      at += key.length;
    }
    const next = scoutSymbol(text, at);
    // A word in lower case before a comma may be a call.
    const isPair = next === '=>' || (next === ',' && !/^[a-z]/.test(key));
    return next && (isPair ? 'hash' : 'block');
  };
}

export const PROTOTYPE_SIGNS = /[\s$@%&*;\\[\]+_]+/y;

/** What a sub's parentheses hold: a `signature`, or a prototype that is `empty` or has `signs`. */
export function scoutPrototype(): Scout {
  let hasSigns = false;
  return (text, from) => {
    const end = matchEnd(PROTOTYPE_SIGNS, text, from);
    hasSigns ||= end > spaceEnd(text, from);
    if (end === text.length) return undefined;
    if (text.charAt(end) !== ')') return 'signature';
    return hasSigns ? 'signs' : 'empty';
  };
}

/** Few enough that a file full of guesses is still read quickly. */
const MAX_GUESSED_BODY_LINES = 200;

/** The terminator, if a line soon after this one is that; else empty. */
export function scoutTerminator(terminator: string): Scout {
  let linesLeft = MAX_GUESSED_BODY_LINES;
  return (text) => {
    if (text === terminator) return terminator;
    return linesLeft-- > 0 ? undefined : '';
  };
}

const LIST_OF_WORDS = /(?:qw\s*\{[\w\s:]*\}?|[^;}#]){0,4096}/y;

/** The rest of a statement that only lists words, without its comments. */
export function scoutStatement(): Scout {
  let statement = '';
  let linesLeft = MAX_GUESSED_BODY_LINES;
  return (text, from) => {
    const end = matchEnd(LIST_OF_WORDS, text, from);
    statement += `${text.slice(from, end)} `;
    return significantAt(text, end) < 0 && linesLeft-- > 0 ? undefined : statement;
  };
}

const EXTENDED_FLAGS = /[msigoc]*x[msixgocaun]*(?:[,;)}]*(?!\S)|\)+[,;{])/y;
const STATEMENT_END = /;\s*(?:#|$)/;

/** A slash, if the next one comes before the statement ends and has the flag `x`; else empty. */
export function scoutExtendedCloser(): Scout {
  let linesLeft = MAX_GUESSED_BODY_LINES;
  return (text, from) => {
    const at = findCloser({ open: '/', close: '/', depth: 0 }, text, from);
    if (STATEMENT_END.test(text.slice(from, at < 0 ? undefined : at))) return '';
    if (at >= 0) return matchesAt(EXTENDED_FLAGS, text, at + 1) ? '/' : '';
    return linesLeft-- > 0 ? undefined : '';
  };
}

export const PATTERN_FLAGS = /[msixpodualngcer]+/y;

/** The flags after a pattern and its replacement, if it has two parts. */
export function scoutFlags(open: string, parts: number): Scout {
  const delimiters: Delimiters = { open, close: closerOf(open), depth: 0 };
  let partsLeft = parts;
  return (text, from) => {
    for (let at = from; ;) {
      if (delimiters.open === '') {
        at = significantAt(text, at);
        if (at < 0) return undefined;
        delimiters.open = text.charAt(at++);
        delimiters.close = closerOf(delimiters.open);
      }
      at = findCloser(delimiters, text, at) + 1;
      if (at === 0) return undefined;
      if (--partsLeft === 0) return text.slice(at, matchEnd(PATTERN_FLAGS, text, at));
      if (delimiters.open !== delimiters.close) delimiters.open = '';
    }
  };
}
