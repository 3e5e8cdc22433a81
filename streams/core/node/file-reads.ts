import type { Readable, Writable } from 'node:stream';

const DEFAULT_READ_SIZE = 64 * 1024;
const LARGE_READ_SIZE = 256 * 1024;
/** A small file is not worth the larger buffers. */
const LARGE_FILE_SIZE = 1024 * 1024;

/**
 * Each read of a file is a trip through Node's thread pool, which at the default size adds a fifth to
 * a parser's time. The result, called on each write, enlarges the reads of a large file piped to `stage`.
 */
export function fileReadEnlarger(stage: Writable): () => void {
  let file: (Readable & { bytesRead?: number }) | undefined;
  stage.on('pipe', (source) => {
    const isFile = 'path' in source && 'bytesRead' in source;
    if (isFile && source.readableHighWaterMark === DEFAULT_READ_SIZE) file = source as Readable;
  });
  return () => {
    if (!file || (file.bytesRead ?? 0) < LARGE_FILE_SIZE || file.readableLength > 0) return;
    // From an empty buffer this takes nothing, but Node raises the high-water mark to what is asked.
    file.read(LARGE_READ_SIZE);
    file = undefined;
  };
}
