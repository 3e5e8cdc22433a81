// What is said of a hunk that cannot be applied.
import { quote, RevstreamError } from '../../core/error.js';
import { count } from '../../core/strings.js';
import { formatRanges } from '../syntax/hunk-header.js';
import type { Change } from './change.js';
import type { ContentLines } from './content-lines.js';
import { withoutEndSpace } from './dialect.js';

/** `line` counts from 0. */
export function refusal({ hunk, number }: Change, cause: string, line?: number): RevstreamError {
  const name = hunk.guessed ? `hunk ${number}` : `hunk ${number} (${formatRanges(hunk)})`;
  return new RevstreamError('DOES_NOT_APPLY', `${name} does not apply: ${cause}`, {
    line: line === undefined ? line : line + 1,
  });
}

/** Names the first line that differs if the hunk starts at `expected`. Hunks above it reach `floor`. */
export function misfit(
  content: ContentLines,
  change: Change,
  expected: number,
  floor = 0,
): RevstreamError {
  const { before, after, dialect } = change;
  const at = Math.max(expected, 0);
  const difference = content.firstDifference(before, at);
  const index = Math.max(difference, 0);
  const [wanted = '', found] = [before[index], content.line(at + index)];
  let cause = `it expects ${quote(dialect.show(wanted))}, and the line is ${quote(dialect.show(found))}`;
  if (found === '') cause = `the content has only ${count(content.count, 'line')}`;
  else if (difference < 0) cause = 'its lines cannot go there';
  else if (withoutEndSpace(found) === withoutEndSpace(wanted)) {
    cause += '; only their ends differ, which ignoreWhitespace (--ignore-whitespace) allows';
  }
  if (after.length > 0 && content.holds(after, at)) cause += '; it seems to be applied already';
  else if (at < floor) cause += '; it overlaps the hunk before it';
  return refusal(change, cause, at + index);
}
