import { createReadStream } from 'node:fs';
import {
  checkOptions,
  checkStageOptions,
  type OptionKinds,
  PARSE_OPTIONS,
  STAGE_OPTIONS,
} from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { toBuffer } from '../../streams/core/input/byte-feeder.js';
import { eventSource, type Source } from '../../streams/core/node/source.js';
import {
  bytesStage,
  type Stage,
  type TextStage,
  textStage,
  type WithBytes,
} from '../../streams/core/node/stage.js';
import { LIMIT_OPTIONS } from '../../streams/perl/option-kinds.js';
import type { HtmlOptions } from '../../streams/render/html/page.js';
import { ANSI_OPTIONS, HTML_OPTIONS, XML_OPTIONS } from '../../streams/render/option-kinds.js';
import { checkPath, fileError } from '../system/files.js';
import { openAnnotatedPage } from './annotated-page.js';
import { type Chunks, untilAborted } from './chunks.js';
import { type EngineOptions, inProcessEngine, lineBatches } from './engines.js';
import { openPdfRenderer, type PdfOptions } from './pdf.js';
import { aboutInput, highlightBatches, type HighlightOptions, rendererFor } from './pipeline.js';
import type { SourceEvent } from './source-lines.js';

/** Source code itself, whole or as a stream. A string is never taken for a path. */
export type SourceInput = string | Uint8Array | AsyncIterable<Uint8Array | string>;

const ENGINE_OPTIONS: OptionKinds<EngineOptions> = {
  ...PARSE_OPTIONS,
  ...LIMIT_OPTIONS,
  engine: 'other',
  filename: 'string',
  language: 'string',
  vimVariables: 'object',
  maxFileLength: 'other',
  onWarning: 'function',
};

const PDF_OPTIONS: OptionKinds<PdfOptions> = {
  ...STAGE_OPTIONS,
  title: 'string',
  lineNumbers: 'other',
  paper: 'other',
  onWarning: 'function',
};

const HIGHLIGHT_OPTIONS: OptionKinds<HighlightOptions> = {
  ...ENGINE_OPTIONS,
  ...ANSI_OPTIONS,
  ...HTML_OPTIONS,
  ...XML_OPTIONS,
  ...PDF_OPTIONS,
  format: 'other',
};

/** A stream over `produce`, whose options are checked now and whose errors name the file. */
function sourceOf<Item>(
  input: SourceInput,
  options: EngineOptions,
  produce: (chunks: Chunks, signal: AbortSignal) => AsyncIterable<Item[]>,
): Source<Item> {
  const isWhole = typeof input === 'string' || input instanceof Uint8Array;
  if (!isWhole && !(Symbol.asyncIterator in Object(input))) {
    throw new RevstreamError('BAD_OPTION', 'the source must be a string, bytes or a stream');
  }
  inProcessEngine(options);
  const { filename } = options;
  return eventSource(async function* (signal) {
    try {
      yield* produce(isWhole ? [toBuffer(input)] : untilAborted(input, signal), signal);
    } catch (error) {
      throw filename === undefined ? error : aboutInput(error, filename);
    }
  }, options);
}

/** The `line` events of source in any language, from any engine. */
export function tokenizeSource(
  input: SourceInput,
  options: EngineOptions = {},
): Source<SourceEvent> {
  options = checkOptions('tokenizeSource', options, ENGINE_OPTIONS);
  return sourceOf(input, options, (chunks, signal) => lineBatches(chunks, { ...options, signal }));
}

/** Highlights source. Gives the bytes of the output. */
export function highlight(input: SourceInput, options: HighlightOptions = {}): Source<Buffer> {
  return highlighted(input, checkOptions('highlight', options, HIGHLIGHT_OPTIONS));
}

function highlighted(input: SourceInput, options: HighlightOptions): Source<Buffer> {
  const renderer = rendererFor(options);
  return sourceOf(input, options, (chunks, signal) =>
    highlightBatches(chunks, { ...options, signal }, renderer),
  );
}

/** Reads a file and highlights it, in the language that its name or its first line tells. */
export function highlightFile(path: string, options: HighlightOptions = {}): Source<Buffer> {
  path = checkPath('the path', path);
  options = checkOptions('highlightFile', options, HIGHLIGHT_OPTIONS);
  async function* read(): AsyncGenerator<Buffer> {
    try {
      yield* createReadStream(path) as AsyncIterable<Buffer>;
    } catch (error) {
      throw fileError(error, path);
    }
  }
  return highlighted(read(), { ...options, filename: options.filename ?? path });
}

/** Line events in, a PDF out. */
export function renderPdf(options: PdfOptions = {}): Stage<Buffer> {
  options = checkStageOptions('renderPdf', options, PDF_OPTIONS, 'highlight');
  return bytesStage((emit) => openPdfRenderer(emit, options), options);
}

/** Annotation events of one or many files in, one self-contained, highlighted page out. */
export function renderAnnotatedPage<Bytes extends boolean | undefined>(
  options: WithBytes<HtmlOptions, Bytes>,
): TextStage<Bytes>;
export function renderAnnotatedPage(options?: HtmlOptions): Stage<string>;
export function renderAnnotatedPage(options: HtmlOptions = {}): TextStage<boolean> {
  options = checkStageOptions('renderAnnotatedPage', options, HTML_OPTIONS, 'renderHtmlSync');
  return textStage((emit) => openAnnotatedPage(emit, options), options);
}
