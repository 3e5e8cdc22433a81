import type { Core } from '../../core/core.js';
import type { Line } from '../../core/input/line.js';
import { type LineParser, LineReader } from '../../core/input/line-reader.js';
import type { ParseOptions } from '../../core/options.js';

const MAX_HEAD_BYTES = 1024 * 1024;
const STEP = 4096;

/**
 * Holds the first bytes of a log until `choose` has seen enough lines to name their parser. Where
 * the input ends first, or its head is too long, `choose` is given no line, and must name one.
 */
export function chooseByHead<Out>(
  { encoding }: ParseOptions,
  choose: (line?: Line) => Core<Buffer, Out> | undefined,
): Core<Buffer, Out> {
  let chosen: Core<Buffer, Out> | undefined;
  const head: Buffer[] = [];
  const giveUp = (): void => void (chosen ??= choose());
  const judge: LineParser = {
    endsAtNul: () => true,
    line: (line) => void (chosen ??= choose(line.offset > MAX_HEAD_BYTES ? undefined : line)),
    end: giveUp,
  };
  const reader = new LineReader(judge, giveUp, { encoding, maxLineLength: MAX_HEAD_BYTES });
  const release = (): Core<Buffer, Out> | undefined => {
    if (head.length > 0) for (const chunk of head.splice(0)) chosen?.write(chunk);
    return chosen;
  };
  return {
    write(chunk) {
      for (let at = 0; !chosen && at < chunk.length; at += STEP) {
        reader.write(chunk.subarray(at, at + STEP));
      }
      if (chosen) release()?.write(chunk);
      else head.push(Buffer.from(chunk));
    },
    end() {
      if (!chosen) reader.end();
      release()?.end();
    },
    abandon(fault) {
      giveUp();
      release()?.abandon?.(fault);
    },
  };
}
