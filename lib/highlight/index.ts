export * from '../../streams/core/public.js';
export type { EngineOptions, HighlightEngine } from './engines.js';
export { FileHighlighter, type FileHighlighterOptions } from './file-highlighter.js';
export type { PdfOptions } from './pdf.js';
export type { HighlightFormat, HighlightOptions } from './pipeline.js';
export type { SourceEvent } from './source-lines.js';
export {
  highlight,
  highlightFile,
  renderAnnotatedPage,
  renderPdf,
  type SourceInput,
  tokenizeSource,
} from './stages.js';
export type { VimVariables } from './vim.js';
export * as perlFormat from './perl-format.js';
export type { Substitutions, TokenFormat } from './perl-formats.js';
export { type FormattedLine, PerlFormatter, type PerlFormatterOptions } from './perl-formatter.js';
export { type CssRules, PpiHtml, type PpiHtmlOptions } from './ppi-html.js';
