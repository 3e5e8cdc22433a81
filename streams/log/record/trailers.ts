// The `Name: value` lines that close a message, as git's `%(trailers:only,unfold)` finds them.
import type { RevisionEvent, Trailer } from '../../core/revision.js';
import { detach } from '../../core/strings.js';

const TRAILER = /^([A-Za-z\d-]+)[ \t]*:[ \t]*/;
const WRITTEN_BY_GIT = /^(?:Signed-off-by: |\(cherry picked from commit )/;
const BLANK = /^[ \t\r]*$/;
const INDENTED = /^[ \t\r]/;
/** A saved log has eight spaces for the tab. */
const CONFLICTED_PATH = /^(?:\t| {8})/;
const SCISSORS = `# ${'-'.repeat(24)} >8 ${'-'.repeat(24)}`;

/** Sets the body, and the trailers if it has any. */
export function setBody(revision: RevisionEvent, body: string): void {
  revision.body = body;
  if (!body.includes(':')) return;
  const trailers = trailersIn(lastParagraph(body));
  if (trailers.length > 0) revision.trailers = trailers;
}

/** Leaves out what git once put below a message for its author to read: comments and conflicts. */
function lastParagraph(body: string): string[] {
  const scissors = body.indexOf(SCISSORS);
  let end = scissors === 0 || body[scissors - 1] === '\n' ? scissors - 1 : body.length;
  const lines: string[] = [];
  let isInFooter = true;
  while (end > 0) {
    const start = body.lastIndexOf('\n', end - 1) + 1;
    const line = body.slice(start, end);
    end = start - 1;
    if (line.startsWith('#')) {
      // A comment counts for nothing, but no value is folded across it.
      if (!isInFooter) lines.push(line);
    } else if (BLANK.test(line)) {
      if (lines.length > 0) break;
    } else if (line === 'Conflicts:' && lines.every(isOfConflicts)) {
      lines.length = 0;
      isInFooter = true;
    } else {
      isInFooter = false;
      lines.push(line);
    }
  }
  return lines.reverse();
}

const isOfConflicts = (line: string): boolean => CONFLICTED_PATH.test(line) || line.startsWith('#');

/** A paragraph with other text counts if git wrote a line of it, and a quarter of it is trailers. */
function trailersIn(lines: readonly string[]): Trailer[] {
  const trailers: Trailer[] = [];
  let open: Trailer | undefined;
  let mayBeFolded = false;
  let hasLineOfGit = false;
  let fitting = 0;
  let others = 0;
  for (const line of lines) {
    if (INDENTED.test(line)) {
      if (open) open.value = `${open.value} ${line.trimStart()}`;
      if (!mayBeFolded) others++;
      continue;
    }
    const [opening, name] = TRAILER.exec(line) ?? [];
    const isOfGit = WRITTEN_BY_GIT.test(line);
    open = opening && name ? { name: detach(name), value: line.slice(opening.length) } : undefined;
    if (open) trailers.push(open);
    hasLineOfGit ||= isOfGit;
    mayBeFolded = isOfGit || open !== undefined;
    if (mayBeFolded) fitting++;
    else if (!line.startsWith('#')) others++;
  }
  if (others > (hasLineOfGit ? 3 * fitting : 0)) return [];
  for (const trailer of trailers) trailer.value = detach(trailer.value.trim());
  return trailers;
}
