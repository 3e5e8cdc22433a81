import { type OptionKinds, TEXT_OPTIONS } from '../core/arguments.js';
import type { AnsiOptions } from './ansi.js';
import type { CsvOptions } from './data/csv-writer.js';
import type { HtmlOptions } from './html/page.js';
import type { XmlOptions } from './xml.js';

export const HTML_OPTIONS: OptionKinds<HtmlOptions> = {
  ...TEXT_OPTIONS,
  page: 'other',
  title: 'string',
  lineNumbers: 'other',
  classOf: 'function',
  stylesheet: 'string',
  stylesheetUrl: 'string',
  xhtml: 'other',
  sideBySide: 'other',
  commitUrl: 'string',
  tokenize: 'function',
};

export const ANSI_OPTIONS: OptionKinds<AnsiOptions> = {
  ...TEXT_OPTIONS,
  color: 'other',
  lineNumbers: 'other',
  styleOf: 'function',
};

export const XML_OPTIONS: OptionKinds<XmlOptions> = {
  ...TEXT_OPTIONS,
  vocabulary: 'other',
  filename: 'string',
  elementOf: 'function',
};

export const CSV_OPTIONS: OptionKinds<CsvOptions> = {
  ...TEXT_OPTIONS,
  rows: 'other',
  escapeFormulas: 'other',
};
