// Input that may stall, such as a pipe: how long to wait for it, and how to stop waiting.
import { Readable } from 'node:stream';
import { toBuffer } from '../../streams/core/input/byte-feeder.js';
import { isBinary, SNIFFED_LENGTH } from './sniff.js';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** How long what has come is held back for the sake of what may follow. */
const PATIENCE_MS = 100;

export function isSlow(promise: Promise<unknown>, patience = PATIENCE_MS): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.max(patience, 0), true);
    const settle = (): void => {
      clearTimeout(timer);
      resolve(false);
    };
    promise.then(settle, settle);
  });
}

/**
 * The same bytes, with all that is sniffed in the first chunk, so that binary input gives no lines
 * however it was cut. Only a source that is slow to give that much has its first lines let through.
 */
export async function* withWholeHead(chunks: Chunks): AsyncGenerator<Buffer> {
  const source = buffersOf(chunks);
  try {
    const first = await source.next();
    if (first.done) return;
    const deadline = performance.now() + PATIENCE_MS;
    let head = first.value;
    while (head.length < SNIFFED_LENGTH && !isBinary(head)) {
      // A source may fill the same buffer again.
      head = Buffer.from(head);
      const coming = source.next();
      const isLate = await isSlow(coming, deadline - performance.now());
      const next = isLate ? undefined : await coming.catch(() => undefined);
      if (!next || next.done) {
        yield head;
        const late = await coming;
        if (late.done) return;
        head = late.value;
        break;
      }
      head = Buffer.concat([head, next.value]);
    }
    yield head;
    yield* source;
  } finally {
    letGo(source);
  }
}

/** A stream's chunks, until the signal fires, even if the stream has stalled by then. */
export async function* untilAborted(
  stream: AsyncIterable<Uint8Array | string>,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const source = buffersOf(stream);
  let interrupt: (reason: unknown) => void = () => undefined;
  const onAbort = (): void => interrupt(signal.reason);
  signal.addEventListener('abort', onAbort);
  try {
    for (;;) {
      signal.throwIfAborted();
      const next = await new Promise<IteratorResult<Buffer, void>>((resolve, reject) => {
        interrupt = reject;
        source.next().then(resolve, reject);
      });
      if (next.done) return;
      yield next.value;
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    if (stream instanceof Readable) stream.destroy();
    letGo(source);
  }
}

async function* buffersOf(
  chunks: Chunks | AsyncIterable<Uint8Array | string>,
): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks) yield toBuffer(chunk);
}

/** Not awaited: a generator ends only after the read that it is in, which may never finish. */
function letGo(source: AsyncGenerator<Buffer, void>): void {
  source.return().catch(() => undefined);
}
