// The pieces that every HTML view is made of.
import { count } from '../../core/strings.js';
import { escapeHtml, escapeLabel } from '../text/escape.js';
import { digits } from '../text/labels.js';
import { createPainter, type Painter, type StyleOf } from '../text/painter.js';
import { roleOf } from '../text/roles.js';

/** A list with more files, or more characters, is cut, so that memory stays flat. */
const MAX_INDEX_LENGTH = 2000;
const MAX_INDEX_SIZE = 1024 * 1024;

export const roleTag = (role: string): string => `<span class="syntax_${role}">`;

export function createHtmlPainter(classOf?: StyleOf, escape = escapeHtml): Painter {
  const open = classOf ? (name: string) => `<span class="${escapeLabel(name)}">` : roleTag;
  return createPainter(classOf ?? roleOf, { open, close: () => '</span>', escape });
}

export function span(name: string, text: string): string {
  return `<span class="${name}">${escapeHtml(text)}</span>`;
}

/** A line of code with its number. The stylesheet draws the number, so it is never copied. */
export function numberedRow(idPrefix: string, number: number, html: string): string {
  const line = digits(number);
  const id = idPrefix + line;
  const link = `<a class="line_number" href="#${id}" data-line="${line}" tabindex="-1"></a>`;
  return `<span class="row" id="${id}">${link}${html}</span>`;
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
