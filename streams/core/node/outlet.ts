import type { Readable } from 'node:stream';
import { untilDelivered } from './error-delivery.js';

/** The readable side of a stream: it knows when there is room, and fails without losing output. */
export class Outlet {
  isFull = false;
  readonly #stream: Readable;
  #onRoom: (() => void) | undefined;

  constructor(stream: Readable) {
    this.#stream = stream;
  }

  push(item: unknown): void {
    // Naming the encoding spares text a round trip through a Buffer.
    this.isFull = !this.#stream.push(item, 'utf8');
  }

  whenRoom(proceed: () => void): void {
    if (this.isFull && !this.#stream.destroyed) this.#onRoom = proceed;
    else proceed();
  }

  /** Resolves to false when the stream was destroyed meanwhile. */
  async room(): Promise<boolean> {
    if (this.isFull) await new Promise<void>((resolve) => this.whenRoom(resolve));
    return !this.#stream.destroyed;
  }

  /** Lets a producer that waits go on: the consumer wants more, or the stream is destroyed. */
  release(): void {
    const proceed = this.#onRoom;
    this.#onRoom = undefined;
    this.isFull = false;
    proceed?.();
  }

  failWhenDelivered(error: unknown): void {
    const stream = this.#stream;
    // A listener that throws while the last events are handed over fails the stream too.
    untilDelivered(stream).then(
      () => stream.destroy(error as Error),
      (thrown: unknown) => stream.destroy(thrown as Error),
    );
  }
}
