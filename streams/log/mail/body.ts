// What a mail's text holds beside the commit's message.
import type { Header } from '../events.js';
import type { ZoneRule } from '../record/dates.js';
import { isMailLine } from '../record/first-line.js';
import { parseMailDate } from './fields.js';

const IN_BODY_HEADER = /^(From|Date|Subject):\s*(?=\S)|^(?=\[PATCH\] )/i;

/** Undoes mboxrd's `>` before `From `, unless a line without one shows that nothing was quoted. */
export function unquoteFromLines(lines: string[]): string[] {
  if (lines.some((text) => text.startsWith('From '))) return lines;
  return lines.map((text) =>
    text.startsWith('>') && /^>+From /.test(text) ? text.slice(1) : text,
  );
}

/**
 * Removes the `From:`, `Date:` and `Subject:` lines with which the sender of another's patch names
 * its author. A commit's own message may start with such a word, so there only a whole paragraph of
 * them counts, or one that names an author.
 */
export function takeInBodyHeaders(
  lines: string[],
  isCommit: boolean,
  zoneRule: ZoneRule | undefined,
): Header[] {
  const headers: Header[] = [];
  let end = Math.max(lines.findIndex(Boolean), 0);
  for (let text; (text = lines[end]); end++) {
    const [opening, word = 'Subject'] = IN_BODY_HEADER.exec(text) ?? [];
    const name = word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
    const previous = headers.at(-1);
    if (opening !== undefined && !headers.some((header) => header.name === name)) {
      headers.push({ name, value: text.slice(opening.length).trimEnd() });
    } else if (previous && /^[ \t]/.test(text)) {
      previous.value += ` ${text.trim()}`;
    } else if (!text.startsWith('>') || !isMailLine(text.slice(1))) {
      if (isCommit && !headers.some((header) => header.name === 'From')) return [];
      break;
    }
  }
  const sound = headers.filter((header) => isWellFormed(header, zoneRule));
  if (sound.length < headers.length) return isCommit ? [] : sound;
  lines.splice(0, end);
  return headers;
}

function isWellFormed({ name, value }: Header, zoneRule: ZoneRule | undefined): boolean {
  if (name === 'From') return /<.*>|\S@\S/.test(value.slice(0, 1024));
  return name !== 'Date' || parseMailDate(value, zoneRule)?.timezone !== undefined;
}
