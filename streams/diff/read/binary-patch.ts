const FULL_LINE_BYTES = 52;

/** Follows the blocks after `GIT binary patch`: each a size, lines of base 85, and a blank line. */
export class BinaryPatch {
  isInBlock = false;
  #blocks = 0;
  #hasShortLine = false;

  /** Only a block's last line is short, so data that stops at a full line has lost its end. */
  get isCutOff(): boolean {
    return this.#blocks === 0 || (this.isInBlock && !this.#hasShortLine);
  }

  take(text: string): boolean {
    if (!this.isInBlock) {
      if (this.#blocks === 2 || !/^(literal|delta) \d+$/.test(text)) return false;
      this.#blocks++;
      this.#hasShortLine = false;
      return (this.isInBlock = true);
    }
    if (text === '') {
      this.isInBlock = false;
      return true;
    }
    if (!/^[A-Za-z]\S{5,65}$/.test(text)) return false;
    const code = text.charCodeAt(0);
    const length = code < 97 ? code - 64 : code - 96 + 26;
    if (text.length !== 1 + Math.ceil(length / 4) * 5) return false;
    this.#hasShortLine = length < FULL_LINE_BYTES;
    return true;
  }
}
