import type { Core, Emit } from '../../core/core.js';
import { quote } from '../../core/error.js';
import type { Line } from '../../core/input/line.js';
import { LineReader } from '../../core/input/line-reader.js';
import type { ParseOptions } from '../../core/options.js';
import { createReport } from '../../core/problem.js';
import type { RevstreamEvent } from '../events.js';

/** One event can hold the longest line that a parser takes, and escapes make it longer. */
const MAX_LINE_LENGTH = 256 * 1024 * 1024;

// Not split2: it turns bytes that are not UTF-8 into U+FFFD, and takes quadratic time on long lines.
export function openNdjsonReader(
  emit: Emit<RevstreamEvent>,
  options: ParseOptions = {},
): Core<Buffer, RevstreamEvent> {
  const report = createReport(emit, options);

  function readLine(line: Line): void {
    line.skipBom();
    const text = line.text();
    if (text.trim() === '') return;
    const value = parseJson(text);
    if (isEvent(value)) emit(value);
    else if (value !== undefined)
      report('BAD_EVENT', `${quote(text)} is not an event: it has no type`, line);
    else if (line.eol === '' && text.startsWith('{'))
      report('TRUNCATED', 'the last event is cut off', line);
    else
      report(line.line === 1 ? 'WRONG_FORMAT' : 'BAD_RECORD', `${quote(text)} is not JSON`, line);
  }

  const maxLineLength = options.maxLineLength ?? MAX_LINE_LENGTH;
  return new LineReader({ line: readLine, end: () => undefined }, report, {
    ...options,
    maxLineLength,
  });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Types that this release does not know pass too, so that a later one may add some. */
function isEvent(value: unknown): value is RevstreamEvent {
  return typeof (Object(value) as { type?: unknown }).type === 'string';
}
