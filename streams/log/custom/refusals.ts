// What to tell someone whose format, or whose record in it, cannot be read.
import { quote, RevstreamError } from '../../core/error.js';

/** No name or message can confuse it. */
export const BETTER_FORMAT = '%x1e%H%x1f%an%x1f%ae%x1f%aI%x1f%B%x1f';

const OPTION = 'the option pretty (--pretty)';

export const badFormat = (reason: string): RevstreamError =>
  new RevstreamError('BAD_OPTION', `${OPTION} ${reason}`);

export function twoReadings(cause: string): RevstreamError {
  const reason = `this record can be split in two ways, since ${cause}: write the log with --format=${BETTER_FORMAT}, and give that to ${OPTION}`;
  return new RevstreamError('UNSUPPORTED_FORMAT', reason);
}

export function misfit({ text }: { text: string }, { pretty }: { pretty: string }): RevstreamError {
  const reason = `${quote(text)} does not fit the format ${quote(pretty)}: the log is damaged, or ${OPTION} is not the string that git was given`;
  return new RevstreamError('BAD_RECORD', reason);
}

export const unclosed = (): RevstreamError =>
  new RevstreamError('TRUNCATED', `the record is cut off, or does not end as ${OPTION} says`);
