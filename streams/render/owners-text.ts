// Owners on one screen: the total, the largest places, and how much more there is.
import { count } from '../core/strings.js';
import type { AuthorsEvent, AuthorShare } from '../history/events.js';
import { type OwnersReport, type Place, placesIn } from '../history/owners/report.js';
import { dayOf, signature } from './text/labels.js';
import { printable } from './text/printable.js';
import {
  figure,
  labelOf,
  mainParts,
  nameOf,
  namesakes,
  ownerless,
  people,
  percent,
  sentence,
  sizeOf,
  sumOfLines,
} from './text/shares.js';

export interface OwnersTextOptions {
  title: string;
  /** The length of every list. Without it they are cut to fit one screen. */
  top?: number | undefined;
  /** Makes the headings bold. */
  color: boolean;
}

const SCREEN_LINES = 50;
const OWNERS_OF_TOTAL = 8;
const OWNERS_OF_PLACE = 3;
const COLUMNS = ['Lines', 'Share', 'Last wrote', 'Owner'] as const;

const oneLine = (text: string): string => printable(text).replaceAll('\n', '^J');

export function ownersText(report: OwnersReport, { title, top, color }: OwnersTextOptions): string {
  const { by, total, leftOut, notices } = report;
  const bold = (text: string): string => (color ? `\x1b[1m${oneLine(text)}\x1b[0m` : oneLine(text));
  const width = Math.max(figure(total.owners.lines).length, COLUMNS[0].length) + 2;
  const row = (lines: string, share: string, day: string, name: string): string =>
    `${lines.padStart(width)}  ${share.padStart(COLUMNS[1].length)}  ${day.padEnd(COLUMNS[2].length)}  ${oneLine(name)}`;
  const rowsOf = (
    owners: AuthorsEvent,
    most: number,
    name: (author: AuthorShare) => string,
  ): Record<'shown' | 'rest', string[]> => {
    const share = (lines: number, label: string, day = ''): string =>
      row(figure(lines), percent(lines, owners.lines), day, label);
    const rest = owners.authors.slice(most);
    return {
      shown: [
        ...owners.authors
          .slice(0, most)
          .map((author) => share(author.lines, name(author), dayOf(author.date, author.timezone))),
        ...ownerless(owners).map(({ lines, label }) => share(lines, label)),
      ],
      rest: rest.length > 0 ? [share(sumOfLines(rest), people(rest.length, 'more '))] : [],
    };
  };

  // The notices share the screen, though they go to stderr.
  const room = SCREEN_LINES - notices.length;
  const places =
    by === 'file' ? placesIn(total).filter(({ kind }) => kind === by) : foldersOf(total);
  const mostOwners =
    top ?? (places.length > 0 ? OWNERS_OF_TOTAL : Math.max(room - 10, OWNERS_OF_TOTAL));
  const { shown, rest } = rowsOf(
    total.owners,
    mostOwners,
    (author) => signature(author) || nameOf(author),
  );
  const head = [
    `${bold(title)}: ${sizeOf(total.owners)}`,
    ...(total.owners.lines > 0 ? ['', row(...COLUMNS), ...shown, ...rest] : []),
  ];

  const twins = namesakes(total.owners.authors);
  const shortName = (author: AuthorShare): string =>
    twins.has(nameOf(author)) ? signature(author) : nameOf(author);
  const notes = [
    ...namesakeNote(total.owners.authors.slice(0, mostOwners)),
    ...(leftOut === undefined ? [] : [oneLine(sentence(leftOut))]),
  ];

  // A blank line goes before the places, and another before the notes, of which two may yet come.
  let left = top === undefined ? room - head.length - notes.length - 4 : Infinity;
  const blocks = new Map<Place, string[]>();
  for (const place of places.toSorted((a, b) => b.owners.lines - a.owners.lines).slice(0, top)) {
    const block = [
      `${bold(labelOf(place))}: ${sizeOf(place.owners)}`,
      ...rowsOf(place.owners, top ?? OWNERS_OF_PLACE, shortName).shown,
    ];
    if ((left -= block.length) < 0) break;
    blocks.set(place, block);
  }
  const body = (by === 'file' ? [...blocks.keys()] : places).flatMap(
    (place) => blocks.get(place) ?? [],
  );
  const foot = [
    ...whatIsMore(
      report,
      places.filter((place) => !blocks.has(place)),
      rest.length > 0,
    ),
    ...notes,
  ];
  return [head, body, foot]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}

/** Each before its own parts. */
function foldersOf(total: Place): Place[] {
  return placesIn({ ...total, parts: mainParts(total) });
}

function whatIsMore(
  { by, goesDeeper }: OwnersReport,
  hidden: readonly Place[],
  hasMorePeople: boolean,
): string[] {
  const parts = new Set(hidden.flatMap((place) => place.parts));
  const lines = sumOfLines(hidden.filter((place) => !parts.has(place)).map(({ owners }) => owners));
  const named = hidden.filter(({ kind }) => kind === by).length;
  const what = [
    ...(named > 0 ? [count(named, `more ${by}`)] : []),
    ...(hidden.some((place) => place.kind === 'loose' && !parts.has(place))
      ? ['some loose files']
      : []),
  ];
  const ways = [
    ...(hidden.length > 0 || hasMorePeople ? ['--top N (longer lists)'] : []),
    ...(by === 'folder' && goesDeeper ? ['--depth N (subfolders)'] : []),
    ...(by === 'folder' ? ['--by file', '--exclude PATTERN'] : []),
  ];
  return [
    ...(what.length > 0 ? [`Not shown: ${what.join(' and ')}, with ${count(lines, 'line')}.`] : []),
    ...(ways.length > 0 ? [`Try ${ways.join(', ')}.`] : []),
  ];
}

function namesakeNote(authors: readonly AuthorShare[]): string[] {
  const [name] = namesakes(authors);
  if (name === undefined) return [];
  return [`${oneLine(name)} has several addresses. A .mailmap file can join them.`];
}
