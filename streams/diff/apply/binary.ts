// Git's binary patches: zlib data in base 85, which is the new content or a delta to it.
import { RevstreamError } from '../../core/error.js';
import { count } from '../../core/strings.js';

const DIGITS =
  '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const VALUES = new Int8Array(256).fill(-1);
for (let value = 0; value < DIGITS.length; value++) VALUES[DIGITS.charCodeAt(value)] = value;

/** A copy that states no length has this one. */
const DEFAULT_COPY_LENGTH = 0x10000;

const damaged = (how: string, cause?: unknown): RevstreamError =>
  new RevstreamError('BAD_HUNK', `the binary patch is damaged: ${how}`, { cause });

/** Applies binary patches, which together may give no more than `limit` bytes. */
export class BinaryPatcher {
  readonly #limit: number;
  #used = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** `patch` is the text below `GIT binary patch`, of which the first block counts. */
  apply(old: Buffer, patch: string): Buffer {
    const [opening, kind, stated] = /^(literal|delta) (\d+)\r?\n/.exec(patch) ?? [];
    if (opening === undefined) throw damaged('it starts with neither "literal" nor "delta"');
    const size = Number(stated);
    this.#check(size);
    const data = inflate(decodeBase85(patch, opening.length), size);
    const content = kind === 'literal' ? data : this.#applyDelta(old, new DeltaReader(data));
    this.#used += content.length;
    return content;
  }

  #check(size: number): void {
    if (this.#used + size <= this.#limit) return;
    const reason = `the binary patches inflate to more than ${count(this.#limit, 'byte')} (maxBinarySize)`;
    throw new RevstreamError('LIMIT_EXCEEDED', reason);
  }

  #applyDelta(old: Buffer, delta: DeltaReader): Buffer {
    if (delta.size() !== old.length) {
      throw new RevstreamError('DOES_NOT_APPLY', 'the binary patch is for a file of another size');
    }
    const size = delta.size();
    this.#check(size);
    const content = Buffer.allocUnsafe(size);
    let length = 0;
    while (!delta.isAtEnd) {
      const piece = delta.piece(old);
      if (length + piece.length > size) throw damaged('its delta gives too many bytes');
      length += piece.copy(content, length);
    }
    if (length < size) throw damaged('its delta gives too few bytes');
    return content;
  }
}

/** Each line starts with a letter for its number of bytes, and has five digits for every four. */
function decodeBase85(text: string, from: number): Buffer {
  const bytes = Buffer.allocUnsafe(text.length - from);
  let length = 0;
  for (let at = from; at < text.length && text.charCodeAt(at) > ' '.charCodeAt(0);) {
    const end = length + (VALUES[text.charCodeAt(at++)] ?? -1) - DIGITS.indexOf('A') + 1;
    if (end <= length) throw damaged('a line has no length');
    for (; length < end; length += 4) {
      let word = 0;
      for (let digits = 0; digits < 5; digits++) {
        const value = VALUES[text.charCodeAt(at++)] ?? -1;
        word = value < 0 ? Infinity : word * 85 + value;
      }
      if (word > 0xffffffff) throw damaged('its data is not base 85');
      bytes.writeUInt32BE(word, length);
    }
    length = end;
    at = text.indexOf('\n', at) + 1 || text.length;
  }
  return bytes.subarray(0, length);
}

function inflate(deflated: Buffer, size: number): Buffer {
  const { inflateSync } = process.getBuiltinModule('node:zlib');
  let cause: unknown;
  try {
    const data = inflateSync(deflated, { maxOutputLength: Math.max(size, 1) });
    if (data.length === size) return data;
  } catch (error) {
    cause = error;
  }
  throw damaged(`it does not inflate to the ${count(size, 'byte')} that it states`, cause);
}

/** A delta is two sizes, and then orders to copy from the old content or to insert what follows. */
class DeltaReader {
  readonly #data: Buffer;
  #at = 0;

  constructor(data: Buffer) {
    this.#data = data;
  }

  get isAtEnd(): boolean {
    return this.#at >= this.#data.length;
  }

  /** Seven bits to a byte, the lowest first. */
  size(): number {
    for (let size = 0, weight = 1; ; weight *= 0x80) {
      const byte = this.#byte();
      size += (byte & 0x7f) * weight;
      if (byte < 0x80) return size;
    }
  }

  piece(old: Buffer): Buffer {
    const order = this.#byte();
    const isCopy = order >= 0x80;
    const start = isCopy ? this.#sparse(order & 0x0f) : this.#at;
    const length = isCopy ? this.#sparse((order >> 4) & 0x07) || DEFAULT_COPY_LENGTH : order;
    const source = isCopy ? old : this.#data;
    if (length === 0 || start + length > source.length) throw damaged('its delta is out of range');
    if (!isCopy) this.#at += length;
    return source.subarray(start, start + length);
  }

  /** A number of which only the bytes that `present` has bits for are given. */
  #sparse(present: number): number {
    let value = 0;
    for (let weight = 1; present > 0; present >>= 1, weight *= 0x100) {
      if (present & 1) value += this.#byte() * weight;
    }
    return value;
  }

  #byte(): number {
    const byte = this.#data[this.#at++];
    if (byte === undefined) throw damaged('its delta is cut off');
    return byte;
  }
}
