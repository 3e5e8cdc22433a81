import { printable } from '../../streams/render/text/printable.js';

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** One line of progress on stderr, shown only on a terminal and only once work has taken a while. */
export class Progress {
  #nextDraw = performance.now() + QUIET_MS;
  #isShown = false;

  /** Cheap enough to call for every record: `describe` runs only when the line is redrawn. */
  update(describe: () => string): void {
    const now = performance.now();
    if (now < this.#nextDraw) return;
    this.#nextDraw = now + REDRAW_MS;
    if (!process.stderr.isTTY) return;
    const width = (process.stderr.columns || 80) - 1;
    process.stderr.write(CLEAR_LINE + printable(describe()).replaceAll('\n', ' ').slice(0, width));
    this.#isShown = true;
  }

  /** Removes the line. Call it before anything else is written to the terminal, and at the end. */
  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#isShown = false;
  }
}
