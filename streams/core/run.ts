// Ways to drive a core without a Transform: on a whole input, or batch by batch.
import { checkArgument } from './arguments.js';
import { type Core, endingIn, type OpenCore } from './core.js';
import { ByteFeeder, toBuffer } from './input/byte-feeder.js';
import { inflateWhole, isGzip } from './input/gunzip.js';

const REST_BATCH_SIZE = 512;

/** Parses a whole input, which may be gzip. */
export function parseAll<Out>(open: OpenCore<Buffer, Out>, input: Uint8Array | string): Out[] {
  const bytes = toBuffer(input);
  if (!isGzip(bytes)) return runAll(open, [bytes]);
  const { inflated, fault } = inflateWhole(bytes);
  return runAll((emit) => endingIn(open(emit), () => fault), [inflated]);
}

/** Runs a core over all of `inputs`. */
export function runAll<In, Out>(open: OpenCore<In, Out>, inputs: Iterable<In>): Out[] {
  const output: Out[] = [];
  const core = open((item) => output.push(item));
  for (const input of checkArgument('the events', inputs, 'iterable')) {
    core.write(checkArgument('each event', input, 'object', 'BAD_EVENT'));
  }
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
      feeder.end();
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
