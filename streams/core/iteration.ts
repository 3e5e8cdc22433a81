import type { Readable } from 'node:stream';

/**
 * A stream whose items are typed. Node's own iterator gives `any`, so it is enclosed: `for await`
 * takes the first signature, and `pipeline()` infers from the last.
 */
export type Typed<Stream, Item> = AsyncIterable<Item> &
  Stream & { [Symbol.asyncIterator](): NodeJS.AsyncIterator<Item> };

/**
 * Lets `for await` take an event that is already waiting without a turn through Node's async
 * generator, which costs more than parsing the event did. Waiting, errors and stopping stay Node's.
 */
export function hastenIteration(stream: Readable): void {
  const iterate = stream[Symbol.asyncIterator].bind(stream);
  stream[Symbol.asyncIterator] = () => {
    const iterator = iterate();
    const waitForNext = iterator.next.bind(iterator);
    let waiting = 0;
    let hasStarted = false;
    const settle = (): void => {
      waiting--;
      hasStarted = true;
    };
    iterator.next = () => {
      if (hasStarted && waiting === 0 && stream.readableLength > 0 && !stream.destroyed) {
        return Promise.resolve({ done: false, value: stream.read() as unknown });
      }
      waiting++;
      const next = waitForNext();
      next.then(settle, settle);
      return next;
    };
    return iterator;
  };
}
