// viewperl's output: Perl for a terminal, with headings, line numbers and tabs expanded.
import { ByteFeeder } from '../../../streams/core/input/byte-feeder.js';
import { createReport } from '../../../streams/core/problem.js';
import type { PerlTokenKind, Token } from '../../../streams/core/tokens.js';
import { PerlLexer, type PerlLineEvent } from '../../../streams/perl/lexer.js';
import { settingsOf } from '../../../streams/perl/options.js';
import { START_STATE } from '../../../streams/perl/state.js';
import { feedLexer } from '../../../streams/perl/tokenizer.js';
import { createAnsiPainter } from '../../../streams/render/ansi.js';
import type { Painter } from '../../../streams/render/text/painter.js';
import { type Chunks, isSlow, withWholeHead } from '../../highlight/chunks.js';
import { sniffing } from '../../highlight/sniff.js';

export interface ViewOptions {
  lines: boolean;
  name: boolean;
  pod: boolean;
  /** Whether each source starts afresh. */
  reset: boolean;
  tabs: boolean;
  shift: number;
  color: boolean;
}

const HEADING_STYLE = '31;47';
const NUMBER_STYLE = '1;33';

/** The original's colours, with its white as the terminal's own, to suit a light ground too. */
const STYLES: Partial<Record<string, string>> = {
  Builtin_Function: '1',
  Builtin_Operator: '1',
  Character: '1;31',
  CodeTerm: '90',
  Comment_Normal: '1;34',
  Comment_POD: '1;34',
  DATA: '90',
  Directive: '35',
  Format: '1;36',
  Keyword: '1',
  Label: '35',
  Number: '1;35',
  Package: '32',
  Quote: '1',
  Regex: '1;31',
  String: '1;36',
  Subroutine: '1;33',
  Variable_Array: '1;32',
  Variable_Hash: '1;32',
  Variable_Scalar: '1;32',
  Variable_Typeglob: '1',
} satisfies Partial<Record<PerlTokenKind, string>>;

export class PerlViewer {
  readonly #options: ViewOptions;
  readonly #paint: Painter;
  #lexer = new PerlLexer(settingsOf({}), START_STATE);
  #output = '';

  constructor(options: ViewOptions) {
    this.#options = options;
    this.#paint = createAnsiPainter(({ kind, group }) =>
      options.color ? (group ?? STYLES[kind]) : undefined,
    );
  }

  /** One source's output, as its chunks come. */
  async *view(name: string, input: Chunks, encoding?: string): AsyncGenerator<string> {
    if (this.#options.reset) this.#lexer = new PerlLexer(settingsOf({}), START_STATE);
    const emit = (line: PerlLineEvent): void => this.#addLine(line);
    const report = createReport(() => undefined, {});
    const open = sniffing(() => () => feedLexer(this.#lexer, emit, report, { encoding }), {
      encoding,
    });
    const feeder = new ByteFeeder(open(() => undefined));
    const chunks = withWholeHead(input);
    let chunk = await chunks.next();
    if (this.#options.name) yield `\n   ${this.#styled(`  -- ${name} --  `, HEADING_STYLE)}\n\n`;
    try {
      while (!chunk.done) {
        const steps = feeder.write(chunk.value);
        while (!(await steps.next()).done) yield this.#takeOutput();
        const coming = chunks.next();
        // A line waits only so long for the next one, which might change its colours.
        if (await isSlow(coming)) {
          for (let line; (line = this.#lexer.next(true));) emit(line);
          yield this.#takeOutput();
        }
        chunk = await coming;
      }
      feeder.end();
      yield this.#takeOutput();
    } catch (error) {
      yield this.#takeOutput();
      throw error;
    } finally {
      feeder.close();
    }
  }

  #takeOutput(): string {
    const output = this.#output;
    this.#output = '';
    return output;
  }

  #addLine({ number, tokens, eol }: PerlLineEvent): void {
    const { lines, pod, tabs, shift } = this.#options;
    if (!pod && this.#lexer.wasInlinePod) return;
    if (lines) this.#output += this.#styled(`${String(number).padStart(5)} `, NUMBER_STYLE);
    this.#output += this.#paint(tabs ? expandTabs(tokens, shift) : tokens) + (eol || '\n');
  }

  #styled(text: string, group: string): string {
    return this.#paint([{ kind: 'Text', text, group }]);
  }
}

/** Columns are counted in bytes, as the original counts them. */
function expandTabs(tokens: readonly Token[], width: number): readonly Token[] {
  if (!tokens.some(({ text }) => text.includes('\t'))) return tokens;
  let column = 0;
  const expand = (run: string): string => {
    const expanded = run === '\t' ? ' '.repeat(width - (column % width)) : run;
    column += Buffer.byteLength(expanded);
    return expanded;
  };
  return tokens.map(({ kind, text }) => ({ kind, text: text.replace(/\t|[^\t]+/g, expand) }));
}
