// PPI::HTML's face: HTML with its class names, so that its stylesheets work.
import { readFile } from 'node:fs/promises';
import { checkOptions } from '../../../streams/core/arguments.js';
import { withPath } from '../../../streams/core/error.js';
import { parseAll } from '../../../streams/core/run.js';
import type { Token } from '../../../streams/core/tokens.js';
import { openPerlTokenizer, type PerlEvent } from '../../../streams/perl/tokenizer.js';
import { createHtmlPainter } from '../../../streams/render/html/markup.js';
import { PAGE_END, pageStart } from '../../../streams/render/html/page.js';
import { sniffing } from '../../highlight/sniff.js';
import { checkPath, fileError } from '../../system/files.js';
import { asPpiTokens, createPpiGrouper } from './ppi-classes.js';

/** Properties by selector, as CSS::Tiny holds them. */
export type CssRules = Readonly<Record<string, Readonly<Record<string, string>>>>;

export interface PpiHtmlOptions {
  /** A complete document in place of a fragment. */
  page?: boolean | undefined;
  lineNumbers?: boolean | undefined;
  /** A colour for each class. Without `css`, the other classes are left out of the markup. */
  colors?: Readonly<Record<string, string>> | undefined;
  /** The same as `colors`. */
  colours?: Readonly<Record<string, string>> | undefined;
  /** The page's stylesheet. `colors` overrides it. */
  css?: CssRules | string | undefined;
  /** How to read a line that is not UTF-8; `windows-1252` by default. */
  encoding?: string | undefined;
}

export class PpiHtml {
  /** The stylesheet as it was given. */
  readonly css: CssRules | string | undefined;
  readonly #options: PpiHtmlOptions;
  readonly #colors: Readonly<Record<string, string>> | undefined;

  constructor(options: PpiHtmlOptions = {}) {
    options = checkOptions('PpiHtml', options, {
      page: 'other',
      lineNumbers: 'other',
      colors: 'object',
      colours: 'object',
      css: 'other',
      encoding: 'other',
    });
    this.css = options.css;
    this.#options = { ...options };
    this.#colors = options.colours ?? options.colors;
  }

  /** The HTML for Perl source. */
  html(source: Uint8Array | string): string {
    const { page, lineNumbers, encoding } = this.#options;
    const lines = parseAll<PerlEvent>(
      sniffing(() => (emit) => openPerlTokenizer(emit, { encoding }, createPpiGrouper()), {
        encoding,
      }),
      source,
    ).filter((event) => event.type === 'line');
    const paint = createHtmlPainter(({ group }) => (this.#isStyled(group) ? group : undefined));
    const width = String(lines.length).length;
    let html = '';
    for (const { number, tokens, eol } of lines) {
      if (lineNumbers) html += paint([numberToken(number, width)]);
      html += paint(asPpiTokens(tokens)) + (page || eol === '' ? eol : `<br>${eol}`);
    }
    if (!page) return html;
    // A parser drops the line end that follows <pre> at once.
    const opening = /^[\r\n]/.test(html) ? '<pre>\n' : '<pre>';
    return `${pageStart({ stylesheet: this.#stylesheet() })}${opening}${html}</pre>\n${PAGE_END}`;
  }

  /** The HTML for a file. */
  async htmlFile(path: string): Promise<string> {
    path = checkPath('the path', path);
    try {
      return this.html(await readFile(path));
    } catch (error) {
      throw withPath(fileError(error, path), path);
    }
  }

  #isStyled(name = ''): boolean {
    return !this.#colors || this.css !== undefined || Object.hasOwn(this.#colors, name);
  }

  #stylesheet(): string {
    const { css = {} } = this;
    const rules = typeof css === 'string' ? {} : { ...css };
    for (const [name, color] of Object.entries(this.#colors ?? {})) {
      rules[`.${name}`] = { ...rules[`.${name}`], color };
    }
    const blocks = Object.entries(rules).map(([selector, properties]) => {
      const lines = Object.entries(properties).map(([name, value]) => `\t${name}: ${value};\n`);
      return `${selector} {\n${lines.join('')}}\n`;
    });
    return (typeof css === 'string' ? `${css}\n` : '') + blocks.join('');
  }
}

function numberToken(number: number, width: number): Token {
  return { kind: 'Text', text: `${String(number).padStart(width)}: `, group: 'line_number' };
}
