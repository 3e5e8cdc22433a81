// Short, plain descriptions that several outputs show.
import type { AnnotationEvent, RevisionSummary } from '../../history/events.js';

const SHORT_HASH_LENGTH = 8;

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

/** A year outside 0 to 9999 has a sign and six digits. */
export function dayOf(date: string | null | undefined): string {
  return date?.slice(0, (/^[+-]/.test(date) ? '+YYYYYY-MM-DD' : 'YYYY-MM-DD').length) ?? '';
}

/** Why a line has no revision. */
export function originless({ uncommitted }: AnnotationEvent): string {
  return uncommitted ? 'Not committed yet' : 'Origin unknown';
}

/** `String(number)` would put each line number in V8's cache, and so among long-lived garbage. */
export function digits(number: number): string {
  return number.toFixed(0);
}
