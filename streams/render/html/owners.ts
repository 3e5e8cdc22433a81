// Owners as one page without scripts: folders that open, each with its shares as a bar.
import { count } from '../../core/strings.js';
import type { AuthorsEvent, AuthorShare } from '../../history/events.js';
import { keyOf } from '../../history/owners/people.js';
import type { OwnersReport, Place } from '../../history/owners/report.js';
import { escapeHtml, escapeLabel } from '../text/escape.js';
import { dayOf } from '../text/labels.js';
import {
  figure,
  labelOf,
  mainParts,
  nameOf,
  ownerless,
  people,
  percent,
  sentence,
  sizeOf,
  sumOfLines,
} from '../text/shares.js';
import { span } from './markup.js';
import { HUE_COUNT, OWNERS_STYLESHEET } from './owners-stylesheet.js';
import { PAGE_END, pageStart } from './page.js';

export interface OwnersPageOptions {
  title: string;
  /** The length of every list. */
  top?: number | undefined;
}

const OWNERS_OF_TOTAL = 10;
const OWNERS_OF_PLACE = 5;
/** Thinner parts of a bar could not be seen. */
const LEAST_DRAWN_SHARE = 0.02;

/** The class that gives a person's colour. Only the largest owners of all have their own. */
type HueOf = (author: AuthorShare) => string;

interface Look {
  hueOf: HueOf;
  top: number | undefined;
}

export function* ownersPage(
  { by, total, leftOut, notices }: OwnersReport,
  { title, top }: OwnersPageOptions,
): Generator<string> {
  const hues = total.owners.authors.slice(0, HUE_COUNT).map(keyOf);
  const look: Look = { hueOf: (author) => `hue${hues.indexOf(keyOf(author)) + 1}`, top };
  yield pageStart({ title: `Who owns ${title}`, stylesheet: OWNERS_STYLESHEET });
  for (const { message } of notices) yield `${span('note', sentence(message))}\n`;
  yield `<section class="card total">\n<h2>${sizeOf(total.owners)}</h2>\n`;
  if (total.owners.lines > 0) {
    yield bar(total.owners, look) + table(total.owners, top ?? OWNERS_OF_TOTAL, look);
  }
  if (leftOut !== undefined) yield `<p class="facts">${escapeHtml(sentence(leftOut))}</p>\n`;
  yield '</section>\n';
  const parts = mainParts(total);
  if (parts.length > 0) {
    yield `<section class="card">\n<h2>By ${by === 'file' ? 'folder and file' : 'folder'}</h2>\n`;
    yield* placesHtml(parts, '', look);
    yield '</section>\n';
  }
  yield PAGE_END;
}

function* placesHtml(places: readonly Place[], within: string, look: Look): Generator<string> {
  for (const place of places.slice(0, look.top)) {
    const { kind, owners, parts } = place;
    const label = labelOf(place);
    const name =
      kind === 'loose' ? span('name loose', label) : span('name', label.slice(within.length));
    const [main] = owners.authors;
    const lead = main ? `${percent(main.lines, owners.lines)} ${nameOf(main)}` : '';
    yield `<details><summary>${name}${span('size', count(owners.lines, 'line'))}${bar(owners, look)}${span('lead', lead)}</summary>\n`;
    yield table(owners, look.top ?? OWNERS_OF_PLACE, look);
    yield* placesHtml(parts, label, look);
    yield '</details>\n';
  }
  const rest = places.slice(look.top ?? Infinity).map(({ owners }) => owners);
  if (rest.length === 0) return;
  yield `<p class="facts">${figure(rest.length)} more, with ${count(sumOfLines(rest), 'line')}</p>\n`;
}

/** The table beside it says the same in words. */
function bar({ authors, lines }: AuthorsEvent, { hueOf }: Look): string {
  const pieces = authors
    .filter((author) => author.lines >= LEAST_DRAWN_SHARE * lines)
    .map((author) => {
      const width = ((100 * author.lines) / lines).toFixed(1);
      const tooltip = escapeLabel(`${nameOf(author)}: ${percent(author.lines, lines)}`);
      return `<i class="${hueOf(author)}" style="width:${width}%" title="${tooltip}"></i>`;
    });
  return `<span class="bar" aria-hidden="true">${pieces.join('')}</span>`;
}

function table(owners: AuthorsEvent, most: number, { hueOf }: Look): string {
  const row = (who: string, lines: number, day = ''): string =>
    `<tr><td>${who}</td><td>${figure(lines)}</td><td>${escapeHtml(percent(lines, owners.lines))}</td><td>${escapeHtml(day)}</td></tr>\n`;
  const rows = owners.authors.slice(0, most).map((author) => {
    const who = `<i class="${hueOf(author)}"></i>${escapeHtml(nameOf(author))}`;
    const address = author.creator && author.email ? ` ${span('facts', author.email)}` : '';
    return row(who + address, author.lines, dayOf(author.date, author.timezone));
  });
  const rest = owners.authors.slice(most);
  const others =
    rest.length > 0 ? [{ label: people(rest.length, 'more '), lines: sumOfLines(rest) }] : [];
  for (const { label, lines } of [...others, ...ownerless(owners)])
    rows.push(row(`<i></i>${label}`, lines));
  const head = '<tr><th>Owner</th><th>Lines</th><th>Share</th><th>Last wrote</th></tr>';
  return `<table>\n${head}\n${rows.join('')}</table>\n`;
}
