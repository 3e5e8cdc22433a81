// Syntax::Highlight::Perl's formatter.
import { checkArgument, checkOptions, type OptionKinds } from '../../../streams/core/arguments.js';
import { RevstreamError } from '../../../streams/core/error.js';
import { PerlLexer, type PerlLineEvent } from '../../../streams/perl/lexer.js';
import { LEXER_OPTIONS } from '../../../streams/perl/option-kinds.js';
import { checkState, type PerlLexerOptions, settingsOf } from '../../../streams/perl/options.js';
import { type PerlState, START_STATE } from '../../../streams/perl/state.js';
import { BYTE_ORDER_MARK, lexLines } from '../../../streams/perl/tokenizer.js';
import type { PerlWordLists } from '../../../streams/perl/vocabulary.js';
import { FormatTable, type Substitutions, substituter, type TokenFormat } from './perl-formats.js';
import { entriesOf, isTable, type Pairs, type Table, withoutMapArguments } from './perl-lists.js';

export interface PerlFormatterOptions extends PerlLexerOptions {
  /** The start and end for each format type, as `setFormat` takes them. */
  formats?: Readonly<Record<string, TokenFormat>> | undefined;
  substitutions?: Readonly<Substitutions> | undefined;
  /** Formats each token on its own, for markup that cannot nest, such as a terminal's. */
  unstable?: boolean | undefined;
  /** What ends a line. By default each string's first line break decides. */
  lineSeparator?: string | undefined;
}

const OPTIONS: OptionKinds<PerlFormatterOptions> = {
  ...LEXER_OPTIONS,
  formats: 'object',
  substitutions: 'object',
  unstable: 'other',
  lineSeparator: 'string',
};

export interface FormattedLine {
  /** The line with its markup, and its line end if it had one. */
  text: string;
  /** The state after it. */
  state: PerlState;
}

let shared: PerlFormatter | undefined;

/** The formatter behind the plain functions. Every new formatter starts as a copy of it. */
export function defaultFormatter(): PerlFormatter {
  return (shared ??= new PerlFormatter());
}

/** Wraps the tokens of Perl source in markup of your own. */
export class PerlFormatter {
  #formats = new FormatTable();
  #substitutions: Substitutions = {};
  #isUnstable = false;
  #lineSeparator: string | undefined;
  #lexerOptions: PerlLexerOptions = {};
  #lexer = new PerlLexer(settingsOf({}), START_STATE);

