import type { Core, Emit } from '../../core/core.js';
import { encodeText } from '../../core/input/encoding.js';
import { ungroup } from '../edit/group.js';
import type { DiffInput, FileDiffEvent } from '../events.js';
import { checkEvent } from '../syntax/event-checks.js';
import { FileWriter, type Sink } from './file-writer.js';

const BOM = Buffer.from('\uFEFF');
const LF = 10;

export type FormatDiffInput = DiffInput | FileDiffEvent;

export function openDiffWriter(emit: Emit<Buffer>): Core<FormatDiffInput, Buffer> {
  const sink = openSink(emit);
  let file: FileWriter | undefined;

  function write(event: FormatDiffInput): void {
    if ((event as FormatDiffInput | undefined)?.type === 'file-diff') {
      for (const part of ungroup(event as FileDiffEvent)) write(part);
      return;
    }
    checkEvent('formatDiff', event);
    if (event.type === 'file') {
      file?.end();
      file = new FileWriter(sink, event);
    } else if (event.type === 'hunk') {
      (file ??= new FileWriter(sink)).hunk(event);
    } else if (event.type === 'text') {
      if (file) file.text(event);
      else sink.text(event.text, event);
    } else if (event.type === 'file-end') {
      file?.end(event);
      file = undefined;
    }
  }

  return { write, end: () => file?.end() };
}

function openSink(emit: Emit<Buffer>): Sink {
  /** The line that ended one input gets its line feed if more is written below it. */
  let isLineOpen = false;
  const bytes = (part: Buffer): void => {
    if (part.length === 0) return;
    if (isLineOpen) emit(Buffer.of(LF));
    isLineOpen = part[part.length - 1] !== LF;
    emit(part);
  };
  return {
    bytes,
    text(text, { encoding, crlf, bom }) {
      const encoded = encodeText(crlf ? text.replaceAll('\n', '\r\n') : text, encoding);
      bytes(bom ? Buffer.concat([BOM, encoded]) : encoded);
    },
  };
}
