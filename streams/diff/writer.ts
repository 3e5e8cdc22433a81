import type { Core, Emit } from '../core/core.js';
import { encodeText } from '../core/encoding.js';
import { RevstreamError } from '../core/error.js';
import { checkEvent } from './event-checks.js';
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
      checkEvent('formatDiff', event);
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