  constructor(options: PerlFormatterOptions = {}) {
    options = checkOptions('PerlFormatter', options, OPTIONS);
    if (shared) this.#copy(shared);
    const { formats = {}, substitutions, unstable, lineSeparator, state, ...rest } = options;
    if (lineSeparator === '') throw new RevstreamError('BAD_OPTION', 'lineSeparator is empty');
    this.setFormat(formats);
    Object.assign(this.#substitutions, substitutions);
    this.#isUnstable = unstable ?? this.#isUnstable;
    this.#lineSeparator = lineSeparator ?? this.#lineSeparator;
    this.#restart(state ?? this.getState(), rest);
  }

  /** A separate formatter with the same formats, options and state. */
  clone(): PerlFormatter {
    const copy = new PerlFormatter();
    copy.#copy(this);
    return copy;
  }

  /** Formats source, going on from the last string. The end of a string ends its line. */
  formatString(source: string): string;
  formatString(first: string, second: string, ...more: string[]): string[];
  formatString(...sources: string[]): string | string[];
  formatString(sources: readonly string[]): string[];
  formatString(...given: unknown[]): string | string[] {
    const list = withoutMapArguments(given);
    const source = list.length > 1 ? list : list[0];
    if (Array.isArray(source)) return source.map((each: string) => this.formatString(each));
    if (typeof source !== 'string') {
      throw new RevstreamError('BAD_OPTION', 'formatString takes strings, or an array of them');
    }
    const paint = this.#painter();
    // A byte-order mark would hide the `#!` or the POD that follows it.
    let formatted = source.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
    const lines = splitLines(source.slice(formatted.length), this.#lineSeparator);
    for (const [text, eol] of lines) this.#lexer.add(text, eol);
    try {
      for (let line; (line = this.#lexer.next(true));) formatted += paint(line);
    } catch (error) {
      this.#dropUnreadLines();
      throw error;
    }
    return formatted;
  }

  /** Formats lines as they are asked for, each with the state to resume from after it. */
  *formatLines(lines: Iterable<string>): Generator<FormattedLine, void> {
    const paint = this.#painter();
    let mark = '';
    try {
      for (const line of lexLines(this.#lexer, lines, () => (mark = BYTE_ORDER_MARK))) {
        yield { text: mark + paint(line), state: line.state };
        mark = '';
      }
    } finally {
      this.#dropUnreadLines();
    }
  }

  /** Substitutes in `text` and wraps it in the format that `names` come to, without parsing it. */
  formatToken(text: string, ...names: string[]): string {
    checkArgument('the text', text, 'string');
    const [start, end] = this.#formats.formatOf(checkArgument('the names', names, 'strings'));
    return text === '' ? '' : start + substituter(this.#substitutions)(text) + end;
  }

  /** Like the next two, takes a table, or names and values in turn. */
  setFormat(...formats: Pairs<TokenFormat>): void;
  setFormat(formats: Table<TokenFormat>): void;
  setFormat(...formats: unknown[]): void {
    for (const [name, format] of entriesOf<TokenFormat>('setFormat', formats)) {
      const given: unknown = format;
      if (!Array.isArray(given)) {
        throw new RevstreamError('BAD_OPTION', `the format of ${name} must be [start, end]`);
      }
      this.#formats.set(name, format[0], format[1]);
    }
  }

  setStartFormat(...starts: Pairs<string>): void;
  setStartFormat(starts: Table<string>): void;
  setStartFormat(...starts: unknown[]): void {
    for (const [name, start] of entriesOf<string>('setStartFormat', starts))
      this.#formats.set(name, start, undefined);
  }

  setEndFormat(...ends: Pairs<string>): void;
  setEndFormat(ends: Table<string>): void;
  setEndFormat(...ends: unknown[]): void {
    for (const [name, end] of entriesOf<string>('setEndFormat', ends))
      this.#formats.set(name, undefined, end);
  }

  getStartFormat(...names: string[]): string {
    return this.#formats.formatOf(checkArgument('the names', names, 'strings'))[0];
  }

  getEndFormat(...names: string[]): string {
    return this.#formats.formatOf(checkArgument('the names', names, 'strings'))[1];
  }

  getFormatNamesList(): string[] {
    return this.#formats.entries.map(([name]) => name);
  }

  getStartFormatValuesList(): string[] {
    return this.#formats.entries.map(([, [start]]) => start);
  }

  getEndFormatValuesList(): string[] {
    return this.#formats.entries.map(([, [, end]]) => end);
  }

  /** The table itself: changing it changes the formatter. */
  substitutions(): Substitutions {
    return this.#substitutions;
  }

  /** A table becomes the formatter's own, later changes included. Pairs are added to it. */
  defineSubstitution(...given: [table: Substitutions] | Pairs<string>): void {
    const [first] = given;
    if (given.length === 1 && isTable<string>(first)) this.#substitutions = first;
    else
      Object.assign(
        this.#substitutions,
        Object.fromEntries(entriesOf('defineSubstitution', given)),
      );
  }

  /** Tells whether formats are kept from nesting, after setting that if a value is given. */
  unstable(isUnstable?: boolean): boolean {
    return (this.#isUnstable = isUnstable ?? this.#isUnstable);
  }

  /** Replaces the lists that are given. */
  setWordLists(lists: PerlWordLists): void {
    this.#restart(this.getState(), lists);
  }

  /** Starts on a new source. Formats and options stay. */
  reset(): void {
    this.#restart(START_STATE);
  }

  getState(): PerlState {
    return this.#lexer.state;
  }

  setState(state: PerlState): void {
    this.#restart(state);
  }

  /** Whether the next line is in a heredoc or a format. */
  inHeredoc(): boolean {
    return this.getState().frames.some(({ type }) => type === 'heredoc' || type === 'format');
  }

  inString(): boolean {
    return this.getState().frames.some(({ type }) => type === 'quote');
  }

  inPod(): boolean {
    return this.getState().inPod;
  }

  /** Whether the last line was POD, its `=cut` included. */
  wasPod(): boolean {
    return this.getState().wasPod;
  }

  inData(): boolean {
    return this.getState().codeTerm !== '';
  }

  lineCount(): number {
    return this.getState().line;
  }

  #copy(source: PerlFormatter): void {
    this.#formats = new FormatTable(source.#formats);
    this.#substitutions = { ...source.#substitutions };
    this.#isUnstable = source.#isUnstable;
    this.#lineSeparator = source.#lineSeparator;
    this.#lexerOptions = source.#lexerOptions;
    this.#restart(source.getState());
  }

  #restart(state: PerlState, changes?: PerlLexerOptions): void {
    const options = { ...this.#lexerOptions, ...changes };
    this.#lexer = new PerlLexer(settingsOf(options), checkState(state));
    this.#lexerOptions = options;
  }

  #dropUnreadLines(): void {
    this.#restart(this.getState());
  }

  #painter(): (line: PerlLineEvent) => string {
    const substitute = substituter(this.#substitutions);
    return ({ tokens, eol }) => this.#formats.paint(tokens, !this.#isUnstable, substitute) + eol;
  }
}

/** An empty string is one empty line, but a final line break starts no other. */
function* splitLines(source: string, separator?: string): Generator<[text: string, eol: string]> {
  const isOldMac = /\r?\n|\r/.exec(source)?.[0] === '\r';
  const parts =
    separator === undefined
      ? source.split(isOldMac ? /(\r\n?|\n)/ : /(\r?\n)/)
      : source.split(separator).flatMap((text, index) => (index > 0 ? [separator, text] : [text]));
  for (let index = 0; index < parts.length; index += 2) {
    const [text = '', eol = ''] = parts.slice(index, index + 2);
    if (index === 0 || text !== '' || eol !== '') yield [text, eol];
  }
}
