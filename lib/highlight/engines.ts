// Bytes of source in, line events out, by any engine.
import type { OpenCore } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { collect } from '../../streams/core/node/source.js';
import { choiceOption, countOption, type ParseOptions } from '../../streams/core/options.js';
import { parseBatches } from '../../streams/core/run.js';
import type { Token } from '../../streams/core/tokens.js';
import type { PerlLimits } from '../../streams/perl/options.js';
import { type Chunks, withWholeHead } from './chunks.js';
import { internalEngine } from './internal.js';
import { checkLanguage, detectLanguage, isPresumedPerl, PERL, PLAIN_TEXT } from './languages.js';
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

/** An engine that runs another program over a whole file. It makes each line's tokens on demand. */
export type Program = (lines: readonly string[]) => Promise<Iterable<Token[]>>;

const DEFAULT_MAX_FILE_LENGTH = 32 * 1024 * 1024;
/** In bytes: the most that a character takes, and room for a byte-order mark or gzip's frames. */
const [MAX_CHARACTER_SIZE, FRAMING_SIZE] = [4, 1024 * 1024];
/** The bytes of heap that a file takes while a program works on it, with room to spare. */
const [HEAP_PER_LINE, HEAP_PER_CHARACTER] = [800, 24];
const BATCH_TOKENS = 4096;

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
  yield* retokenize(await readWhole(chunks, options), (lines) => {
    const isPerl = isPresumedPerl(options.filename, lines[0] ?? '');
    return tokenize(lines, {
      ...options,
      language: options.language ?? (isPerl ? PERL : undefined),
    });
  });
}

/** A whole input as plain lines. It is measured first, since its events take far more memory. */
export async function readWhole(chunks: Chunks, options: EngineOptions): Promise<SourceEvent[]> {
  const limit = countOption('maxFileLength', options.maxFileLength, DEFAULT_MAX_FILE_LENGTH);
  const plain = { ...options, engine: 'none' } as const;
  const tooLong = `the text is longer than ${limit} characters (maxFileLength)`;
  const kept: Buffer[] = [];
  async function* keeping(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of chunks) {
      kept.push(Buffer.from(chunk));
      yield chunk;
      // A line that is skipped as too long gives no text to measure.
      if ((size += chunk.length) > MAX_CHARACTER_SIZE * limit + FRAMING_SIZE) refuse(tooLong);
    }
  }
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  let [length, lineCount] = [0, 0];
  for await (const batch of lineBatches(keeping(), plain)) {
    for (const event of batch) if (event.type === 'line') length += textOf(event).length + 1;
    lineCount += batch.length;
    if (length > limit) refuse(tooLong);
    if (lineCount * HEAP_PER_LINE + length * HEAP_PER_CHARACTER > heap) {
      refuse('the text is too large to hold in this heap (--max-old-space-size)');
    }
  }
  return (await collect(lineBatches(kept, plain))).flat();
}

function refuse(reason: string): never {
  throw new RevstreamError('LIMIT_EXCEEDED', `${reason}; the internal engine has no such limit`);
}

/** The same events, with the tokens that `program` finds. Those of a whole file might not fit the heap. */
export async function* retokenize(
  plain: SourceEvent[],
  program: Program,
): AsyncGenerator<SourceEvent[]> {
  const lines = plain.map((event) => (event.type === 'line' ? textOf(event) : ''));
  const batch: SourceEvent[] = [];
  let [index, size] = [0, 0];
  for (const tokens of await program(lines)) {
    const event = plain[index++];
    if (event) batch.push(event.type === 'line' ? { ...event, tokens } : event);
    if ((size += tokens.length + 1) < BATCH_TOKENS) continue;
    size = 0;
    yield batch.splice(0);
    await new Promise((resolve) => setImmediate(resolve));
  }
  if (batch.length > 0) yield batch;
}
