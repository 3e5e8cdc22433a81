import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { IS_LONG_RUN } from './tools.js';

/** Cuts bytes into chunks whose sizes cycle through `sizes`. */
export function* cut(input, sizes = [65536]) {
  const bytes = Buffer.from(input);
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    yield bytes.subarray(at, (at += sizes[turn % sizes.length]));
  }
}

/** All that comes out of the stages for these chunks or events, and the error if there is one. */
export async function attempt(inputs, ...stages) {
  const output = [];
  try {
    await pipeline(Readable.from(inputs), ...stages, async (source) => {
      for await (const item of source) output.push(item);
    });
    return { output };
  } catch (error) {
    return { output, error };
  }
}

/** Like `attempt`, but an error is thrown. */
export async function through(inputs, ...stages) {
  const { output, error } = await attempt(inputs, ...stages);
  if (error) throw error;
  return output;
}

export const ofType = (events, type) => events.filter((event) => event.type === type);

/** fast-check's settings. `npm test` tries a tenth of the cases, and SEED=n tries others. */
export const seeded = (numRuns = 100) => ({
  seed: Number(process.env.SEED ?? 20240305),
  numRuns: IS_LONG_RUN ? numRuns : Math.ceil(numRuns / 10),
});

/** Asserts that any chunking of an input from `inputs` gives the same events and the same error. */
export async function assertChunkingChangesNothing(t, inputs, createStage, numRuns = 100) {
  const outcome = async (input, sizes) => {
    const { output, error } = await attempt(cut(input, sizes), createStage());
    return JSON.stringify([output, error?.code, error?.message, error?.offset]);
  };
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(
    inputs,
    fc.oneof(fc.constant([1]), sizes),
    async (input, chunkSizes) => (await outcome(input, chunkSizes)) === (await outcome(input)),
  );
  await t.resolves(fc.assert(property, seeded(numRuns)), 'chunking changes nothing');
}
