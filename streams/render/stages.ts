import { runAll } from '../core/run.js';
import { type Stage, textStage } from '../core/stage.js';
import { type AnsiOptions, openAnsiRenderer } from './ansi.js';
import { type HtmlOptions, openHtmlRenderer } from './html.js';
import type { RenderEvent } from './renderer.js';
import { openXmlRenderer, type XmlOptions } from './xml.js';

/** Line, diff, revision or annotation events in, HTML out. */
export function renderHtml(options: HtmlOptions = {}): Stage<string> {
  return textStage((emit) => openHtmlRenderer(emit, options), options);
}

export function renderHtmlSync(events: Iterable<RenderEvent>, options?: HtmlOptions): string {
  return runAll<RenderEvent, string>((emit) => openHtmlRenderer(emit, options), events).join('');
}

/** Line, diff, revision or annotation events in, text for a terminal out. */
export function renderAnsi(options: AnsiOptions = {}): Stage<string> {
  return textStage((emit) => openAnsiRenderer(emit, options), options);
}

export function renderAnsiSync(events: Iterable<RenderEvent>, options?: AnsiOptions): string {
  return runAll<RenderEvent, string>((emit) => openAnsiRenderer(emit, options), events).join('');
}

/** Line, diff, revision or annotation events in, an XML document out. */
export function renderXml(options: XmlOptions = {}): Stage<string> {
  return textStage((emit) => openXmlRenderer(emit, options), options);
}

export function renderXmlSync(events: Iterable<RenderEvent>, options?: XmlOptions): string {
  return runAll<RenderEvent, string>((emit) => openXmlRenderer(emit, options), events).join('');
}
