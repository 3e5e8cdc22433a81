export * from '../../streams/core/public.js';
export {
  renderDiffAnsi,
  renderDiffAnsiSync,
  renderDiffPage,
  renderDiffPageSync,
} from '../highlight/diff-stages.js';
export type { EngineOptions, HighlightEngine } from '../highlight/engines.js';
export {
  FileHighlighter,
  type FileHighlighterOptions,
} from '../classic/highlight/file-highlighter.js';
export type { PdfOptions } from '../highlight/pdf.js';
export type { HighlightFormat, HighlightOptions } from '../highlight/pipeline.js';
export type { SourceEvent } from '../highlight/source-lines.js';
export {
  highlight,
  highlightFile,
  renderAnnotatedPage,
  renderPdf,
  type SourceInput,
  tokenizeSource,
} from '../highlight/stages.js';
export type { VimVariables } from '../highlight/vim.js';
export * as perlFormat from '../classic/highlight/perl-format.js';
export type { Substitutions, TokenFormat } from '../classic/highlight/perl-formats.js';
export {
  type FormattedLine,
  PerlFormatter,
  type PerlFormatterOptions,
} from '../classic/highlight/perl-formatter.js';
export { type CssRules, PpiHtml, type PpiHtmlOptions } from '../classic/highlight/ppi-html.js';
