import type { Emit } from '../../core/core.js';
import type { HunkEvent } from '../events.js';
import { type Detail, HunkReader } from '../read/hunk-reader.js';
import { LINE_COST, MAX_HELD_LENGTH } from '../syntax/held-length.js';

/** Reads a hunk by its counts, but emits none of it before its end, so that it can be read again. */
export class HoldingHunkReader extends HunkReader {
  readonly #emit: Emit<HunkEvent>;
  #wanted: Detail = 'lines';
  /** Undefined once the hunk has grown too large to hold. */
  #pieces: HunkEvent[] | undefined = [];
  #length = 0;
  #addedBefore = 0;
  #deletedBefore = 0;

  constructor(emit: Emit<HunkEvent>, maxLines: number) {
    super((piece) => this.#hold(piece), maxLines);
    this.#emit = emit;
  }

  /** Whether a hunk is open that `takeBack` can give. */
  get isHolding(): boolean {
    return this.#pieces !== undefined && this.open !== undefined && !this.open.parents;
  }

  get hasChanges(): boolean {
    return this.added > this.#addedBefore || this.deleted > this.#deletedBefore;
  }

  /** The hunk's last line with its marker, if it is a change. */
  get lastChange(): string {
    const line = this.open?.lines.at(-1);
    if (!line || line.kind === 'context') return '';
    return (line.kind === 'add' ? '+' : '-') + line.text;
  }

  override startFile(detail: Detail): void {
    this.#wanted = detail;
    super.startFile('lines');
  }

  override start(hunk: HunkEvent): void {
    this.#addedBefore = this.added;
    this.#deletedBefore = this.deleted;
    super.start(hunk);
  }

  override finish(): void {
    const last = this.close();
    if (!last) return;
    for (const piece of this.#pieces ?? []) this.#pass(piece);
    this.#pass(last);
    this.#reset();
  }

  /** The open hunk's pieces, which then count as never read. */
  takeBack(): HunkEvent[] {
    const last = this.close();
    const pieces = [...(this.#pieces ?? []), ...(last ? [last] : [])];
    this.added = this.#addedBefore;
    this.deleted = this.#deletedBefore;
    this.#reset();
    return pieces;
  }

  #reset(): void {
    if (this.#pieces?.length !== 0) this.#pieces = [];
    this.#length = 0;
  }

  #hold(piece: HunkEvent): void {
    const pieces = this.#pieces ?? [];
    pieces.push(piece);
    for (const { text } of piece.lines) this.#length += text.length + LINE_COST;
    if (this.#length <= MAX_HELD_LENGTH) return;
    this.#pieces = undefined;
    for (const each of pieces) this.#pass(each);
  }

  #pass(piece: HunkEvent): void {
    if (this.#wanted === 'lines') this.#emit(piece);
    else if (this.#wanted === 'ranges' && !piece.continued) this.#emit({ ...piece, lines: [] });
  }
}
