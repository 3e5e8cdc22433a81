import { addAbortSignal, Readable } from 'node:stream';
import type { StageOptions } from '../options.js';
import { hastenIteration, type Typed } from './iteration.js';
import { Outlet } from './outlet.js';

/** A Readable of events; `for await` gives them typed. */
export type Source<Event> = Typed<Readable, Event>;

/**
 * A stream over batches of events, started by the first read. The signal given to `produce` fires
 * when the consumer stops, and the stream closes only once the producer has cleaned up.
 */
export function eventSource<Event>(
  produce: (signal: AbortSignal) => AsyncIterable<Iterable<Event>>,
  { signal }: StageOptions = {},
): Source<Event> {
  const stop = new AbortController();
  let running: Promise<void> | undefined;
  const stream = new Readable({
    objectMode: true,
    read() {
      outlet.release();
      running ??= Promise.resolve().then(pump);
    },
    destroy(error, done) {
      stop.abort();
      outlet.release();
      void Promise.resolve(running).then(() => done(error));
    },
  });
  hastenIteration(stream);
  const outlet = new Outlet(stream);
  // A signal that has fired already destroys the stream at once, which needs the outlet.
  if (signal) addAbortSignal(signal, stream);

  async function pump(): Promise<void> {
    try {
      for await (const batch of produce(stop.signal)) {
        for (const event of batch) {
          outlet.push(event);
          if (outlet.isFull && !(await outlet.room())) return;
        }
        if (stream.destroyed) return;
      }
      stream.push(null);
    } catch (error) {
      outlet.failWhenDelivered(error);
    }
  }

  return stream;
}

/** All of a stream's events. */
export async function collect<Event>(events: AsyncIterable<Event>): Promise<Event[]> {
  const all: Event[] = [];
  for await (const event of events) all.push(event);
  return all;
}
