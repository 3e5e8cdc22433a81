import type { Line } from '../../core/input/line.js';
import type { TextEvent } from '../../diff/events.js';
import { joinParagraphs, type RecordReader } from '../record/record-reader.js';

/** The first two lines of an annotated tag in `git show`. The first alone could be a listed path. */
export const TAG_LINE = /^tag \S+ *$/;
export const TAGGER = 'Tagger: ';

/** A tag is no revision, so it comes as text. It ends where the commit that it names starts. */
export class TagReader implements RecordReader {
  readonly #lines: string[] = [];

  take(line: Line): boolean {
    this.#lines.push(line.text());
    return true;
  }

  finish(): TextEvent {
    return { type: 'text', text: `${joinParagraphs(this.#lines)}\n` };
  }
}
