// What follows `--- ` or `+++ `: a path, then maybe a time or a revision.
import { quotedLength, unquotePath } from './quoting.js';

export interface Label {
  path: string;
  time: string | undefined;
}

export const NO_FILE = '/dev/null';

// Where the tab has become spaces, only a well-known stamp can be told from the path.
const STAMP_AFTER_SPACE =
  / (\d{4}-\d\d-\d\d(?: \d\d:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[-+]\d\d:?\d\d)?)?|[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]?\d [\d:]{8} \d{4}(?: [-+]\d{4})?|\((?:revision \d+|working copy|nonexistent)\))$/;
const LONGEST_STAMP = 64;
/** Room for two paths of the greatest length that any system allows, with every byte escaped. */
const LONGEST_NOTICE = 512 * 1024;

export function parseLabel(text: string, fallbackEncoding: string, isGit: boolean): Label {
  let pathEnd = quotedLength(text) || tabBeforeTime(text);
  if (pathEnd < 0) {
    const stamp = isGit ? null : STAMP_AFTER_SPACE.exec(text.slice(-LONGEST_STAMP));
    pathEnd = stamp ? text.slice(0, -stamp[0].length).trimEnd().length : text.length;
  }
  const time = text.slice(pathEnd).trim();
  return { path: unquotePath(text.slice(0, pathEnd), fallbackEncoding), time: time || undefined };
}

/** Older tools do not quote a path that holds a tab, so a stamp counts for more than the first tab. */
function tabBeforeTime(text: string): number {
  const stamp = text.search(/\t\d{4}-\d\d-\d\d \d\d:\d\d:\d\d[^\t]*$/);
  return stamp > 0 && text[stamp - 1] !== '\t' ? stamp : text.indexOf('\t');
}

// The start of 1970 in any zone, which is how `diff -N` and bzr date a missing file.
const EPOCH = /^(1970-01-01|1969-12-31)|^(Thu Jan [ 0]?1 .* 1970|Wed Dec 31 .* 1969)|^0?1 Jan 1970/;

/** A file may really be dated 1970, so that counts only when its side of the diff is empty. */
export function isMissingFile({ path, time = '' }: Label, isSideEmpty: boolean): boolean {
  if (path === NO_FILE || time === '(nonexistent)') return true;
  return isSideEmpty && (time === '(revision 0)' || EPOCH.test(time));
}

/** The two paths of "Binary files A and B differ". Either may hold " and " itself. */
export function parseBinaryNotice(text: string): [string, string] | undefined {
  if (text.length > LONGEST_NOTICE) return undefined;
  if (!text.startsWith('Binary files ') || !text.endsWith(' differ')) return undefined;
  const parts = text.slice('Binary files '.length, -' differ'.length).split(' and ');
  if (parts.length < 2) return undefined;
  let cut = parts.length >> 1;
  if (parts[0] === NO_FILE) cut = 1;
  else if (parts.at(-1) === NO_FILE) cut = parts.length - 1;
  return [parts.slice(0, cut).join(' and '), parts.slice(cut).join(' and ')];
}
