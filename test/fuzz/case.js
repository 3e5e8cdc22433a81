import assert from 'node:assert/strict';
import { RevstreamError } from 'revstream';
import { attempt, cut } from '../helpers/streams.js';
import { createRandom, mutate } from './mutate.js';
import { PARSERS } from './parsers.js';

export const inputOf = (name, seed) => mutate(PARSERS[name].samples, createRandom(seed));

/** Throws unless the parser gives events or the one error type for this seed's input. */
export async function runCase(name, seed) {
  const { parse, stage, check } = PARSERS[name];
  const bytes = inputOf(name, seed);
  const events = parse(bytes, { onError: 'emit' });
  check?.(events, bytes);

  const size = (1 + (seed % 61)) * Math.ceil(bytes.length / 2000 + 0.01);
  const { output, error } = await attempt(cut(bytes, [size]), stage());
  if (error && !(error instanceof RevstreamError)) throw error;
  const problem = name === 'ndjson' ? error : events.find(({ type }) => type === 'problem');
  assert.deepEqual(
    [error?.code, error?.line, error?.offset],
    [problem?.code, problem?.line, problem?.offset],
  );
  if (error) assert(error.line > 0 && error.offset >= 0, 'the error has no place');
  else assert.equal(JSON.stringify(output), JSON.stringify(events), 'chunking changes the events');
}
