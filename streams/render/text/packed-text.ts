/** Constant text as little-endian words, which are written four bytes at a time. */
export interface PackedText {
  words: Uint32Array;
  length: number;
}

export function pack(text: string): PackedText {
  const length = Buffer.byteLength(text);
  const padded = Buffer.alloc(Math.ceil(length / 4) * 4);
  padded.write(text);
  const words = Uint32Array.from({ length: padded.length / 4 }, (_, at) =>
    padded.readUInt32LE(at * 4),
  );
  return { words, length };
}

/** Writes at `from`, perhaps three bytes too many, and gives the index after the text. */
export function putPacked(view: DataView, from: number, { words, length }: PackedText): number {
  for (let index = 0; index < words.length; index++)
    view.setUint32(from + index * 4, words[index] ?? 0, true);
  return from + length;
}
