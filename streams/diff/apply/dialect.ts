// How a hunk's lines are spelled to match one file's content, and how added lines are written there.
import { encodeText } from '../../core/input/encoding.js';
import type { HunkEvent, HunkLine } from '../events.js';
import { ContentLines, type KeyOf } from './content-lines.js';

const NOT_ASCII = /[\x80-\uffff]/;

/** As `trimEnd`, which would also take the byte 0xA0 off a character of UTF-8. */
export function withoutEndSpace(line: string): string {
  let end = line.length;
  while (end > 0 && ' \t\r\n'.includes(line.charAt(end - 1))) end--;
  return line.slice(0, end);
}

const withLineFeed: KeyOf = (line) => (line.endsWith('\n') ? line : `${line}\n`);

export class Dialect {
  readonly content: ContentLines;
  /** The file's byte-order mark, where the hunks do not know of it. It is no part of `content`. */
  readonly bom: string = '';
  /** The file has no last line feed, and keeps that, because the hunks do not speak of it. */
  readonly endsOpen: boolean;
  /** The content has one character for each byte. */
  readonly #isBytes: boolean;
  readonly #ignoresWhitespace: boolean;
  readonly #dropsBom: boolean = false;

  constructor(text: string, isBytes: boolean, hunks: HunkEvent[], ignoresWhitespace: boolean) {
    this.#isBytes = isBytes;
    this.#ignoresWhitespace = ignoresWhitespace;
    if (ignoresWhitespace && text !== '') {
      const bom = this.spell('\uFEFF');
      const hasBom = text.startsWith(bom);
      this.#dropsBom = hasBom !== hunks.some(startsWithBom);
      if (this.#dropsBom && hasBom) this.bom = bom;
    }
    this.endsOpen =
      text !== '' &&
      !text.endsWith('\n') &&
      (ignoresWhitespace || hunks.some(({ guessed }) => guessed)) &&
      !hunks.some(({ lines }) => lines.some(({ noNewline }) => noNewline));
    const keyOf = ignoresWhitespace ? withoutEndSpace : this.endsOpen ? withLineFeed : undefined;
    this.content = new ContentLines(text.slice(this.bom.length), keyOf);
  }

  /** Text as it stands in the content. */
  spell(text: string, encoding?: string): string {
    const isSame = !this.#isBytes || !NOT_ASCII.test(text);
    return isSame ? text : encodeText(text, encoding).toString('latin1');
  }

  /** The reverse, for a message. */
  show(text: string): string {
    return this.#isBytes ? Buffer.from(text.slice(0, 1024), 'latin1').toString() : text;
  }

  keyOfHunkLine(line: HunkLine, hunk: HunkEvent): string {
    const text = this.#lineOf(line, hunk);
    return this.#ignoresWhitespace ? withoutEndSpace(text) : text;
  }

  /** The hunk's new side, when its old side starts at this line. */
  newSide(hunk: HunkEvent, keys: string[], at: number): string[] {
    if (!this.#ignoresWhitespace) return keys;
    const { content } = this;
    const old = hunk.lines.filter(({ kind }) => kind !== 'add');
    // A hunk that fits byte for byte may well be meant to change line ends.
    const isExact =
      (old.length > 0 || content.text === '') &&
      old.every((line, index) => this.#lineOf(line, hunk) === content.line(at + index));
    const lines: string[] = [];
    for (const line of hunk.lines) {
      if (line.kind === 'context') lines.push(content.line(at));
      if (line.kind !== 'add') at++;
      else if (isExact || line.noNewline) lines.push(this.#lineOf(line, hunk));
      else lines.push(this.#lineOf(line, hunk).replace(/\r?\n$/, this.eolNear(at - 1)));
    }
    return lines;
  }

  /** The last line may have no line end, and then the one above it tells. */
  eolNear(line: number): string {
    const text = this.content.slice(Math.max(line - 1, 0), Math.max(line, 0) + 1);
    return text[text.lastIndexOf('\n') - 1] === '\r' ? '\r\n' : '\n';
  }

  #lineOf({ text, encoding, eol, noNewline }: HunkLine, hunk: HunkEvent): string {
    const spelled = this.spell(this.#dropsBom ? text.replace(/^\uFEFF/, '') : text, encoding);
    if (noNewline) return spelled;
    // A diff that was saved with CRLF does not tell which line ends the file has.
    if (!hunk.crlf || eol === '\n') return `${spelled}\n`;
    return spelled + this.eolNear(this.content.reaches(hunk.oldStart) ? hunk.oldStart - 1 : 0);
  }
}

function startsWithBom({ lines }: HunkEvent): boolean {
  return lines.find(({ kind }) => kind !== 'add')?.text.startsWith('\uFEFF') ?? false;
}
