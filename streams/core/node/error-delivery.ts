// Destroying a stream drops what it has buffered, and a pipeline then destroys the streams after it.
// So an error waits here until the output before it has passed through them. Node has no interface
// for that, and this file holds all that stands in for one.
//
// - `_readableState.pipes` is read, because nothing public tells where a stream is piped.
// - After a fault, the stream's own `read` is wrapped, because no event says that its buffer is empty. A
//   `data` listener would start the flow, and a timer would keep the process alive if nobody reads.
// - A later stream's lengths are polled, because below its high-water mark it emits no `drain`.
//
// iteration.ts, file-reads.ts and text-batch.ts also lean on how Node behaves, but only for speed.
import type { Duplex, Readable } from 'node:stream';

const POLL_MS = 2;

/** Resolves once all that `stream` has pushed has left the pipeline, whoever else writes to it. */
export async function untilDelivered(stream: Readable): Promise<void> {
  await nextTurn();
  // Waiting for room in a shared sink would mean waiting for its other writers.
  while (destinationsOf(stream).length > 0 && stream.read() !== null);
  if (stream.readableLength > 0) await untilEmptied(stream);
  await untilPassedOn(stream, stream);
}

function untilEmptied(stream: Readable): Promise<void> {
  const read = stream.read.bind(stream);
  return new Promise((resolve) => {
    stream.read = (size): unknown => {
      const item: unknown = read(size);
      if (stream.readableLength === 0) resolve();
      return item;
    };
  });
}

async function untilPassedOn(stream: Readable, failed: Readable): Promise<void> {
  // A text stage pushes what it has gathered at the end of the tick.
  await nextTurn();
  const follow = async (next: Duplex): Promise<void> => {
    const isTransform = '_transform' in next;
    // A transform that nobody reads will never drain. A socket's readable side is not our output.
    const until = async (isDone: () => boolean): Promise<void> => {
      const isUnread = (): boolean => isTransform && next.readableFlowing === null;
      while (!(isDone() || isUnread() || next.destroyed || failed.destroyed)) {
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
    };
    await untilWritten(next, until);
    if (!isTransform) return;
    await nextTurn();
    await untilRead(next, until);
    await untilPassedOn(next, failed);
  };
  await Promise.all(destinationsOf(stream).map(follow));
}

type Until = (isDone: () => boolean) => Promise<void>;

/** Other writers refill a stream as soon as it drains, so that it is never seen empty. */
async function untilWritten(stream: Duplex, until: Until): Promise<void> {
  let hasDrained = false;
  const onDrain = (): void => void (hasDrained = true);
  stream.on('drain', onDrain);
  await until(() => hasDrained || !stream.writableLength);
  stream.off('drain', onDrain);
}

/** For the same reason, what a transform holds now is counted as it leaves. */
async function untilRead(stream: Duplex, until: Until): Promise<void> {
  let left = stream.readableLength;
  const count = (chunk: string | Buffer): void => {
    left -= stream.readableObjectMode ? 1 : chunk.length;
  };
  // Once its last `readable` listener is gone, a stream with a `data` listener starts to flow.
  const stepAside = (event: string | symbol): void => {
    if (event === 'readable') stream.off('data', count);
  };
  stream.prependListener('data', count).on('removeListener', stepAside);
  await until(() => left <= 0 || stream.readableLength === 0);
  stream.off('data', count).off('removeListener', stepAside);
}

export function destinationsOf(stream: object): Duplex[] {
  return (stream as { _readableState?: { pipes?: Duplex[] } })._readableState?.pipes ?? [];
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
