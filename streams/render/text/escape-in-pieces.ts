import { RevstreamError } from '../../core/error.js';
import { detach } from '../../core/strings.js';

/** Longer text goes through `escapeInPieces`. */
export const LONG_TEXT = 64 * 1024;

/** Escaped text may be held twice, at two bytes a character, beside its source. */
const HEAP_BYTES_PER_CHARACTER = 16;
/** Half of V8's longest string. */
const MOST_GROWTH = 256 * 1024 * 1024;

/** Escaping takes many times the memory of its result, which may itself be 50 times the text. */
export function escapeInPieces(text: string, escape: (piece: string) => string): string {
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  const room = Math.min(Math.floor(heap / HEAP_BYTES_PER_CHARACTER), MOST_GROWTH);
  let escaped = '';
  for (let from = 0, to: number; from < text.length; from = to) {
    to = from + LONG_TEXT;
    if ((text.codePointAt(to - 1) ?? 0) > 0xffff) to--;
    const piece = text.slice(from, to);
    const result = escape(piece);
    escaped += result === piece ? piece : detach(result);
    if (escaped.length - to > room) {
      const reason = `escaping a line adds more than ${room} characters, too many for this heap (--max-old-space-size)`;
      throw new RevstreamError('LIMIT_EXCEEDED', reason);
    }
  }
  return escaped;
}
