import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../core/input/encoding.js';

const LF = 10;
/** Decoding many lines at once is faster, but a line that is kept keeps its block alive. */
const BLOCK_SIZE = 4096;

export const NO_TEXT = Buffer.alloc(0);

export function countLines(content: Buffer): number {
  let count = 0;
  for (let start = 0; start < content.length; count++) start = pastLine(content, start);
  return count;
}

/** A file's lines without their ends, decoded just as a diff's lines are. */
export function* linesOf(content: Buffer, encoding: string): Generator<string, undefined> {
  for (let start = 0, end; start < content.length; start = end) {
    end = pastLine(content, start + BLOCK_SIZE);
    const block = content.subarray(start, end);
    const text = isUtf8(block)
      ? block.toString()
      : rawLinesOf(block)
          .map((line) => decodeText(Buffer.from(line, 'latin1'), encoding))
          .join('');
    const lines = text.split(text.includes('\r') ? /\r?\n/ : '\n');
    if (text.endsWith('\n')) lines.pop();
    for (const line of lines) yield line;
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

/** As much of a file as git looks at to tell whether it is binary. */
export const BINARY_PROBE_LENGTH = 8000;

export function isBinary(content: Buffer): boolean {
  return content.subarray(0, BINARY_PROBE_LENGTH).includes(0);
}
