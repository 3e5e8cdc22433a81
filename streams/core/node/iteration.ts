import type { Readable } from 'node:stream';

/**
 * A stream whose items are typed. Node's own signatures give `any`, so they are enclosed: a call and
 * `for await` take the first that fits, and `pipeline()` infers from the last.
 */
export type Typed<Stream, Item> = TypedMethods<Item> &
  Stream & { [Symbol.asyncIterator](): NodeJS.AsyncIterator<Item> };

type Abortable = Parameters<Readable['toArray']>[0];
type Concurrent = Parameters<Readable['map']>[1];

interface TypedMethods<Item> extends AsyncIterable<Item> {
  on(event: 'data', listener: (item: Item) => void): this;
  toArray(options?: Abortable): Promise<Item[]>;
  map<Result>(
    convert: (item: Item, options?: Abortable) => Result,
    options?: Concurrent,
  ): Typed<Readable, Awaited<Result>>;
  filter<Kept extends Item>(
    isKept: (item: Item, options?: Abortable) => item is Kept,
    options?: Concurrent,
  ): Typed<Readable, Kept>;
  filter(
    isKept: (item: Item, options?: Abortable) => unknown,
    options?: Concurrent,
  ): Typed<Readable, Item>;
  take(limit: number, options?: Abortable): Typed<Readable, Item>;
  drop(limit: number, options?: Abortable): Typed<Readable, Item>;
}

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
