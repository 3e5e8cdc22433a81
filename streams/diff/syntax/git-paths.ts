// The two paths on a `diff --git` line. Spaces are not quoted, and prefixes are a setting.
import { quotedLength, unquotePath } from './quoting.js';

export type PathPair = [oldPath: string, newPath: string];

const LONGEST_PREFIX = 64;
const USUAL_PREFIX = /^([abciow12]|src:\/|dst:\/)\//;

/** The paths with their prefixes; undefined if the line can be cut in more than one way. */
export function parseGitNames(text: string, fallbackEncoding: string): PathPair | undefined {
  const cut = quotedLength(text) || findCut(text);
  if (cut < 0) return undefined;
  const oldName = unquotePath(text.slice(0, cut), fallbackEncoding);
  return [oldName, unquotePath(text.slice(cut + 1), fallbackEncoding)];
}

export function stripPrefixes([oldPath, newPath]: PathPair): PathPair {
  if (oldPath === newPath) return [oldPath, newPath];
  const [oldName, newName] = [withoutPrefix(oldPath), withoutPrefix(newPath)];
  const arePrefixes =
    oldName === newName ||
    (USUAL_PREFIX.test(oldPath) && USUAL_PREFIX.test(newPath) && oldPath[0] !== newPath[0]);
  return arePrefixes ? [oldName, newName] : [oldPath, newPath];
}

/** Without the first folder, or Bitbucket's `src://` or `dst://`. */
export function withoutPrefix(name: string): string {
  return name.slice(/^(src|dst):\/\//.test(name) ? 'src://'.length : name.indexOf('/') + 1);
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
