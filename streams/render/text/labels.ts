// Short, plain descriptions that several outputs show.
import type { AnnotationEvent, RevisionSummary } from '../../history/events.js';

const SHORT_HASH_LENGTH = 8;
const MINUTE = 60_000;

/** The start of a commit's hash, or the last fields of an Arch name, as in `main--1.0--patch-2`. */
export function shortId(id: string, fields = 3): string {
  if (id.includes('--'))
    return id
      .slice(id.indexOf('/') + 1)
      .split('--')
      .slice(-fields)
      .join('--');
  return /^[\da-f]+$/.test(id) ? id.slice(0, SHORT_HASH_LENGTH) : id;
}

export function signature({ creator, email }: Pick<RevisionSummary, 'creator' | 'email'>): string {
  return email ? `${creator} <${email}>`.trimStart() : creator;
}

/** The day in a zone such as `-08:00`, or else in UTC. A year past 9999 has a sign and six digits. */
export function dayOf(date: string | null | undefined, timezone = ''): string {
  const [, sign, hours, minutes] = /^([+-])(\d+):(\d\d)$/.exec(timezone) ?? [];
  const east = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const shifted = new Date(Date.parse(date ?? '') + east * MINUTE);
  const local = Number.isNaN(shifted.getTime()) ? (date ?? '') : shifted.toISOString();
  return local.slice(0, (/^[+-]/.test(local) ? '+YYYYYY-MM-DD' : 'YYYY-MM-DD').length);
}

/** Why a line has no revision. */
export function originless({ uncommitted }: AnnotationEvent): string {
  return uncommitted ? 'Not committed yet' : 'Origin unknown';
}

/** `String(number)` would put each line number in V8's cache, and so among long-lived garbage. */
export function digits(number: number): string {
  return number.toFixed(0);
}
