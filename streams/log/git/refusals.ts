// What to tell someone whose input is not a log that we read.
import { DIFF_START } from '../record/record-reader.js';

const ADVICE = 'give the string that it was written with to the option pretty (--pretty)';

export const CUSTOM_FORMAT = `this log has a custom --format: ${ADVICE}`;
export const STRAY_NUL = `this line holds a NUL: the log is damaged, or was written with -z and saved as UTF-16, or ${CUSTOM_FORMAT}`;
export const BARE_HASHES = `this log starts with a hash alone, as from git rev-list, git diff-tree --name-only or a custom --format: ${ADVICE}, or set the oneline option to read the hashes`;

const HASH_AND_SEPARATOR = /^["'{[]?[\da-f]{7,64}[^\s\w]|^[\da-f]{7,64}\t/;
const FIELDS_AFTER_HASH =
  /^[\da-f]{7,64} ([-|:;] |\(.*, \d{4}-\d\d-\d\d\)$|\d{4}-\d\d-\d\d\b|\d{10}\b|[A-Z][a-z]{2},? (\d\d? )?[A-Z][a-z]{2} \d|.*\t|.*<\S+@\S+>|[^\s@]+@[\w-]+\.[a-z.]+( |$)|.* \d+ [a-z]+ ago\b)/;
const LONGEST_SAMPLE = 512;

/** Why a log that begins with this line is not read, if the line shows a form that we know of. */
export function unsupportedForm(
  line: string,
  isOneline: boolean,
  hasTimes: boolean,
): string | undefined {
  const text = line.slice(0, LONGEST_SAMPLE);
  if (/^[\da-f]{7,64} (\(.*\) )?(gpg: |Good "git" signature)/.test(text)) {
    return 'this log was written with both --oneline and --show-signature: leave one out';
  }
  if (!isOneline && (hasTimes || HASH_AND_SEPARATOR.test(text) || FIELDS_AFTER_HASH.test(text))) {
    return `${CUSTOM_FORMAT}, or set the oneline option if it is a --oneline log`;
  }
  return undefined;
}

/** A diff, or a line of --raw, --name-status, --numstat, --stat, --summary or --dirstat. */
const LISTING =
  /^(:+\d{6} |[A-Z]\d*\t|[\d-]+\t[\d-]+\t| \S.* \| +(\d|Bin)| (create|delete) mode | mode change | +\d+\.\d% )/;

/** Why input that begins with this line holds no record. */
export function whyNoLog(line: string): string {
  const text = line.slice(0, LONGEST_SAMPLE);
  if (/^[\da-f]{4,6} /.test(text)) {
    return `the hashes of a --oneline log need seven digits: write it with --abbrev=7; if it has a custom --format, ${ADVICE}`;
  }
  if (DIFF_START.test(text) || LISTING.test(text)) {
    return 'the input is not a git log but changes without a commit, as from git diff, or it has lost its start';
  }
  return `the input is not a git log, has lost its start, or has a custom --format: ${ADVICE}`;
}
