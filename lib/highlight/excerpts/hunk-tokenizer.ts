// Colours for one side of a hunk, which is an excerpt: its file's first line is seldom there to
// tell the language, and it may begin inside a comment.
import type { TokenizeHunk } from '../../../streams/render/changes/joined-hunks.js';
import { tokenizeLines } from '../internal.js';
import { detectLanguage, PERL, PLAIN_TEXT } from '../languages.js';
import { perlOpening } from './perl.js';

/** Gives the line that opens what an excerpt begins inside of, if its lines show that it does. */
type FindOpening = (lines: readonly string[], heading: string) => string | undefined;

const blockComment: FindOpening = (lines) => {
  const delimiter = lines.find((line) => line.includes('/*') || line.includes('*/'));
  const isClosedFirst =
    delimiter && !delimiter.includes('/*') && /(^|[\s*])\*\/\s*$/.test(delimiter);
  const isStarred = lines.slice(0, 2).every((line) => /^\s+\*(\s|$)/.test(line));
  return isClosedFirst || (isStarred && delimiter === undefined) ? '/*' : undefined;
};

/** Quotes close a string if they follow prose, or stand alone where no string is expected. */
const docstring: FindOpening = (lines) => {
  const at = lines.findIndex((line) => line.includes('"""'));
  const [before, after, ...more] = lines[at]?.split('"""') ?? [];
  if (before === undefined || more.length > 0 || !/^[\s,)]*$/.test(after ?? '')) return undefined;
  const isAlone = before.trim() === '';
  const lead = isAlone ? (lines[at - 1] ?? '') : before;
  const expectsString = /([:=(,[{]|\breturn)\s*[bfru]{0,2}$/i.test(lead.trimEnd().slice(-20));
  const isProseBelow = at === 0 && isAlone && /^\s*[A-Z][a-z]* [a-z]/.test(lines[1] ?? '');
  return expectsString || isProseBelow ? undefined : '"""';
};

/** A quote alone on its line ends a script within the script. */
const shellString: FindOpening = (lines) =>
  lines.find((line) => line.split("'").length % 2 === 0)?.trim() === "'" ? "'" : undefined;

const WITH_BLOCK_COMMENTS =
  'c cpp csharp css dart go groovy java javascript kotlin less objectivec php rust scala scss swift typescript';

const OPENINGS = new Map<string, FindOpening>([
  ...WITH_BLOCK_COMMENTS.split(' ').map((language) => [language, blockComment] as const),
  ['bash', shellString],
  ['python', docstring],
  [PERL, perlOpening],
]);

export function createHunkTokenizer(): TokenizeHunk {
  let knownPath: string | undefined;
  let language = PLAIN_TEXT;
  return (path, lines, { firstLine, heading }) => {
    const isAtTop = firstLine === 1;
    // What a `#!` line told holds for the file's later hunks.
    if (isAtTop || path !== knownPath) language = detectLanguage(path, (isAtTop && lines[0]) || '');
    knownPath = path;
    if (language === PLAIN_TEXT) return [];
    const isAllPod = language === PERL && path.endsWith('.pod');
    const opening = isAllPod ? '=pod' : !isAtTop && OPENINGS.get(language)?.(lines, heading);
    if (!opening) return tokenizeLines(path, lines, language);
    return tokenizeLines(path, [opening, ...lines], language).slice(1);
  };
}
