// Ways to drive a core without a Transform: on a whole input, or batch by batch.
import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';
import { ByteFeeder, toBuffer } from './byte-feeder.js';
import type { Core, OpenCore } from './core.js';
import { gzipFault, isGzip } from './gunzip.js';

const REST_BATCH_SIZE = 512;

/** Parses a whole input, which may be gzip. */
export function parseAll<Out>(open: OpenCore<Buffer, Out>, input: Uint8Array | string): Out[] {
  let bytes = toBuffer(input);
  if (isGzip(bytes)) {
    const { gunzipSync } = createRequire(import.meta.url)('node:zlib') as typeof Zlib;
    try {
      bytes = gunzipSync(bytes);
    } catch (error) {
      const output: Out[] = [];
      open((item) => output.push(item)).abandon?.(gzipFault(error));
      return output;
    }
  }
  return runAll(open, [bytes]);
}

/** Runs a core over all of `inputs`. */
export function runAll<In, Out>(open: OpenCore<In, Out>, inputs: Iterable<In>): Out[] {
  const output: Out[] = [];
  const core = open((item) => output.push(item));
  for (const input of inputs) core.write(input);
  core.end();
  for (const item of core.rest?.() ?? []) output.push(item);
  return output;
}

/** Parses chunks, which may be gzip. What was emitted before an error is yielded before it. */
export function parseBatches<Out>(
  open: OpenCore<Buffer, Out>,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Out[]> {
  return collectBatches(open, async function* (core) {
    const feeder = new ByteFeeder(core);
    try {
      for await (const chunk of chunks) yield* feeder.write(toBuffer(chunk));
      yield* feeder.end();
    } finally {
      feeder.close();
    }
  });
}

/** The same for a core that takes events. */
export function runBatches<In, Out>(
  open: OpenCore<In, Out>,
  batches: AsyncIterable<Iterable<In>> | Iterable<Iterable<In>>,
): AsyncGenerator<Out[]> {
  return collectBatches(open, async function* (core) {
    for await (const batch of batches) {
      for (const input of batch) core.write(input);
      yield;
    }
    core.end();
  });
}

async function* collectBatches<In, Out>(
  open: OpenCore<In, Out>,
  drive: (core: Core<In, Out>) => AsyncGenerator<void>,
): AsyncGenerator<Out[]> {
  const batch: Out[] = [];
  const core = open((item) => batch.push(item));
  const steps = drive(core);
  try {
    while (!(await steps.next()).done) if (batch.length > 0) yield batch.splice(0);
    for (const item of core.rest?.() ?? []) {
      if (batch.push(item) >= REST_BATCH_SIZE) yield batch.splice(0);
    }
  } catch (error) {
    if (batch.length > 0) yield batch.splice(0);
    throw error;
  } finally {
    await steps.return(undefined);
  }
  if (batch.length > 0) yield batch;
}
