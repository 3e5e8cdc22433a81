// The highlight pipeline: an engine, then an output.
import { chain, type OpenCore } from '../../streams/core/core.js';
import { RevstreamError, withPath } from '../../streams/core/error.js';
import { choiceOption } from '../../streams/core/options.js';
import { parseBatches, runBatches } from '../../streams/core/run.js';
import { type AnsiOptions, openAnsiRenderer } from '../../streams/render/ansi.js';
import { openNdjsonWriter } from '../../streams/render/data/ndjson-writer.js';
import { type HtmlOptions, openHtmlRenderer } from '../../streams/render/html/page.js';
import { openXmlRenderer, type XmlOptions } from '../../streams/render/xml.js';
import { type Chunks, withWholeHead } from './chunks.js';
import { type EngineOptions, inProcessEngine, lineBatches } from './engines.js';
import { openPdfRenderer, type PdfOptions } from './pdf.js';
import type { SourceEvent } from './source-lines.js';

export const FORMATS = ['ansi', 'html', 'xml', 'pdf', 'ndjson'] as const;

export type HighlightFormat = (typeof FORMATS)[number];

/** The engine's options, and those of the output that `format` names. */
export interface HighlightOptions
  extends EngineOptions, AnsiOptions, Omit<HtmlOptions, 'tokenize'>, XmlOptions, PdfOptions {
  /** `ansi` by default. */
  format?: HighlightFormat | undefined;
}

export type Renderer = OpenCore<SourceEvent, string | Buffer>;

const INPUT_PIECE_LENGTH = 8 * 1024;
const TEXT_PIECE_LENGTH = 32 * 1024;

const RENDERERS = {
  ansi: openAnsiRenderer,
  html: openHtmlRenderer,
  xml: openXmlRenderer,
  pdf: openPdfRenderer,
  ndjson: openNdjsonWriter,
};

export function rendererFor(options: HighlightOptions): Renderer {
  const open = RENDERERS[choiceOption('format', options.format, FORMATS)];
  return (emit) => open(emit, { ...options, title: options.title ?? options.filename });
}

/** Checks the options at once, and gives the output in pieces. */
export function highlightBatches(
  chunks: Chunks,
  options: HighlightOptions,
  renderer = rendererFor(options),
): AsyncGenerator<Buffer[]> {
  const engine = inProcessEngine(options);
  return engine
    ? parseBatches(encoded(chain(engine, renderer)), inSmallPieces(withWholeHead(chunks)))
    : renderBatches(renderer, lineBatches(chunks, options));
}

/** Markup can be a hundred times its source, and all of a piece's output is held at once. */
async function* inSmallPieces(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += INPUT_PIECE_LENGTH) {
      yield chunk.subarray(at, at + INPUT_PIECE_LENGTH);
    }
  }
}

export function renderBatches(
  renderer: Renderer,
  batches: AsyncIterable<SourceEvent[]>,
): AsyncGenerator<Buffer[]> {
  return runBatches(encoded(renderer), batches);
}

/** Names the input in an error, unless the fault is the caller's or the machine's. */
export function aboutInput(error: unknown, name: string): unknown {
  const code = error instanceof RevstreamError ? error.code : undefined;
  return code === 'BAD_OPTION' || code === 'TOOL_MISSING' ? error : withPath(error, name);
}

/**
 * The same core, with its text turned into bytes every so often and after each write. Text that
 * waited for the end of a whole chunk would outlive a collection, and double the memory.
 */
function encoded<In>(open: OpenCore<In, string | Buffer>): OpenCore<In, Buffer> {
  return (emit) => {
    let text = '';
    const flush = (): void => {
      if (text !== '') emit(Buffer.from(text));
      text = '';
    };
    const core = open((output) => {
      if (typeof output !== 'string') emit(output);
      else if ((text += output).length >= TEXT_PIECE_LENGTH) flush();
    });
    const flushAfter = (step: () => void): void => {
      try {
        step();
      } finally {
        flush();
      }
    };
    return {
      write: (input) => flushAfter(() => core.write(input)),
      end: () => flushAfter(() => core.end()),
      abandon: (fault) => flushAfter(() => core.abandon?.(fault)),
    };
  };
}
