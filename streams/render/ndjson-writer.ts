import type { Core, Emit } from '../core/core.js';

export function openNdjsonWriter(emit: Emit<string>): Core<unknown, string> {
  return {
    write: (event) => emit(`${JSON.stringify(event)}\n`),
    end: () => undefined,
  };
}
