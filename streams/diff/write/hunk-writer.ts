import { encodeText } from '../../core/input/encoding.js';
import type { HunkEvent, HunkLine } from '../events.js';
import { formatHunkHeader, NO_NEWLINE_NOTICE, parseAnyHeader } from '../syntax/hunk-header.js';

const MARKERS = { context: ' ', add: '+', delete: '-' };

/** The `@@` line. One that was spelled unusually is kept for as long as it says what the fields say. */
function headerOf(hunk: HunkEvent): string {
  let text = formatHunkHeader(hunk);
  if (hunk.header !== undefined) {
    const written = parseAnyHeader(hunk.header);
    if (written && formatHunkHeader(written) === text) text = hunk.header;
  }
  return text;
}

export function encodeHunk(hunk: HunkEvent, withHeader = !hunk.continued): Buffer {
  const { lines, crlf, parents } = hunk;
  const eol = crlf ? '\r\n' : '\n';
  const parts: Buffer[] = [];
  let utf8 = '';
  const add = (text: string, encoding: string | undefined): void => {
    if (encoding === undefined) {
      utf8 += text;
      return;
    }
    parts.push(Buffer.from(utf8), encodeText(text, encoding));
    utf8 = '';
  };
  if (withHeader) add(headerOf(hunk) + eol, hunk.encoding);
  const last = lines.at(-1);
  for (const line of lines) {
    // The line that ended the input may have had others put below it.
    const end = line.eol === '' && (line !== last || line.noNewline) ? eol : (line.eol ?? eol);
    add(markersOf(line, parents !== undefined) + line.text + end, line.encoding);
    if (!line.noNewline) continue;
    const notice = line.notice?.text ?? NO_NEWLINE_NOTICE + eol;
    add(line === last || notice.endsWith('\n') ? notice : notice + eol, line.notice?.encoding);
  }
  return parts.length === 0 ? Buffer.from(utf8) : Buffer.concat([...parts, Buffer.from(utf8)]);
}

function markersOf({ kind, text, markers }: HunkLine, isCombined: boolean): string {
  if (markers === undefined) return MARKERS[kind];
  return isCombined || (kind === 'context' && (text === '' || text === '\r'))
    ? markers
    : MARKERS[kind];
}
