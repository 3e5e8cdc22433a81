import type { Core, Emit } from '../core/core.js';
import { RevstreamError } from '../core/error.js';
import { NdjsonEncoder } from './ndjson-encoder.js';

/** Passes on whatever may be written as an event. */
export function openEventCheck(emit: Emit<object>): Core<object, never> {
  return {
    write(event) {
      if (typeof event !== 'object' || event instanceof Uint8Array) {
        throw new RevstreamError(
          'BAD_EVENT',
          'toNdjson takes events, not text or bytes: put a parser before it',
        );
      }
      emit(event);
    },
    end: () => undefined,
  };
}

export function openNdjsonWriter(emit: Emit<string>): Core<object, never> {
  const encoder = new NdjsonEncoder();
  return openEventCheck((event) => emit(encoder.encode([event]).toString()));
}
