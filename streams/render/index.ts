export * from '../core/public.js';
export type { AnsiOptions } from './ansi.js';
export type { HtmlOptions } from './html.js';
export type { TokenizeFile } from './html-annotations.js';
export type { StyleOf } from './painter.js';
export type { RenderEvent } from './renderer.js';
export {
  renderAnsi,
  renderAnsiSync,
  renderHtml,
  renderHtmlSync,
  renderXml,
  renderXmlSync,
} from './stages.js';
export { HTML_STYLESHEET } from './stylesheet.js';
export type { XmlOptions } from './xml.js';
export type { RevstreamEvent } from './all-events.js';
export { toCsv, toCsvSync } from './csv.js';
export type { CsvOptions } from './csv-writer.js';
export { fromNdjson, fromNdjsonSync, toNdjson, toNdjsonSync } from './ndjson.js';
