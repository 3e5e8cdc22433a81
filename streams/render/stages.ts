import { checkOptions, checkStageOptions } from '../core/arguments.js';
import { runAll } from '../core/run.js';
import {
  batchingStage,
  type Stage,
  type TextStage,
  textStage,
  type WithBytes,
} from '../core/stage.js';
import { type AnsiOptions, openAnsiRenderer } from './ansi.js';
import { type HtmlOptions, openHtmlRenderer } from './html.js';
import { HtmlBatch } from './html-batch.js';
import { ANSI_OPTIONS, HTML_OPTIONS, XML_OPTIONS } from './option-kinds.js';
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
