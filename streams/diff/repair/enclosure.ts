// What a language model puts around a diff: a Markdown fence, or `*** Begin Patch`.
import type { Repair } from '../read/header-reader.js';
import type { SavedLine } from '../read/saved-lines.js';

/** With four spaces it could be a quotation in the message of a log. */
export const DIFF_FENCE = /^( {0,3})(?:`{3,}|~{3,})(?:diff|patch) *$/;
const FENCE = /^(```|~~~)/;
const MARK = /^ {0,3}[`~*]/;

export class Enclosure {
  /** Files are named by orders such as `*** Update File`, between which no prose stands. */
  isOfOrders = false;
  readonly #repair: Repair;
  #open: 'fence' | 'patch' | undefined;
  /** Matches the indentation of the fence that is open. */
  #indent: RegExp | undefined;

  constructor(repair: Repair) {
    this.#repair = repair;
  }

  /** Notes what the line opens or closes, and takes the open fence's indentation off it. */
  read(line: SavedLine, isInMessage: boolean): void {
    if (this.#indent) line.text = line.text.replace(this.#indent, '');
    const { text } = line;
    if (isInMessage || !MARK.test(text)) return;
    if (text.startsWith('*** Begin Patch')) {
      this.#open = 'patch';
    } else if (text.startsWith('*** End Patch') || FENCE.test(text)) {
      this.#open = DIFF_FENCE.test(text) ? 'fence' : undefined;
      this.isOfOrders &&= FENCE.test(text);
      if (FENCE.test(text)) this.#indent = undefined;
    }
  }

  /** Takes a fence that opens between files. Inside a hunk, an indented one is context. */
  readBetweenFiles({ text, line }: SavedLine): void {
    const spaces = DIFF_FENCE.exec(text)?.[1];
    if (!spaces || this.#indent) return;
    this.#open = 'fence';
    this.#indent = new RegExp(`^ {1,${spaces.length}}`);
    this.#repair('removed the indentation of this fence from its lines', line);
  }

  /** Whether input that ends here, maybe in this line of a hunk, is cut off. A fence alone may be missing. */
  showsCut(last: SavedLine | undefined): boolean {
    if (this.#open === 'patch') return this.isOfOrders;
    return this.#open === 'fence' && last?.eol === '' && /^[-+]/.test(last.text);
  }
}
