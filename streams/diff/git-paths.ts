// The two paths on a `diff --git` line. Spaces are not quoted, and prefixes are a setting.
import { quotedLength, unquotePath } from './quoting.js';

export type PathPair = [oldPath: string, newPath: string];

const LONGEST_PREFIX = 64;
const USUAL_PREFIX = /^[abciow12]\//;

/** The paths without their prefixes; undefined if the line can be cut in more than one way. */
export function parseGitPaths(text: string, fallbackEncoding: string): PathPair | undefined {
  const cut = quotedLength(text) || findCut(text);
  if (cut < 0) return undefined;
  const oldPath = unquotePath(text.slice(0, cut), fallbackEncoding);
  return stripPrefixes([oldPath, unquotePath(text.slice(cut + 1), fallbackEncoding)]);
}

export function stripPrefixes([oldPath, newPath]: PathPair): PathPair {
  if (oldPath === newPath) return [oldPath, newPath];
  const oldName = oldPath.slice(oldPath.indexOf('/') + 1);
  const newName = newPath.slice(newPath.indexOf('/') + 1);
  const arePrefixes =
    oldName === newName ||
    (USUAL_PREFIX.test(oldPath) && USUAL_PREFIX.test(newPath) && oldPath[0] !== newPath[0]);
  return arePrefixes ? [oldName, newName] : [oldPath, newPath];
}

/** The space between the paths. Both name the same file, so it lies near the middle. */
function findCut(text: string): number {
  if (text.endsWith('"')) return text.indexOf(' "');
  const first = text.indexOf(' ');
  if (first === text.lastIndexOf(' ')) return first;
  const middle = text.length >> 1;
  let cut = text.indexOf(' ', middle - LONGEST_PREFIX);
  for (; cut >= 0 && cut < middle + LONGEST_PREFIX; cut = text.indexOf(' ', cut + 1)) {
    const [oldName, newName] = stripPrefixes([text.slice(0, cut), text.slice(cut + 1)]);
    if (oldName === newName) return cut;
  }
  // Two different files, as from `git diff --no-index`.
  cut = text.indexOf(' b/');
  return cut === text.lastIndexOf(' b/') ? cut : -1;
}
