// Lines that a lenient reading holds, changes or makes up before a parser sees them.
import type { Position } from '../../core/error.js';
import { Line } from '../../core/input/line.js';
import type { LineParser } from '../../core/input/line-reader.js';

export interface RawLine extends Position {
  /** One character for each byte. */
  text: string;
  eol: string;
}

export function rawLine(line: Line): RawLine {
  return { text: line.bytes().toString('latin1'), eol: line.eol, ...line.position };
}

export function replay(lines: RawLine[], parser: LineParser, fallbackEncoding: string): void {
  const cursor = new Line(fallbackEncoding);
  for (const { text, eol, line, offset } of lines) {
    // A cursor remembers the encoding of its line by that line's number, which may repeat here.
    const own = /[\x80-\xff]/.test(text) ? new Line(fallbackEncoding) : cursor;
    own.load(Buffer.from(text + eol, 'latin1'), offset);
    own.line = line - 1;
    if (own.next()) parser.line(own);
  }
}
