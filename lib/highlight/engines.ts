// Bytes of source in, line events out, by any engine.
import type { OpenCore } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { choiceOption, countOption, type ParseOptions } from '../../streams/core/options.js';
import { parseBatches } from '../../streams/core/run.js';
import { collect } from '../../streams/core/source.js';
import type { Token } from '../../streams/core/tokens.js';
import type { PerlLimits } from '../../streams/perl/options.js';
import { inBatches } from '../system/batches.js';
import { type Chunks, withWholeHead } from './chunks.js';
import { internalEngine } from './internal.js';
import { checkLanguage, declaredLanguage, detectLanguage, PERL, PLAIN_TEXT } from './languages.js';
import { sniffing } from './sniff.js';
import { type SourceEvent, textOf } from './source-lines.js';
import type { VimVariables } from './vim.js';

export const ENGINES = ['internal', 'vim', 'enscript', 'none'] as const;

export type HighlightEngine = (typeof ENGINES)[number];

export interface EngineOptions extends ParseOptions, PerlLimits {
  /** `internal`, the default, is the Perl tokenizer for Perl and highlight.js for the rest. */
  engine?: HighlightEngine | undefined;
  /** Tells the language. The file is not read. */
  filename?: string | undefined;
  /** The language by the engine's name for it, in place of detection. */
  language?: string | undefined;
  vimVariables?: VimVariables | undefined;
  /** The most text to give Vim or enscript, which take whole files; 32 Mi characters by default. */
  maxFileLength?: number | undefined;
  /** Gets what is worth knowing but no error. */
  onWarning?: ((message: string) => void) | undefined;
}

/** An engine that runs another program over a whole file. */
export type Program = (lines: readonly string[]) => Promise<Token[][]>;

const DEFAULT_MAX_FILE_LENGTH = 32 * 1024 * 1024;
/** In bytes: the most that a character takes, and room for a byte-order mark or gzip's frames. */
const [MAX_CHARACTER_SIZE, FRAMING_SIZE] = [4, 1024 * 1024];

/** Checks the options. Gives the engine as a core, unless it is another program. */
export function inProcessEngine(options: EngineOptions): OpenCore<Buffer, SourceEvent> | undefined {
  const engine = choiceOption('engine', options.engine, ENGINES);
  if (engine === 'vim' || engine === 'enscript') return undefined;
  const named = engine === 'none' ? PLAIN_TEXT : options.language;
  const language = named === undefined ? undefined : checkLanguage(named);
  return sniffing(
    (firstLine) => internalEngine(language ?? detectLanguage(options.filename, firstLine), options),
    options,
  );
}

/** The line events of any engine. */
export async function* lineBatches(
  chunks: Chunks,
  options: EngineOptions,
): AsyncGenerator<SourceEvent[]> {
  const open = inProcessEngine(options);
  if (open) {
    yield* parseBatches(open, withWholeHead(chunks));
    return;
  }
  const tokenize =
    options.engine === 'vim'
      ? (await import('./vim.js')).tokenizeWithVim
      : (await import('./enscript.js')).tokenizeWithEnscript;
  const events = await retokenize(await readWhole(chunks, options), (lines) => {
    const isPerl = options.filename === undefined && !declaredLanguage(lines[0] ?? '');
    return tokenize(lines, {
      ...options,
      language: options.language ?? (isPerl ? PERL : undefined),
    });
  });
  yield* inBatches(events);
}

/** A whole input as plain lines. It is measured first, since its events take far more memory. */
export async function readWhole(chunks: Chunks, options: EngineOptions): Promise<SourceEvent[]> {
  const limit = countOption('maxFileLength', options.maxFileLength, DEFAULT_MAX_FILE_LENGTH);
  const plain = { ...options, engine: 'none' } as const;
  const refuse = (): never => {
    const reason = `the text is longer than ${limit} characters (maxFileLength); the internal engine has no such limit`;
    throw new RevstreamError('LIMIT_EXCEEDED', reason);
  };
  const kept: Buffer[] = [];
  async function* keeping(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of chunks) {
      kept.push(Buffer.from(chunk));
      yield chunk;
      // A line that is skipped as too long gives no text to measure.
      if ((size += chunk.length) > MAX_CHARACTER_SIZE * limit + FRAMING_SIZE) refuse();
    }
  }
  let length = 0;
  for await (const batch of lineBatches(keeping(), plain)) {
    for (const event of batch) if (event.type === 'line') length += textOf(event).length + 1;
    if (length > limit) refuse();
  }
  return (await collect(lineBatches(kept, plain))).flat();
}

/** The same events, with the tokens that `program` finds. */
export async function retokenize(plain: SourceEvent[], program: Program): Promise<SourceEvent[]> {
  const tokens = await program(plain.map((event) => (event.type === 'line' ? textOf(event) : '')));
  return plain.map((event, at) =>
    event.type === 'line' ? { ...event, tokens: tokens[at] ?? [] } : event,
  );
}
