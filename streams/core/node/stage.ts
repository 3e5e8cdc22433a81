// The one place where a core becomes a Transform.
import type { Transform, TransformOptions } from 'node:stream';
import { transform } from 'through2';
import type { Core, OpenCore } from '../core.js';
import { ByteFeeder } from '../input/byte-feeder.js';
import { flagOption, type StageOptions } from '../options.js';
import { fileReadEnlarger } from './file-reads.js';
import { hastenIteration, type Typed } from './iteration.js';
import { Outlet } from './outlet.js';
import { giveStrings, StringBatch, type TextBatch } from './text-batch.js';

/** A Transform; `for await` gives its output typed. */
export type Stage<Output> = Typed<Transform, Output>;

/** Options with `bytes`, which makes a text stage give Buffers of UTF-8, as a web `Response` needs. */
export type WithBytes<Options, Bytes> = Options & { bytes: Bytes };

export type TextStage<Bytes> = Stage<Bytes extends true ? Buffer : string>;

type TextOptions = StageOptions & { bytes?: boolean | undefined };

type Done = () => void;

interface Wiring {
  write(input: never, done: Done): void;
  end(done: Done): void;
  close?(): void;
}

const TEXT_BATCH_LENGTH = 32 * 1024;

/** Bytes in, events out. */
export function parserStage<Out>(open: OpenCore<Buffer, Out>, options: StageOptions): Stage<Out> {
  return createStage({ readableObjectMode: true }, options, (outlet, stream) => {
    const enlargeReads = fileReadEnlarger(stream);
    const core = open((event) => outlet.push(event));
    const feeder = new ByteFeeder(core);
    const follow = async (steps: AsyncGenerator<void>): Promise<void> => {
      // Gives the source its turn to start the next read, which then overlaps the parsing.
      await Promise.resolve();
      while (!(await steps.next()).done) if (!(await outlet.room())) return;
    };
    const fail = (error: unknown): void => outlet.failWhenDelivered(error);
    return {
      write(chunk: Buffer, done) {
        enlargeReads();
        follow(feeder.write(chunk)).then(done, fail);
      },
      end(done) {
        Promise.resolve()
          .then(() => feeder.end())
          .then(done, fail);
      },
      close: () => feeder.close(),
    };
  });
}

/** Events in, events out. */
export function eventStage<In, Out>(open: OpenCore<In, Out>, options: StageOptions): Stage<Out> {
  return createStage({ objectMode: true }, options, (outlet) => {
    const emit = (event: Out): void => outlet.push(event);
    return wireEvents(open(emit), outlet, emit);
  });
}

/** Events in, bytes out. */
export function bytesStage<In>(open: OpenCore<In, Buffer>, options: StageOptions): Stage<Buffer> {
  return createStage({ writableObjectMode: true }, options, (outlet) => {
    const emit = (bytes: Buffer): void => outlet.push(bytes);
    return wireEvents(open(emit), outlet, emit);
  });
}

/** Events in, text out. */
export function textStage<In>(open: OpenCore<In, string>, options: TextOptions): Stage<string> {
  return batchingStage(open, new StringBatch(), options);
}

/** What is emitted within one tick is pushed as one batch, which saves a write a line. */
export function batchingStage<In, Piece>(
  open: OpenCore<In, Piece>,
  batch: TextBatch<Piece>,
  options: TextOptions,
): Stage<string> {
  // Until it has an encoding, a stream gives Buffers.
  let isSettled = flagOption('bytes', options.bytes);
  return createStage({ writableObjectMode: true }, options, (outlet, stream) => {
    let isFlushDue = false;
    const flush = (): void => {
      if (batch.length === 0) return;
      const text = batch.take();
      if (!isSettled) giveStrings(stream, text);
      isSettled = true;
      outlet.push(text);
    };
    const endTick = (): void => {
      isFlushDue = false;
      flush();
    };
    const emit = (piece: Piece): void => {
      if (!isFlushDue) process.nextTick(endTick);
      isFlushDue = true;
      batch.add(piece);
      if (batch.length >= TEXT_BATCH_LENGTH) flush();
    };
    return wireEvents(open(emit), outlet, emit, flush);
  });
}

function wireEvents<In, Out>(
  core: Core<In, Out>,
  outlet: Outlet,
  emit: (output: Out) => void,
  flush?: () => void,
): Wiring {
  const fail = (error: unknown): void => {
    flush?.();
    outlet.failWhenDelivered(error);
  };
  const finish = async (): Promise<void> => {
    core.end();
    for (const output of core.rest?.() ?? []) {
      emit(output);
      if (outlet.isFull && !(await outlet.room())) return;
    }
    flush?.();
  };
  return {
    write(event: In, done) {
      try {
        core.write(event);
      } catch (error) {
        fail(error);
        return;
      }
      outlet.whenRoom(done);
    },
    end: (done) => void finish().then(done, fail),
  };
}

function createStage<Out>(
  sides: Pick<TransformOptions, 'objectMode' | 'readableObjectMode' | 'writableObjectMode'>,
  { signal }: StageOptions,
  wire: (outlet: Outlet, stream: Transform) => Wiring,
): Stage<Out> {
  const read = (size: number): void => {
    outlet.release();
    (Object.getPrototypeOf(stream) as Transform)._read.call(stream, size);
  };
  // The build puts through2 on Node's streams; its types still speak of readable-stream's.
  const stream = transform(
    // An object that starts with a spread gets a shape of its own, which slows each of Node's reads.
    { read, ...sides, ...(signal && { signal }) },
    (input: unknown, _encoding: unknown, done: Done) => wiring.write(input as never, done),
    (done: Done) => wiring.end(done),
  ) as unknown as Stage<Out>;
  if (stream.readableObjectMode) hastenIteration(stream);
  const outlet = new Outlet(stream);
  const wiring = wire(outlet, stream);
  stream.once('close', () => {
    outlet.release();
    wiring.close?.();
  });
  return stream;
}
