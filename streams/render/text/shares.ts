// What the screen and the page of owners have in common.
import { count } from '../../core/strings.js';
import type { AuthorsEvent, AuthorShare } from '../../history/events.js';
import type { Place } from '../../history/owners/report.js';

/** Only all is 100%, and only nothing is 0%. */
export function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / whole);
  if (rounded === 0 && part > 0) return '<1%';
  return `${rounded === 100 && part < whole ? 99 : rounded}%`;
}

/** As `1,200`. */
export const figure = (number: number): string => count(number, '').replace(/ .*/, '');

export const sumOfLines = (items: readonly { lines: number }[]): number =>
  items.reduce((sum, { lines }) => sum + lines, 0);

export const people = (number: number, more = ''): string =>
  `${figure(number)} ${more}${number === 1 ? 'person' : 'people'}`;

/** As `1,200 lines by 14 people`. */
export function sizeOf({ lines, authors }: AuthorsEvent): string {
  return count(lines, 'line') + (authors.length > 0 ? ` by ${people(authors.length)}` : '');
}

export const nameOf = ({ creator, email }: AuthorShare): string => creator || email || '(no name)';

/** The lines that have no author, each kind under its label. */
export function ownerless({
  uncommitted,
  unknown,
}: AuthorsEvent): { label: string; lines: number }[] {
  return [
    { label: '(not committed yet)', lines: uncommitted },
    { label: '(origin unknown)', lines: unknown },
  ].filter(({ lines }) => lines > 0);
}

export function labelOf({ kind, owners: { path } }: Place): string {
  if (kind !== 'loose') return path ?? '';
  return path === '*' ? 'Files in no folder' : `Files directly in ${path?.slice(0, -1) ?? ''}`;
}

/** The parts of the total. A single folder that holds all lines would only repeat it. */
export function mainParts({ parts }: Place): Place[] {
  const [first] = parts;
  return parts.length === 1 && first?.kind === 'folder' && first.parts.length > 0
    ? mainParts(first)
    : parts;
}

/** The names that several of these authors have. */
export function namesakes(authors: readonly AuthorShare[]): Set<string> {
  const seen = new Set<string>();
  return new Set(authors.map(nameOf).filter((name) => seen.has(name) || !seen.add(name)));
}

export const sentence = (text: string): string =>
  `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
