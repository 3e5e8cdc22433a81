// The pieces that every HTML view is made of.
import { count } from '../../core/strings.js';
import type { Token } from '../../core/tokens.js';
import { escapeHtml, escapeLabel } from '../text/escape.js';
import { digits } from '../text/labels.js';
import { createPainter, type Painter, type StyleOf } from '../text/painter.js';
import { roleOf } from '../text/roles.js';

/** A list with more files, or more characters, is cut, so that memory stays flat. */
const MAX_INDEX_LENGTH = 2000;
const MAX_INDEX_SIZE = 1024 * 1024;

const TAB_SIZE = 8;
/** Even the narrowest column of code holds a line of this length. */
const FEWEST_COLUMNS = 32;

export const roleTag = (role: string): string => `<span class="syntax_${role}">`;

export function createHtmlPainter(classOf?: StyleOf, escape = escapeHtml): Painter {
  const open = classOf ? (name: string) => `<span class="${escapeLabel(name)}">` : roleTag;
  return createPainter(classOf ?? roleOf, { open, close: () => '</span>', escape });
}

export function span(name: string, text: string): string {
  return `<span class="${name}">${escapeHtml(text)}</span>`;
}

/** Opens a `details` element. Browsers unfold it for a link or a search that lands inside. */
export function foldStart(summaryHtml: string, isOpen: boolean): string {
  return `<details${isOpen ? ' open=""' : ''}><summary>${summaryHtml}</summary>`;
}

/** The attribute that tells the stylesheet how far to indent the rest of a line that wraps. */
export function indentStyle(tokens: readonly Token[]): string {
  if (!/^[ \t]/.test(tokens[0]?.text ?? '')) return '';
  const line = tokens.reduce((all, { text }) => all + text, '');
  let [tabs, spaces, at] = [0, 0, 0];
  for (; line[at] === ' ' || line[at] === '\t'; at++) {
    if (line[at] === ' ') spaces++;
    else [tabs, spaces] = [tabs + 1 + Math.floor(spaces / TAB_SIZE), 0];
  }
  if (tabs * TAB_SIZE + spaces + line.length - at <= FEWEST_COLUMNS) return '';
  return ` style="${tabs > 0 ? `--tabs:${tabs};` : ''}${spaces > 0 ? `--spaces:${spaces}` : ''}"`;
}

/** A line of code with its number. The stylesheet draws the number, so it is never copied. */
export function numberedRow(
  idPrefix: string,
  number: number,
  tokens: readonly Token[],
  paint: Painter,
): string {
  const line = digits(number);
  const id = idPrefix + line;
  const link = `<a class="line_number" href="#${id}" data-line="${line}" aria-label="Line ${line}" tabindex="-1"></a>`;
  return `<span class="row" id="${id}"${indentStyle(tokens)}>${link}${paint(tokens)}</span>`;
}

/** Links to a page's files. It is written last, and the stylesheet moves it to the top. */
export class FileIndex {
  length = 0;
  #listed = 0;
  #items = '';

  /** The id for the section of the file that is added next. */
  get nextId(): string {
    return `F${this.length + 1}`;
  }

  add(path: string, factsHtml: string): void {
    if (this.length < MAX_INDEX_LENGTH && this.#items.length < MAX_INDEX_SIZE) {
      this.#listed++;
      this.#items += `<li><a href="#${this.nextId}">${escapeHtml(path)}</a>${factsHtml}</li>\n`;
    }
    this.length++;
  }

  html(totalsHtml: string): string {
    if (this.length < 2) return '';
    const unlisted = this.length - this.#listed;
    const more = unlisted > 0 ? `<li>and ${count(unlisted, 'more file')}</li>\n` : '';
    const summary = `<summary>${count(this.length, 'file')}${totalsHtml}</summary>`;
    return `<details class="index">${summary}<ul>\n${this.#items}${more}</ul></details>\n`;
  }
}
