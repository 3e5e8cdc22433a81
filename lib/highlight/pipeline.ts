// The highlight pipeline: an engine, then an output.
import { chain, type OpenCore } from '../../streams/core/core.js';
import { RevstreamError, withPath } from '../../streams/core/error.js';
import { choiceOption } from '../../streams/core/options.js';
import { parseBatches, runBatches } from '../../streams/core/run.js';
import { type AnsiOptions, openAnsiRenderer } from '../../streams/render/ansi.js';
import { type HtmlOptions, openHtmlRenderer } from '../../streams/render/html.js';
import { openNdjsonWriter } from '../../streams/render/ndjson-writer.js';
import { openXmlRenderer, type XmlOptions } from '../../streams/render/xml.js';
import { type Chunks, type EngineOptions, inProcessEngine, lineBatches } from './engines.js';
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
): AsyncGenerator<(string | Buffer)[]> {
  const engine = inProcessEngine(options);
  return engine
    ? parseBatches(chain(engine, renderer), chunks)
    : runBatches(renderer, lineBatches(chunks, options));
}

/** Names the input in an error, unless the fault is the caller's or the machine's. */
export function aboutInput(error: unknown, name: string): unknown {
  const code = error instanceof RevstreamError ? error.code : undefined;
  return code === 'BAD_OPTION' || code === 'TOOL_MISSING' ? error : withPath(error, name);
}

/** A batch holds text, or the bytes of a PDF. */
export function joinBatch(batch: (string | Buffer)[]): Buffer {
  return typeof batch[0] === 'string'
    ? Buffer.from(batch.join(''))
    : Buffer.concat(batch as Buffer[]);
}
