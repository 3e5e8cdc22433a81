export * from '../core/public.js';
export type { AnsiOptions } from './ansi.js';
export type { HtmlOptions } from './html/page.js';
export type { TokenizeFile } from './html/annotations.js';
export type { StyleOf } from './text/painter.js';
export type { RenderEvent } from './renderer.js';
export {
  fromNdjson,
  fromNdjsonSync,
  renderAnsi,
  renderAnsiSync,
  renderHtml,
  renderHtmlSync,
  renderXml,
  renderXmlSync,
  toCsv,
  toCsvSync,
  toNdjson,
  toNdjsonSync,
} from './stages.js';
export { HTML_STYLESHEET } from './html/stylesheet.js';
export type { XmlOptions } from './xml.js';
export type { RevstreamEvent } from './events.js';
export type { CsvOptions } from './data/csv-writer.js';
