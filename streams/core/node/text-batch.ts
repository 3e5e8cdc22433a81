// How a text stage gathers its output between pushes, and whether it pushes strings or bytes.
import type { Readable } from 'node:stream';
import { destinationsOf } from './error-delivery.js';

export interface TextBatch<Piece> {
  readonly length: number;
  add(piece: Piece): void;
  /** Empties the batch, and gives it as text or as its UTF-8. */
  take(): string | Buffer;
}

/** Joined once, since `+=` gives a tree of pieces that the collector walks as long as it is kept. */
export class StringBatch implements TextBatch<string> {
  length = 0;
  #pieces: string[] = [];

  add(piece: string): void {
    if (piece === '') return;
    this.#pieces.push(piece);
    this.length += piece.length;
  }

  take(): string {
    const text = this.#pieces.join('');
    this.#pieces = [];
    this.length = 0;
    return text;
  }
}

/**
 * Makes a stream give strings from its next push on. Bytes that go only to a file or to standard
 * output are spared being decoded and encoded again, until anyone else listens.
 */
export function giveStrings(stream: Readable, next: string | Buffer): void {
  const decode = (): void => {
    if (!stream.readableEncoding) stream.setEncoding('utf8');
  };
  const [sink] = destinationsOf(stream);
  const listeners = stream.listenerCount('data') + stream.listenerCount('readable');
  const isOnlySaved = sink && listeners === 1 && 'fd' in sink && !sink.writableObjectMode;
  if (typeof next === 'string' || !isOnlySaved) decode();
  else stream.on('newListener', (event) => (event === 'data' || event === 'readable') && decode());
}
