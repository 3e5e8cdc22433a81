// A line of source is dozens of short strings, and joining them costs as much as lexing it did. So
// the usual line, of printable ASCII in the default classes, is painted straight into bytes.
import { StringBatch, type TextBatch } from '../../core/node/text-batch.js';
import { codeAt } from '../../core/strings.js';
import type { Token } from '../../core/tokens.js';
import { escapeHtml } from '../text/escape.js';
import { type PackedText, pack, putPacked } from '../text/packed-text.js';
import { type Role, roleOf } from '../text/roles.js';
import { createHtmlPainter, roleTag } from './markup.js';

const SIZE = 48 * 1024;
const LONGEST_ENTITY = '&quot;'.length;
/** More than a token's tags and the line's end take. */
const FRAME_SIZE = 64;
const [TAB, LF, SPACE, TILDE] = [9, 10, 32, 126];

const CLOSING_TAG = pack('</span>');
const openingTags = new Map<Role, PackedText>();
const ENTITIES = Array.from({ length: TILDE + 1 }, (_, code) => {
  const character = String.fromCharCode(code);
  return '&<>"'.includes(character) ? pack(escapeHtml(character)) : undefined;
});

function openingTag(role: Role): PackedText {
  let tag = openingTags.get(role);
  if (!tag) openingTags.set(role, (tag = pack(roleTag(role))));
  return tag;
}

/** Bytes to paint into. Making them costs as much as painting a small file, so they are passed on. */
class Canvas {
  readonly bytes = Buffer.allocUnsafeSlow(SIZE);
  readonly view = new DataView(this.bytes.buffer);
  readonly paint = createHtmlPainter();
  length = 0;
}

let spare: Canvas | undefined;

/** Takes HTML, or the tokens of a line that ends in a line feed. */
export class HtmlBatch implements TextBatch<string | readonly Token[]> {
  readonly #earlier = new StringBatch();
  #canvas: Canvas | undefined;

  get length(): number {
    return this.#earlier.length + (this.#canvas?.length ?? 0);
  }

  add(item: string | readonly Token[]): void {
    if (typeof item === 'string') {
      this.#addText(item);
      return;
    }
    if (!this.#canvas) {
      this.#canvas = spare ?? new Canvas();
      spare = undefined;
    }
    if (!putLine(this.#canvas, item)) this.#addText(`${this.#canvas.paint(item)}\n`);
  }

  take(): string {
    this.#moveBytes();
    return this.#earlier.take();
  }

  #addText(text: string): void {
    this.#moveBytes();
    this.#earlier.add(text);
  }

  #moveBytes(): void {
    const canvas = this.#canvas;
    if (!canvas) return;
    this.#earlier.add(canvas.bytes.toString('latin1', 0, canvas.length));
    canvas.length = 0;
    spare = canvas;
    this.#canvas = undefined;
  }
}

/** False, with nothing added, for a line that is too long or holds any other character. */
function putLine(canvas: Canvas, tokens: readonly Token[]): boolean {
  const { bytes, view } = canvas;
  let at = canvas.length;
  let current: Role | undefined;
  for (const token of tokens) {
    const { text } = token;
    const { length } = text;
    const fits = at + length * LONGEST_ENTITY + FRAME_SIZE < SIZE;
    if (!fits) return false;
    const role = roleOf(token);
    if (role !== current) {
      if (current) at = putPacked(view, at, CLOSING_TAG);
      if (role) at = putPacked(view, at, openingTag(role));
      current = role;
    }
    for (let index = 0; index < length; index++) {
      const code = codeAt(text, index);
      if (code > TILDE || (code < SPACE && code !== TAB)) return false;
      const entity = ENTITIES[code];
      if (entity) at = putPacked(view, at, entity);
      else bytes[at++] = code;
    }
  }
  if (current) at = putPacked(view, at, CLOSING_TAG);
  if (at === SIZE) return false;
  bytes[at] = LF;
  canvas.length = at + 1;
  return true;
}
