import { chain, type Core, type Emit } from '../core/core.js';
import { LineReader } from '../core/input/line-reader.js';
import { countOption, flagOption } from '../core/options.js';
import { createReport } from '../core/problem.js';
import { openDiffReverser } from './edit/reverse.js';
import type { LenientDiffEvent } from './events.js';
import type { LenientDiffOptions } from './options.js';
import type { Repair } from './read/header-reader.js';
import { DiffLineParser } from './read/parser.js';
import { LenientReader } from './repair/lenient-reader.js';

type Options = Partial<LenientDiffOptions>;

/** The parser with all that `parseDiff` offers. `openDiffParser` is enough for a tool's own output. */
export function openFullDiffParser(
  emit: Emit<LenientDiffEvent>,
  options: Options,
): Core<Buffer, LenientDiffEvent> {
  if (!flagOption('reverse', options.reverse)) return openForwards(emit, options);
  return chain<Buffer, LenientDiffEvent, LenientDiffEvent>(
    (toReverser) => openForwards(toReverser, options),
    openDiffReverser,
  )(emit);
}

function openForwards(
  emit: Emit<LenientDiffEvent>,
  options: Options,
): Core<Buffer, LenientDiffEvent> {
  const report = createReport(emit, options);
  const strip = options.strip === undefined ? undefined : countOption('strip', options.strip, 0, 0);
  if (!flagOption('lenient', options.lenient)) {
    return new LineReader(new DiffLineParser(emit, report, options, { strip }), report, options);
  }
  const repair: Repair = (message, line) =>
    emit({ type: 'notice', code: 'REPAIRED', message, line });
  const parser = new DiffLineParser(emit, report, options, { strip, repair });
  return new LineReader(new LenientReader(parser, repair), report, options);
}
