import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../streams/core/encoding.js';

const LF = 10;
const CR = 13;

/** As much of a file as git looks at to tell whether it is binary. */
const BINARY_PROBE_LENGTH = 8000;

export const NO_TEXT = Buffer.alloc(0);

export function isBinary(content: Buffer): boolean {
  return content.subarray(0, BINARY_PROBE_LENGTH).includes(0);
}

export function countLines(content: Buffer): number {
  let count = 0;
  for (let start = 0; start < content.length; count++) start = pastLine(content, start);
  return count;
}

/** A file's lines without their ends, decoded just as a diff's lines are. */
export function* linesOf(content: Buffer, encoding: string): Generator<string, undefined> {
  const isAllUtf8 = isUtf8(content);
  for (let start = 0, next; start < content.length; start = next) {
    let end = (next = pastLine(content, start));
    if (content[end - 1] === LF) end -= end - start > 1 && content[end - 2] === CR ? 2 : 1;
    yield isAllUtf8
      ? content.toString('utf8', start, end)
      : decodeText(content.subarray(start, end), encoding);
  }
}

/** A file's lines with their ends and one character for each byte: fit for comparing. */
export function rawLinesOf(content: Buffer): string[] {
  const lines: string[] = [];
  for (let start = 0; start < content.length;) {
    lines.push(content.toString('latin1', start, (start = pastLine(content, start))));
  }
  return lines;
}

function pastLine(content: Buffer, start: number): number {
  return content.indexOf(LF, start) + 1 || content.length;
}
