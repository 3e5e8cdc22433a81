import { checkOptions, checkStageOptions, PARSE_OPTIONS, TEXT_OPTIONS } from '../core/arguments.js';
import {
  batchingStage,
  parserStage,
  type Stage,
  type TextStage,
  textStage,
  type WithBytes,
} from '../core/node/stage.js';
import type { ParseOptions, StageOptions } from '../core/options.js';
import { parseAll, runAll } from '../core/run.js';
import type { FileChangesInput } from '../history/file-changes.js';
import { type AnsiOptions, openAnsiRenderer } from './ansi.js';
import { CsvBatch, type CsvOptions, openCsvWriter, wholeCsv } from './data/csv-writer.js';
import { openNdjsonReader } from './data/ndjson-reader.js';
import { NdjsonEncoder, openEventCheck, openNdjsonWriter } from './data/ndjson-writer.js';
import type { RevstreamEvent } from './events.js';
import { HtmlBatch } from './html/line-batch.js';
import { type HtmlOptions, openHtmlRenderer } from './html/page.js';
import { ANSI_OPTIONS, CSV_OPTIONS, HTML_OPTIONS, XML_OPTIONS } from './option-kinds.js';
import type { RenderEvent } from './renderer.js';
import { openXmlRenderer, type XmlOptions } from './xml.js';

/** Line, diff, revision or annotation events in, HTML out. */
export function renderHtml<Bytes extends boolean | undefined>(
  options: WithBytes<HtmlOptions, Bytes>,
): TextStage<Bytes>;
export function renderHtml(options?: HtmlOptions): Stage<string>;
export function renderHtml(options: HtmlOptions = {}): TextStage<boolean> {
  options = checkStageOptions('renderHtml', options, HTML_OPTIONS);
  return batchingStage((emit) => openHtmlRenderer(emit, options, emit), new HtmlBatch(), options);
}

export function renderHtmlSync(events: Iterable<RenderEvent>, options?: HtmlOptions): string {
  options = checkOptions('renderHtmlSync', options, HTML_OPTIONS);
  return runAll<RenderEvent, string>((emit) => openHtmlRenderer(emit, options), events).join('');
}

/** Line, diff, revision or annotation events in, text for a terminal out. */
export function renderAnsi<Bytes extends boolean | undefined>(
  options: WithBytes<AnsiOptions, Bytes>,
): TextStage<Bytes>;
export function renderAnsi(options?: AnsiOptions): Stage<string>;
export function renderAnsi(options: AnsiOptions = {}): TextStage<boolean> {
  options = checkStageOptions('renderAnsi', options, ANSI_OPTIONS);
  return textStage((emit) => openAnsiRenderer(emit, options), options);
}

export function renderAnsiSync(events: Iterable<RenderEvent>, options?: AnsiOptions): string {
  options = checkOptions('renderAnsiSync', options, ANSI_OPTIONS);
  return runAll<RenderEvent, string>((emit) => openAnsiRenderer(emit, options), events).join('');
}

/** Line, diff, revision or annotation events in, an XML document out. */
export function renderXml<Bytes extends boolean | undefined>(
  options: WithBytes<XmlOptions, Bytes>,
): TextStage<Bytes>;
export function renderXml(options?: XmlOptions): Stage<string>;
export function renderXml(options: XmlOptions = {}): TextStage<boolean> {
  options = checkStageOptions('renderXml', options, XML_OPTIONS);
  return textStage((emit) => openXmlRenderer(emit, options), options);
}

export function renderXmlSync(events: Iterable<RenderEvent>, options?: XmlOptions): string {
  options = checkOptions('renderXmlSync', options, XML_OPTIONS);
  return runAll<RenderEvent, string>((emit) => openXmlRenderer(emit, options), events).join('');
}

/** `revision` or `file-change` events in; a header and a row for each out. */
export function toCsv<Bytes extends boolean | undefined>(
  options: WithBytes<CsvOptions, Bytes>,
): TextStage<Bytes>;
export function toCsv(options?: CsvOptions): Stage<string>;
export function toCsv(options: CsvOptions = {}): TextStage<boolean> {
  options = checkStageOptions('toCsv', options, CSV_OPTIONS);
  return batchingStage((emit) => openCsvWriter(emit, options), new CsvBatch(options), options);
}

export function toCsvSync(events: Iterable<FileChangesInput>, options: CsvOptions = {}): string {
  options = checkOptions('toCsvSync', options, CSV_OPTIONS);
  return wholeCsv(events, options);
}

/** Events in; one line of JSON for each out. */
export function toNdjson<Bytes extends boolean | undefined>(
  options: WithBytes<StageOptions, Bytes>,
): TextStage<Bytes>;
export function toNdjson(options?: StageOptions): Stage<string>;
export function toNdjson(options: StageOptions = {}): TextStage<boolean> {
  options = checkStageOptions('toNdjson', options, TEXT_OPTIONS);
  return batchingStage(openEventCheck, new NdjsonEncoder(), options);
}

export function toNdjsonSync(events: Iterable<object>): string {
  return runAll<object, string>(openNdjsonWriter, events).join('');
}

/** Lines of JSON in; their events out. */
export function fromNdjson(options: ParseOptions = {}): Stage<RevstreamEvent> {
  options = checkStageOptions('fromNdjson', options, PARSE_OPTIONS);
  return parserStage((emit) => openNdjsonReader(emit, options), options);
}

export function fromNdjsonSync(
  input: Uint8Array | string,
  options: ParseOptions = {},
): RevstreamEvent[] {
  options = checkOptions('fromNdjsonSync', options, PARSE_OPTIONS);
  return parseAll((emit) => openNdjsonReader(emit, options), input);
}
