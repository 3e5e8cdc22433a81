// A name is a path inside the folder with one character for each byte, since it need not be UTF-8.
import { RevstreamError } from '../../streams/core/error.js';
import { checkEncoding, decodeText, encodeText } from '../../streams/core/input/encoding.js';
import type { FileDiffEvent } from '../../streams/diff/events.js';
import { quotePath } from '../../streams/diff/syntax/quoting.js';
import { isRefusedByGit } from '../system/git-names.js';

export const NOT_ASCII = /[\x80-\uffff]/;
/** As on Linux, which allows the most. */
const LONGEST_NAME = 4096;
const LEAVES_FOLDER = /^\/|(^|[/\\])\.\.[. ]*([/\\]|$)/;

/** Without `./` and doubled slashes. */
export function tidy(path: string): string {
  return path.replace(/\/(\.?\/)+/g, '/').replace(/^\.\//, '');
}

/** The bytes that the file's header spells for this path. `fallback` is the option `encoding`. */
export function nameOf(path: string, file: FileDiffEvent, fallback: string | undefined): string {
  if (!NOT_ASCII.test(path)) return path;
  const { header = '' } = file;
  // Escapes stand for bytes, which the parser has read as UTF-8 if it could, and else in `fallback`.
  const isEscaped = /\\[23]\d\d/.test(header) && !header.includes(path);
  const isUtf8 = isEscaped && header.includes(quotePath(path).slice('"'.length, -'"'.length));
  const encoding = isEscaped && !isUtf8 ? checkEncoding(fallback) : file.encoding;
  return encodeText(path, isUtf8 ? undefined : encoding).toString('latin1');
}

export function pathOf(name: string): string {
  return NOT_ASCII.test(name) ? decodeText(Buffer.from(name, 'latin1')) : name;
}

/** Empty for a name at the top. */
export function parentOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf('/'), 0));
}

/** Why no diff may touch this name, if it may not. */
export function objectionTo(name: string, isSymlink = false): string | undefined {
  if (name.length > LONGEST_NAME) return `this path is longer than ${LONGEST_NAME} bytes`;
  if (LEAVES_FOLDER.test(name)) return 'this path leads out of the folder';
  if (name.includes('\0') || /(^|\/)\.?$/.test(name)) return 'this is not the name of a file';
  return isRefusedByGit(name, isSymlink) ? "this path is git's own" : undefined;
}

export function unsafe(name: string, reason: string): RevstreamError {
  return new RevstreamError('UNSAFE_PATH', reason, { path: pathOf(name) });
}

export function misfit(name: string, reason: string): RevstreamError {
  return new RevstreamError('DOES_NOT_APPLY', reason, { path: pathOf(name) });
}
