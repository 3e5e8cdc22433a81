import type { Core, Emit } from '../core/core.js';
import { RevstreamError } from '../core/error.js';

export function openNdjsonWriter(emit: Emit<string>): Core<unknown, string> {
  return {
    write(event) {
      if (typeof event !== 'object' || event instanceof Uint8Array) {
        throw new RevstreamError(
          'BAD_EVENT',
          'toNdjson takes events, not text or bytes: put a parser before it',
        );
      }
      emit(`${JSON.stringify(event)}\n`);
    },
    end: () => undefined,
  };
}
