import type { Core, Emit } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { BINARY_PROBE_LENGTH, isBinary } from '../../streams/history/annotate/file-text.js';

const LF = 10;

/** Reads `git cat-file --batch`, and gives each blob's bytes: of a binary one, only the start. */
export function openBlobReader(emit: Emit<Buffer>): Core<Buffer, Buffer> {
  let header = '';
  let blob: { content: Buffer; size: number } | undefined;
  let at = 0;

  const readHeader = (bytes: Buffer): number => {
    const end = bytes.indexOf(LF) + 1 || bytes.length;
    header += bytes.toString('latin1', 0, end);
    if (!header.endsWith('\n')) return end;
    const size = Number(/^\w+ blob (\d+)$/m.exec(header)?.[1]);
    if (Number.isNaN(size)) {
      throw new RevstreamError(
        'BAD_HISTORY',
        `the repository is damaged: git says ${header.trim()}`,
      );
    }
    blob = { content: Buffer.allocUnsafe(Math.min(size, BINARY_PROBE_LENGTH)), size };
    [header, at] = ['', 0];
    return end;
  };

  return {
    write(chunk) {
      for (let rest = chunk, used; rest.length > 0; rest = rest.subarray(used)) {
        if (!blob) {
          used = readHeader(rest);
        } else if (at === blob.size) {
          // A line feed follows each blob.
          emit(blob.content);
          [blob, used] = [undefined, 1];
        } else {
          if (at === BINARY_PROBE_LENGTH && !isBinary(blob.content))
            blob.content = Buffer.concat([blob.content], blob.size);
          const room = (at < blob.content.length ? blob.content.length : blob.size) - at;
          used = Math.min(room, rest.length);
          if (at < blob.content.length) rest.copy(blob.content, at, 0, used);
          at += used;
        }
      }
    },
    end: () => undefined,
  };
}
