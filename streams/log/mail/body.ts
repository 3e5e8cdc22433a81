// What a mail's text holds beside the commit's message.
import type { Header } from '../events.js';
import { parseGitDate, type ZoneRule } from '../record/dates.js';

const IN_BODY_HEADER = /^(From|Date|Subject): +(?=\S)/;

/** Undoes mboxrd's `>` before `From `, unless a line without one shows that nothing was quoted. */
export function unquoteFromLines(lines: string[]): string[] {
  if (lines.some((text) => text.startsWith('From '))) return lines;
  return lines.map((text) =>
    text.startsWith('>') && /^>+From /.test(text) ? text.slice(1) : text,
  );
}

/**
 * Removes a first paragraph of `From:`, `Date:` and `Subject:` lines, with which the sender of
 * another's patch names its author. A paragraph that holds anything else is part of the message.
 */
export function takeInBodyHeaders(lines: string[], zoneRule: ZoneRule | undefined): Header[] {
  const headers: Header[] = [];
  let end = Math.max(lines.findIndex(Boolean), 0);
  for (let text; (text = lines[end]); end++) {
    const [opening, name] = IN_BODY_HEADER.exec(text) ?? [];
    const previous = headers.at(-1);
    if (opening && name && !headers.some((header) => header.name === name)) {
      headers.push({ name, value: text.slice(opening.length).trimEnd() });
    } else if (previous && /^[ \t]/.test(text)) {
      previous.value += ` ${text.trim()}`;
    } else {
      return [];
    }
  }
  if (!headers.every((header) => isWellFormed(header, zoneRule))) return [];
  lines.splice(0, end);
  return headers;
}

function isWellFormed({ name, value }: Header, zoneRule: ZoneRule | undefined): boolean {
  if (name === 'From') return /<.*>$|^[^\s@]+@\S+$/.test(value.slice(0, 1024));
  try {
    return name !== 'Date' || parseGitDate(value, zoneRule).timezone !== undefined;
  } catch {
    return false;
  }
}
