import type { Core, Emit } from '../core/core.js';
import { encodeText } from '../core/encoding.js';
import { RevstreamError } from '../core/error.js';
import type { DiffEvent, FileEvent, HunkEvent, Spelling } from './events.js';
import { formatFileHeader } from './header-writer.js';
import { formatHunkHeader } from './hunk-header.js';
import { NO_NEWLINE_NOTICE } from './hunk-reader.js';

const BOM = Buffer.from('\uFEFF');
const MARKERS = { context: ' ', add: '+', delete: '-' };

/** Diff events, maybe among others such as revisions, which are passed over. */
export type FormatDiffInput = DiffEvent | { type: 'revision' };

export function openDiffWriter(emit: Emit<Buffer>): Core<FormatDiffInput, Buffer> {
  /** The `---` and `+++` lines of a made header, due before its first hunk. */
  let dueLabels: (() => void) | undefined;
  let lacksLines = false;

  function writeSpelled(text: string, { encoding, crlf, bom }: Spelling): void {
    if (bom) emit(BOM);
    if (text !== '') emit(encodeText(crlf ? text.replaceAll('\n', '\r\n') : text, encoding));
  }

  function writeFile(file: FileEvent): void {
    dueLabels = undefined;
    lacksLines = false;
    if (file.header !== undefined) {
      writeSpelled(file.header, file);
      return;
    }
    const { opening, labels } = formatFileHeader(file);
    writeSpelled(opening, file);
    dueLabels = () => writeSpelled(labels, file.crlf ? { crlf: true } : {});
  }

  function writeHunk(hunk: HunkEvent): void {
    dueLabels?.();
    dueLabels = undefined;
    lacksLines ||= hunk.lines.length === 0 && hunk.oldLines + hunk.newLines > 0;
    const eol = hunk.crlf ? '\r\n' : '\n';
    let utf8 = '';
    const flush = (): void => {
      if (utf8 !== '') emit(Buffer.from(utf8));
      utf8 = '';
    };
    const add = (text: string, encoding: string | undefined): void => {
      if (encoding === undefined) {
        utf8 += text;
        return;
      }
      flush();
      emit(encodeText(text, encoding));
    };
    if (!hunk.continued) add((hunk.header ?? formatHunkHeader(hunk)) + eol, hunk.encoding);
    for (const line of hunk.lines) {
      add((line.markers ?? MARKERS[line.kind]) + line.text + (line.eol ?? eol), line.encoding);
      if (line.noNewline) add(line.notice?.text ?? NO_NEWLINE_NOTICE + eol, line.notice?.encoding);
    }
    flush();
  }

  return {
    write(event) {
      checkEvent(event);
      if (event.type === 'file') writeFile(event);
      else if (event.type === 'hunk') writeHunk(event);
      else if (event.type === 'text') writeSpelled(event.text, event);
      else if (event.type === 'file-end' && lacksLines && !event.damaged) {
        throw new RevstreamError(
          'BAD_EVENT',
          'hunks that were read without their lines cannot be written',
        );
      }
    },
    end: () => undefined,
  };
}

function checkEvent(event: unknown): void {
  const { type, lines, text, oldPath, newPath, header, oldStart, oldLines, newStart, newLines } =
    fieldsOf(event);
  let fault: string | undefined;
  if (type === 'hunk') {
    const hasRanges = [oldStart, oldLines, newStart, newLines].every(Number.isInteger);
    if (!hasRanges || !Array.isArray(lines) || !lines.every(isHunkLine)) {
      fault = 'a hunk event needs its ranges, and its lines with their kind and text';
    }
  } else if (type === 'file') {
    if (typeof (header ?? newPath ?? oldPath) !== 'string') fault = 'a file event needs a path';
  } else if (type === 'text') {
    if (typeof text !== 'string') fault = 'a text event needs its text';
  } else if (!['file-end', 'problem', 'revision'].includes(String(type))) {
    fault = `formatDiff takes the events of parseDiff, not ${typeof type === 'string' ? `"${type}" events` : 'bytes or other values'}`;
  }
  if (fault) throw new RevstreamError('BAD_EVENT', fault);
}

function isHunkLine(line: unknown): boolean {
  const { kind, text } = fieldsOf(line);
  return typeof text === 'string' && (kind === 'context' || kind === 'add' || kind === 'delete');
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return Object(value) as Record<string, unknown>;
}
