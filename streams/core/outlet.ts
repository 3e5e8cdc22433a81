import type { Duplex, Readable } from 'node:stream';

const DRAIN_POLL_MS = 2;

/** The readable side of a stream: it knows when there is room, and fails without losing output. */
export class Outlet {
  isFull = false;
  readonly #stream: Readable;
  #onRoom: (() => void) | undefined;

  constructor(stream: Readable) {
    this.#stream = stream;
    const read = stream._read.bind(stream);
    stream._read = (size) => {
      this.isFull = false;
      this.#wake();
      read(size);
    };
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

  /** Lets a producer that waits for room find that the stream is destroyed. */
  release(): void {
    this.#wake();
  }

  /**
   * Destroying a stream drops what it has buffered, and a pipeline then destroys the streams after
   * it. So the error waits until all output has passed through them.
   */
  failWhenDelivered(error: unknown): void {
    const stream = this.#stream;
    const failIfDrained = (): void => {
      if (stream.destroyed) return;
      if (destinationsOf(stream).some(isBusy)) setTimeout(failIfDrained, DRAIN_POLL_MS);
      else stream.destroy(error as Error);
    };
    if (stream.readableLength === 0) {
      setImmediate(failIfDrained);
      return;
    }
    const read = stream.read.bind(stream);
    stream.read = (size): unknown => {
      const item: unknown = read(size);
      if (item !== null && stream.readableLength === 0) setImmediate(failIfDrained);
      return item;
    };
  }

  #wake(): void {
    const proceed = this.#onRoom;
    this.#onRoom = undefined;
    proceed?.();
  }
}

/** Node has no public way to ask where a stream is piped. */
function destinationsOf(stream: object): Partial<Duplex>[] {
  return (stream as { _readableState?: { pipes?: Duplex[] } })._readableState?.pipes ?? [];
}

function isBusy(stream: Partial<Duplex>): boolean {
  if (stream.destroyed) return false;
  const isBeingRead = typeof stream.readableFlowing === 'boolean';
  // A transform that nobody reads will never drain. A socket's readable side is not our output.
  const isTransform = '_transform' in stream;
  if (isTransform && !isBeingRead) return false;
  if (stream.writableLength) return true;
  return isTransform && (Boolean(stream.readableLength) || destinationsOf(stream).some(isBusy));
}
