// Gives the values of a record's placeholders to the fields of a revision.
import { quote } from '../../core/error.js';
import { detach } from '../../core/strings.js';
import type { RevisionEvent, Trailer } from '../events.js';
import { parseGitDate, type ZoneRule } from '../record/dates.js';
import { setDate } from '../record/record-reader.js';
import { setBody } from '../record/trailers.js';
import type { Field } from './format.js';
import type { Reading } from './matcher.js';
import { twoReadings } from './refusals.js';

type Setter = (revision: RevisionEvent, value: string, zoneRule: ZoneRule | undefined) => void;

const committerOf = (revision: RevisionEvent): NonNullable<RevisionEvent['committer']> =>
  (revision.committer ??= { name: '', email: '', date: null });

/** Without the blank lines at either end. */
function paragraphs(value: string): string {
  const start = value.lastIndexOf('\n', value.length - value.trimStart().length) + 1;
  const end = value.indexOf('\n', value.trimEnd().length);
  return value.trim() && detach(value.slice(start, end < 0 ? undefined : end));
}

function setWholeMessage(revision: RevisionEvent, value: string): void {
  const text = paragraphs(value);
  const end = text.search(/\n[ \t\r]*\n|$/);
  revision.summary = detach(text.slice(0, end).replace(/[ \t\r]?\n/g, ' '));
  setBody(revision, paragraphs(text.slice(end)));
}

function setRefs(revision: RevisionEvent, value: string): void {
  if (value !== '') revision.refs = detach(value.replace(/^ \((.*)\)$/, '$1')).split(', ');
}

function setTrailers(revision: RevisionEvent, value: string): void {
  const lines = value.replace(/\n[ \t]+/g, ' ').matchAll(/^([A-Za-z\d-]+) *: *(.*)/gm);
  const trailers = Array.from(lines, ([, name = '', text = '']): Trailer => ({
    name,
    value: detach(text),
  }));
  if (trailers.length > 0) revision.trailers ??= trailers;
}

/** Each field of a revision with the placeholders that can fill it, the most telling first. */
const SETTERS: [names: string, set: Setter][] = [
  ['H h', (revision, value) => (revision.id = detach(value))],
  ['P p', (revision, value) => (revision.parents = value === '' ? [] : detach(value).split(' '))],
  ['aN an', (revision, value) => (revision.creator = detach(value))],
  ['aE ae', (revision, value) => (revision.email = detach(value))],
  ['aI ai aD at ad as', (revision, value, zone) => setDate(revision, parseGitDate(value, zone))],
  ['cN cn', (revision, value) => (committerOf(revision).name = detach(value))],
  ['cE ce', (revision, value) => (committerOf(revision).email = detach(value))],
  [
    'cI ci cD ct cd cs',
    (revision, value, zone) => (committerOf(revision).date = parseGitDate(value, zone).date),
  ],
  ['D d (decorate)', setRefs],
  ['s', (revision, value) => (revision.summary = detach(value.replaceAll('\n', ' ')))],
  ['b', (revision, value) => setBody(revision, paragraphs(value))],
  ['B', setWholeMessage],
  ['N', (revision, value) => value !== '' && (revision.notes = paragraphs(value))],
];

/** Trailers that keep git's usual spelling. */
const PLAIN_TRAILERS = /^\(trailers(?!.*(separator|keyonly|valueonly))/;

/** What is left over goes to `headers`, under the placeholder's own name. */
export function createFiller(
  fields: readonly Field[],
  zoneRule: ZoneRule | undefined,
): (revision: RevisionEvent, readings: readonly Reading[]) => void {
  const setters = fields.map(({ name }) =>
    PLAIN_TRAILERS.test(name) ? setTrailers : undefined,
  ) as (Setter | undefined)[];
  const rank = ({ name, padding }: Field, names: string[]): number =>
    names.indexOf(name) + (padding?.cuts ? names.length : 0);
  for (const [list, set] of SETTERS) {
    const names = list.split(' ');
    const [best] = fields
      .filter(({ name }) => names.includes(name))
      .sort((one, other) => rank(one, names) - rank(other, names));
    if (best) setters[fields.indexOf(best)] = set;
  }
  return (revision, [values = [], others]) => {
    if (others) throw twoReadings(differenceOf(fields, values, others));
    fields.forEach(({ name, shape, padding }, index) => {
      const value = values[index] ?? '';
      const isCutBadly = padding?.cuts === true && shape.any?.test(value) === false;
      const set = isCutBadly ? undefined : setters[index];
      if (set) set(revision, value, zoneRule);
      else if (value !== '') revision.headers.push({ name: `%${name}`, value: paragraphs(value) });
    });
  };
}

function differenceOf(fields: readonly Field[], one: Reading, other: Reading): string {
  const index = one.findIndex((value, at) => value !== other[at]);
  const name = fields[index]?.name;
  if (name === undefined) return 'it is full of separators';
  return `%${name} may be ${quote(one[index] ?? '')} or ${quote(other[index] ?? '')}`;
}
