import type { Core, Emit } from '../core/core.js';
import { RevstreamError } from '../core/error.js';
import { NdjsonEncoder } from './ndjson-encoder.js';

export function openNdjsonWriter(emit: Emit<string>): Core<unknown, string> {
  const encoder = new NdjsonEncoder();
  return {
    write(event) {
      if (typeof event !== 'object' || event instanceof Uint8Array) {
        throw new RevstreamError(
          'BAD_EVENT',
          'toNdjson takes events, not text or bytes: put a parser before it',
        );
      }
      emit(encoder.lineOf(event));
    },
    end: () => undefined,
  };
}
