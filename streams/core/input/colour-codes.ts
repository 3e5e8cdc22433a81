export const ESCAPE = 27;

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\x1b\[[\d;:]{0,64}[mK]/g;

export function withoutColours(text: string): string {
  return text.includes('\x1b') ? text.replace(COLOUR_CODE, '') : text;
}

/**
 * Removes a tool's colour codes, from the first coloured line that looks like that tool's own.
 * Until then escapes are content: a diff of a file that holds some must keep them.
 */
export class ColourFilter {
  readonly #ownLine: RegExp;
  #isColoured = false;

  constructor(ownLine: RegExp) {
    this.#ownLine = ownLine;
  }

  filter(line: Buffer): Buffer {
    if (!this.#isColoured && line[0] !== ESCAPE) return line;
    const plain = withoutColours(line.toString('latin1'));
    this.#isColoured ||= this.#ownLine.test(plain);
    return this.#isColoured ? Buffer.from(plain, 'latin1') : line;
  }
}
