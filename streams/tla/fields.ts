// Values that tla spells the same way in patch logs and in its listings.
import { detach } from '../core/strings.js';

const STANDARD_DATE = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d) (?:GMT|UTC))?$/;

/** From `2005-05-08 14:53:02 GMT` to ISO 8601; undefined for anything else. */
export function parseStandardDate(text: string): string | undefined {
  const [, day, time = '00:00:00'] = STANDARD_DATE.exec(text) ?? [];
  if (day === undefined) return undefined;
  const iso = `${day}T${time}Z`;
  // Date.parse rolls 30 February over into March.
  return new Date(iso).getUTCDate() === Number(day.slice(8)) ? iso : undefined;
}

/** Splits a `tla my-id`, which is `Name <user@host>`. */
export function parseCreator(text: string): { creator: string; email: string } {
  const open = text.lastIndexOf('<');
  if (open < 0 || !text.endsWith('>')) return { creator: detach(text), email: '' };
  return { creator: detach(text.slice(0, open).trim()), email: detach(text.slice(open + 1, -1)) };
}

/** A summary's lines as one text, without their indentation. */
export function joinSummary(lines: readonly string[]): string {
  const trimmed = lines.map((line) => line.trim());
  return detach(trimmed.join('\n').trim());
}
